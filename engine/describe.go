package engine

import (
	"fmt"
	"reflect"
	"strings"
)

func (s *Session) describe(fact any) string {
	if s.options.Describe != nil {
		return s.options.Describe(fact)
	}
	return Describe(fact)
}

// Describe is how explanations render a fact by default: by its String method, or else by its type and
// its fields that are not zero. It prints no addresses, so the text is the same from run to run.
func Describe(fact any) string {
	const depth = 3
	return describeValue(reflect.ValueOf(fact), depth)
}

func describeValue(v reflect.Value, depth int) string {
	if !v.IsValid() || (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && v.IsNil() {
		return "nil"
	}
	if v.CanInterface() {
		if stringer, ok := v.Interface().(fmt.Stringer); ok {
			return stringer.String()
		}
	}
	var parts []string
	switch kind := v.Kind(); {
	case kind == reflect.Interface:
		return describeValue(v.Elem(), depth)
	case kind <= reflect.Complex128 || kind == reflect.String:
		return fmt.Sprint(v)
	case depth == 0:
	case kind == reflect.Pointer:
		return describeValue(v.Elem(), depth-1)
	case kind == reflect.Slice || kind == reflect.Array:
		for i := range v.Len() {
			parts = append(parts, describeValue(v.Index(i), depth-1))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			if !value.IsZero() {
				parts = append(parts, field.Name+": "+describeValue(value, depth))
			}
		}
		return typeName(v.Type()) + "{" + strings.Join(parts, ", ") + "}"
	}
	return typeName(v.Type())
}
