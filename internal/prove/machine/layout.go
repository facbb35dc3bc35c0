package machine

import (
	"fmt"
	"reflect"
	"sync"
	"time"
	"unsafe"

	"github.com/tappet-rail/tappet/facts"
)

type fieldKind uint8

const (
	plainField fieldKind = iota // numbers and booleans
	textField
	timeField
	ticketField
	pointerField
	interfaceField
	sliceField
)

// A field is one leaf of a fact, however deep in structs and arrays it lies.
type field struct {
	kind         fieldKind
	offset, size uintptr
	of           reflect.Type
	items        []field // of a slice
}

// layouts holds the fields of each type met so far. Knowing no type by name, the search survives new ones.
var layouts sync.Map

func layoutOf(t reflect.Type) ([]field, error) {
	if known, ok := layouts.Load(t); ok {
		return known.([]field), nil
	}
	fields, err := appendFields(nil, t, 0)
	if err != nil {
		return nil, fmt.Errorf("a fact of type %v: %w", t, err)
	}
	layouts.Store(t, fields)
	return fields, nil
}

func appendFields(fields []field, t reflect.Type, offset uintptr) (_ []field, err error) {
	leaf := field{offset: offset, size: t.Size(), of: t}
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[time.Time]():
		leaf.kind = timeField
	case t == reflect.TypeFor[facts.Ticket]():
		leaf.kind = ticketField
	case kind == reflect.Struct:
		for i := 0; i < t.NumField() && err == nil; i++ {
			fields, err = appendFields(fields, t.Field(i).Type, offset+t.Field(i).Offset)
		}
		return fields, err
	case kind == reflect.Array:
		for i := 0; i < t.Len() && err == nil; i++ {
			fields, err = appendFields(fields, t.Elem(), offset+uintptr(i)*t.Elem().Size())
		}
		return fields, err
	case kind == reflect.String:
		leaf.kind = textField
	case kind == reflect.Pointer:
		leaf.kind = pointerField
	case kind == reflect.Interface:
		leaf.kind = interfaceField
	case kind == reflect.Slice:
		leaf.kind = sliceField
		leaf.items, err = appendFields(nil, t.Elem(), 0)
	case kind > reflect.Complex128:
		return nil, fmt.Errorf("a %v cannot be compared or copied", t)
	default:
		if n := len(fields) - 1; n >= 0 && fields[n].kind == plainField && fields[n].offset+fields[n].size == offset {
			fields[n].size += leaf.size
			return fields, nil
		}
	}
	return append(fields, leaf), err
}

// eachField visits the fields of the value at base. It visits a slice, and then its items.
func eachField(fields []field, base unsafe.Pointer, visit func(f *field, at unsafe.Pointer)) {
	for i := range fields {
		f := &fields[i]
		at := unsafe.Add(base, f.offset)
		visit(f, at)
		if f.kind == sliceField {
			list := f.value(at)
			for item := range list.Len() {
				eachField(f.items, list.Index(item).Addr().UnsafePointer(), visit)
			}
		}
	}
}

// value can be set, also where the field is not exported.
func (f *field) value(at unsafe.Pointer) reflect.Value { return reflect.NewAt(f.of, at).Elem() }

// target is what a pointer or an interface refers to.
func (f *field) target(at unsafe.Pointer) unsafe.Pointer {
	if f.kind == interfaceField {
		return (*[2]unsafe.Pointer)(at)[1]
	}
	return *(*unsafe.Pointer)(at)
}

// copyFact makes one fact equal to another of its type, with slices of its own.
func copyFact(fields []field, to, from reflect.Value) {
	to.Elem().Set(from.Elem())
	eachField(fields, to.UnsafePointer(), func(f *field, at unsafe.Pointer) {
		if f.kind == sliceField && !f.value(at).IsNil() {
			list := f.value(at)
			list.Set(reflect.AppendSlice(reflect.MakeSlice(f.of, 0, list.Len()), list))
		}
	})
}
