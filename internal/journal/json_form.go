package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// The errors here show the right form to someone who types JSON by hand.

const exampleLine = `{"status":{"element":"T2","occupancy":{"occupied":true}}}`

func fieldNames(message protoreflect.MessageDescriptor) []string {
	names := make([]string, message.Fields().Len())
	for i := range names {
		names[i] = string(message.Fields().Get(i).Name())
	}
	return names
}

func syntaxForm(text []byte, err error) error {
	switch {
	case !bytes.HasPrefix(text, []byte("{")):
		return fmt.Errorf("each line must be one object, such as %s", exampleLine)
	case json.Valid(bytes.TrimSuffix(text, []byte(","))):
		return errors.New("no comma comes after a line; JSON Lines has one record to a line")
	}
	return fmt.Errorf("%w; keys and text go in straight double quotes, with no comma before a brace, as in %s", err, exampleLine)
}

// objectForm is for a field that must be an object, and is something else.
func objectForm(field protoreflect.FieldDescriptor, value json.RawMessage) error {
	var typed string
	_ = json.Unmarshal(value, &typed) // anything but text gives no clue
	for _, line := range []string{typed, string(field.Name()) + " " + typed} {
		if in, err := ParseInput(line); err == nil && field.Parent() == in.ProtoReflect().Descriptor() && in.ProtoReflect().Has(field) {
			if form, err := MarshalJSON(in); err == nil {
				return fmt.Errorf("%q takes an object; write %s", field.Name(), form)
			}
		}
	}
	if status, err := parseStatus("", []word{{text: typed}}); err == nil && field.Parent() == status.ProtoReflect().Descriptor() && status.ProtoReflect().Has(field) {
		if form, err := MarshalJSON(status); err == nil {
			return fmt.Errorf("%q takes an object; write %s", field.Name(), form)
		}
	}
	names := fieldNames(field.Message())
	if len(names) == 0 {
		return fmt.Errorf("%q takes an object; write {%[1]q:{}}", field.Name())
	}
	return fmt.Errorf("%q takes an object with some of the keys %s, as in %s", field.Name(), strings.Join(names, ", "), exampleLine)
}

func unknownKey(message protoreflect.MessageDescriptor, key string, value json.RawMessage) error {
	names := fieldNames(message)
	hint := textfile.Suggest(key, names)
	if slices.Contains(names, timeKey) && slices.Contains([]string{"time", "timestamp", "ts", "at", "date", "datetime", "timeunix"}, squeezed(key)) {
		hint = fmt.Sprintf("; did you mean %q? It takes %s", timeKey, timeForm(value))
	} else if form := nestedForm(message, key, 2); form != "" {
		hint = "; it belongs further in, as in " + form
	} else if hint == "" {
		hint = "; its fields are " + strings.Join(names, ", ")
	}
	return fmt.Errorf("%s has no field %.60q%s", message.Name(), key, hint)
}

// nestedForm shows where a key belongs, if that is at most depth objects further in.
func nestedForm(message protoreflect.MessageDescriptor, key string, depth int) string {
	if field := message.Fields().ByName(protoreflect.Name(key)); field != nil {
		return fmt.Sprintf("{%q:…}", key)
	}
	for i := 0; depth > 0 && i < message.Fields().Len(); i++ {
		if field := message.Fields().Get(i); field.Message() != nil && !field.IsList() {
			if form := nestedForm(field.Message(), key, depth-1); form != "" {
				return fmt.Sprintf("{%q:%s}", field.Name(), form)
			}
		}
	}
	return ""
}

const timeKey = "time_unix_nano"

func timeForm(value json.RawMessage) string {
	at := ScenarioStart
	for _, layout := range timeLayouts {
		if typed, err := time.Parse(layout, string(bytes.Trim(value, `"`))); err == nil {
			at = typed
		}
	}
	return fmt.Sprintf(`nanoseconds since 1970: {%q:"%d"} is %s`, timeKey, at.UnixNano(), at.Format(time.RFC3339Nano))
}

// scalarForm returns nil if the value is of the field's type.
func scalarForm(field protoreflect.FieldDescriptor, value json.RawMessage) error {
	var number json.Number
	switch kind := field.Kind(); {
	case string(value) == "null":
	case field.IsList() && value[0] != '[':
		return fmt.Errorf("%q takes a list; write {%[1]q:[%.60s]}", field.Name(), value)
	case field.IsList():
	case kind == protoreflect.BoolKind && string(value) != "true" && string(value) != "false":
		return fmt.Errorf("%q takes true or false, without quotes", field.Name())
	case kind == protoreflect.StringKind && value[0] != '"':
		return fmt.Errorf("%q takes text in double quotes", field.Name())
	case field.Name() == timeKey && json.Unmarshal(value, &number) != nil:
		return fmt.Errorf("%q takes %s", timeKey, timeForm(value))
	}
	return nil
}

// enumValue takes "route" for "VERB_ROUTE".
func enumValue(field protoreflect.FieldDescriptor, typed string) (json.RawMessage, error) {
	prefix := strings.ToUpper(string(field.Enum().Name())) + "_"
	name := prefix + strings.TrimPrefix(strings.ToUpper(typed), prefix)
	values := field.Enum().Values()
	if values.ByName(protoreflect.Name(name)) != nil {
		return json.Marshal(name)
	}
	var words []string
	for i := 1; i < values.Len(); i++ {
		words = append(words, strings.ToLower(strings.TrimPrefix(string(values.Get(i).Name()), prefix)))
	}
	hint := textfile.Suggest(strings.TrimPrefix(name, prefix), words)
	if hint == "" {
		hint = "; write one of " + strings.Join(words, ", ")
	}
	return nil, fmt.Errorf("%.60q is no %s%s", typed, field.Name(), hint)
}
