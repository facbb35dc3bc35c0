package journal

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// unmarshalAnyCase also takes field names and enum values in any case, and "route" for "VERB_ROUTE".
func unmarshalAnyCase(text []byte, message proto.Message) error {
	strict := protojson.Unmarshal(text, message)
	if strict == nil || strings.Contains(strict.Error(), "duplicate") {
		return strict
	}
	respelt, err := respell(text, message.ProtoReflect().Descriptor())
	if err != nil {
		return err
	}
	return protojson.Unmarshal(respelt, message)
}

func respell(text json.RawMessage, message protoreflect.MessageDescriptor) (json.RawMessage, error) {
	var object map[string]json.RawMessage
	if err := json.Unmarshal(text, &object); err != nil {
		return nil, fmt.Errorf("%s must be an object", message.Name())
	}
	names := fieldNames(message)
	respelt := map[string]json.RawMessage{}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		i := slices.IndexFunc(names, func(name string) bool { return squeezed(name) == squeezed(key) })
		if i < 0 {
			return nil, unknownKey(message, key, object[key])
		}
		if respelt[names[i]] != nil {
			return nil, fmt.Errorf("%s has the field %q twice", message.Name(), names[i])
		}
		value, err := respellField(object[key], message.Fields().Get(i))
		if err != nil {
			return nil, err
		}
		respelt[names[i]] = value
	}
	return json.Marshal(respelt)
}

func respellField(value json.RawMessage, field protoreflect.FieldDescriptor) (json.RawMessage, error) {
	var list []json.RawMessage
	var name string
	switch {
	case field.Message() != nil && field.IsList() && json.Unmarshal(value, &list) == nil:
		for i := range list {
			var err error
			if list[i], err = respell(list[i], field.Message()); err != nil {
				return nil, err
			}
		}
		return json.Marshal(list)
	case field.Message() != nil && !field.IsList() && value[0] == '{':
		return respell(value, field.Message())
	case field.Message() != nil && !field.IsList() && string(value) != "null":
		return nil, objectForm(field, value)
	case field.Enum() != nil && json.Unmarshal(value, &name) == nil:
		return enumValue(field, name)
	}
	return value, scalarForm(field, value)
}

// squeezed makes all_clear, allClear and "all clear" one.
func squeezed(name string) string {
	return strings.ToLower(strings.NewReplacer("_", "", "-", "", " ", "").Replace(name))
}
