package engine

import (
	"reflect"
	"sync/atomic"
	"unsafe"
)

// A cast gives facts their type T back, as every condition must before it calls the user's function. The
// network has matched the types already, so a pointer needs no check. And where generic code that asserts
// to an interface searches the runtime's table of method sets each time, a cast remembers what it found.
type cast[T any] struct {
	pointer bool
	tables  *methodTables // nil unless T is an interface with methods
}

// methodTables are the first words of interface values, by concrete type. Sessions share them.
type methodTables [1 << methodTableBits]atomic.Pointer[methodTable]

const methodTableBits = 5

type methodTable struct {
	typ   uint64
	table unsafe.Pointer
}

// methodWords is the layout of an interface value.
type methodWords struct {
	table, data unsafe.Pointer
}

func newCast[T any]() cast[T] {
	t := reflect.TypeFor[T]()
	if t.Kind() == reflect.Interface && t.NumMethod() > 0 {
		return cast[T]{tables: new(methodTables)}
	}
	return cast[T]{pointer: t.Kind() == reflect.Pointer}
}

// from gives the zero T for a nil interface, which a reducer may have as its result.
func (c cast[T]) from(fact any) (typed T) {
	if c.pointer {
		return pointerIn[T](fact)
	}
	if c.tables != nil {
		typ := typeWordOf(fact)
		if known := c.tables[typ*goldenRatio>>(64-methodTableBits)].Load(); known != nil && known.typ == typ {
			*(*methodWords)(unsafe.Pointer(&typed)) = methodWords{known.table, (*methodWords)(unsafe.Pointer(&fact)).data}
			return typed
		}
		return c.toInterface(fact)
	}
	typed, _ = fact.(T)
	return typed
}

// pointerIn is from for a T that is known to be a pointer. It is small enough to be inlined, which from is not.
func pointerIn[T any](fact any) T {
	return *(*T)(unsafe.Pointer(&(*methodWords)(unsafe.Pointer(&fact)).data))
}

// erase lets a function of a T take a fact.
func erase[T, R any](fn func(T) R) func(fact any) R {
	typed := newCast[T]()
	if typed.pointer {
		return func(fact any) R { return fn(pointerIn[T](fact)) }
	}
	return func(fact any) R { return fn(typed.from(fact)) }
}

func (c cast[T]) toInterface(fact any) (typed T) {
	typ := typeWordOf(fact)
	words := (*methodWords)(unsafe.Pointer(&typed))
	const tries = 4
	for try, at := 0, typ*goldenRatio>>(64-methodTableBits); try < tries; try, at = try+1, at+1 {
		slot := &c.tables[at%uint64(len(c.tables))]
		switch known := slot.Load(); {
		case known == nil:
			typed, _ = fact.(T)
			slot.Store(&methodTable{typ, words.table})
			return typed
		case known.typ == typ:
			*words = methodWords{known.table, (*methodWords)(unsafe.Pointer(&fact)).data}
			return typed
		}
	}
	typed, _ = fact.(T)
	return typed
}

// as is a cast that remembers nothing.
func as[T any](fact any) T { return cast[T]{}.from(fact) }
