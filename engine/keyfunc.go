package engine

import (
	"errors"
	"fmt"
	"hash/maphash"
	"reflect"
	"slices"
)

// ErrUnhashableKey is the error for a fact whose key is an interface that holds a slice, a map or a
// function. Insert refuses the fact. After a Modify it stays, and that key equals no other.
var ErrUnhashableKey = errors.New("the key cannot be compared")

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
	if !fitsWord[K]() {
		return hashOrZero(k)
	}
	return bitsOf(k)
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

// A keyCheck finds a key that cannot be hashed when its fact comes, and not when a join gets to it.
type keyCheck struct {
	label string
	tests []*condition // of the pattern; a fact that fails one is never asked for its key
	value func(fact any) any
}

func (t *factType) checkKey(label string, keyID any, conds []*condition, key keyFunc) {
	if key.fallible {
		tests := testsOf(conds)
		id := pair{identityOf(tests, (*condition).identity), keyID}
		if !slices.Contains(t.checked, any(id)) {
			t.checked, t.keyChecks = append(t.checked, id), append(t.keyChecks, keyCheck{label, tests, key.value})
		}
	}
}

// checkKeys leaves a panic in the user's functions to the network, which may never call them for this fact.
func (k *kind) checkKeys(fact any) error {
	for i := range k.keyChecks {
		if check := &k.keyChecks[i]; check.refuses(fact) {
			return fmt.Errorf("%T, for %q: %w", fact, check.label, ErrUnhashableKey)
		}
	}
	return nil
}

func (c *keyCheck) refuses(fact any) bool {
	defer ignorePanic()
	for _, test := range c.tests {
		if !test.test(fact) {
			return false
		}
	}
	key := c.value(fact)
	return key != nil && reflect.TypeOf(key).Kind() != reflect.Pointer && !hashable(key)
}
