package engine

import (
	"fmt"
	"reflect"
	"strings"
	"time"
)

func (s *Session) describe(fact any) string {
	if s.options.Describe != nil {
		return s.options.Describe(fact)
	}
	return Describe(fact)
}

// Describe is how explanations render a fact by default: by its String method, or else by its type and
// its fields that are not zero. A field that points to a struct with a Name shows just that. It prints
// no addresses, so the text is the same from run to run.
func Describe(fact any) string {
	return describeValue(reflect.ValueOf(fact), describeDepth)
}

// describeDepth is how many pointers and lists Describe follows.
const describeDepth = 2

func describeValue(v reflect.Value, depth int) string {
	if !v.IsValid() || (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && v.IsNil() {
		return "nil"
	}
	if v.CanInterface() {
		switch value := v.Interface().(type) {
		case time.Time:
			return value.Format(time.RFC3339Nano)
		case fmt.Stringer:
			return value.String()
		}
	}
	switch kind := v.Kind(); {
	case kind == reflect.Interface:
		return describeValue(v.Elem(), depth)
	case kind <= reflect.Complex128 || kind == reflect.String:
		return fmt.Sprint(v)
	case depth == 0 && kind != reflect.Struct:
	case kind == reflect.Pointer:
		if name := nameIn(v.Elem()); name != "" && depth < describeDepth {
			return name
		}
		return describeValue(v.Elem(), depth-1)
	case kind == reflect.Slice || kind == reflect.Array:
		var items []string
		for i := range v.Len() {
			items = append(items, describeValue(v.Index(i), depth-1))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case kind == reflect.Struct:
		return typeName(v.Type()) + "{" + strings.Join(describeFields(v, depth), ", ") + "}"
	}
	return typeName(v.Type())
}

func describeFields(v reflect.Value, depth int) (fields []string) {
	for field, value := range v.Fields() {
		switch {
		case value.IsZero():
		case field.Anonymous && value.Kind() == reflect.Struct && field.Type != reflect.TypeFor[time.Time]():
			fields = append(fields, describeFields(value, depth)...)
		default:
			fields = append(fields, field.Name+": "+describeValue(value, depth))
		}
	}
	return fields
}

func nameIn(v reflect.Value) string {
	if v.Kind() == reflect.Struct {
		if field, ok := v.Type().FieldByName("Name"); ok && len(field.Index) == 1 && field.Type.Kind() == reflect.String {
			return v.Field(field.Index[0]).String()
		}
	}
	return ""
}
