package engine

import (
	"reflect"
	"sync/atomic"
	"unsafe"
)

// A cast gives facts their type T back. It is a type assertion, with one difference: generic code that
// asserts to an interface searches the runtime's table of method sets each time, and a cast remembers
// what it found. Every test of a fact through an interface begins with one.
type cast[T any] struct {
	tables *methodTables // nil unless T is an interface with methods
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
	if t := reflect.TypeFor[T](); t.Kind() == reflect.Interface && t.NumMethod() > 0 {
		return cast[T]{new(methodTables)}
	}
	return cast[T]{}
}

// from gives the zero T for a nil interface, which a reducer may have as its result.
func (c cast[T]) from(fact any) (typed T) {
	if c.tables != nil {
		return c.toInterface(fact)
	}
	typed, _ = fact.(T)
	return typed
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
