package engine

import (
	"hash/maphash"
	"reflect"
	"slices"
)

// A keyFunc is a user's key function with its types erased.
type keyFunc struct {
	word func(fact any) uint64
	// value is set where the key holds pointers. Its word then means something only while the key is kept alive.
	value    func(fact any) any
	fallible bool // the key holds an interface, and that may hold anything
}

func newKeyFunc[T any, K comparable](get func(T) K) keyFunc {
	typed, t := newCast[T](), reflect.TypeFor[K]()
	f := keyFunc{fallible: holdsKind(t, reflect.Interface)}
	switch {
	case fitsWord[K]() && typed.pointer:
		f.word = func(fact any) uint64 { return bitsOf(get(pointerIn[T](fact))) }
	case fitsWord[K]():
		f.word = func(fact any) uint64 { return bitsOf(get(typed.from(fact))) }
	case t.Kind() == reflect.Interface:
		f.word = func(fact any) uint64 { return wordOfInterface(get(typed.from(fact))) }
	case f.fallible:
		f.word = func(fact any) uint64 { return hashOrZero(get(typed.from(fact))) }
	default:
		f.word = func(fact any) uint64 { return maphash.Comparable(seed, get(typed.from(fact))) }
	}
	if holdsKind(t, reflect.Interface, reflect.Pointer, reflect.UnsafePointer, reflect.Chan) {
		f.value = func(fact any) any { return get(typed.from(fact)) }
	}
	return f
}

// leftWordOf gives the word of a variable's key. The usual case saves a call.
func leftWordOf[O any, K comparable](variable *node, get func(O) K, key keyFunc) func(left *tuple) uint64 {
	if fitsWord[K]() && reflect.TypeFor[O]().Kind() == reflect.Pointer {
		return func(left *tuple) uint64 { return bitsOf(get(pointerIn[O](left.factAt(variable)))) }
	}
	return func(left *tuple) uint64 { return key.word(left.factAt(variable)) }
}

func holdsKind(t reflect.Type, kinds ...reflect.Kind) bool {
	switch t.Kind() {
	case reflect.Array:
		return holdsKind(t.Elem(), kinds...)
	case reflect.Struct:
		for field := range t.Fields() {
			if holdsKind(field.Type, kinds...) {
				return true
			}
		}
	}
	return slices.Contains(kinds, t.Kind())
}

// wordOfValue gives the word of a fact with this key. Keys that cannot be hashed all have 0.
func wordOfValue[K comparable](k K) uint64 {
	switch {
	case fitsWord[K]():
		return bitsOf(k)
	case reflect.TypeFor[K]().Kind() == reflect.Interface:
		return wordOfInterface(k)
	default:
		return hashOrZero(k)
	}
}

// wordOfInterface needs no hash for a pointer, which is what most interfaces hold.
func wordOfInterface(k any) uint64 {
	if isPointer(k) {
		return addressOf(k) / 8
	}
	return hashOrZero(k)
}

func isPointer(value any) bool {
	return value == nil || reflect.TypeOf(value).Kind() == reflect.Pointer
}

func hashOrZero[K comparable](k K) uint64 {
	defer ignorePanic()
	return maphash.Comparable(seed, k)
}

// equalKeys is ==, but false where that would panic.
func equalKeys[K comparable](a, b K) bool {
	defer ignorePanic()
	return a == b
}

func hashable(value any) bool {
	defer ignorePanic()
	maphash.Comparable(seed, value)
	return true
}

func ignorePanic() { _ = recover() }
