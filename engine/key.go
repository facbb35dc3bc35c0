package engine

import (
	"hash/maphash"
	"reflect"
	"unsafe"
)

// Each use of unsafe in this file reads bits to compare or hash them; none makes a pointer out of them.

// A key files facts in an index, without boxing. An integer or pointer is its own word, anything else is
// hashed to one, and the words past the first are folded together. Where that loses information,
// the join checks the equality itself, so hashes decide nothing but speed.
type key struct {
	first, rest uint64
}

const (
	exactWords  = 2
	goldenRatio = 0x9e3779b97f4a7c15
)

func (k key) fold(word uint64) key { return key{k.first, k.rest*goldenRatio + word} }

// slot spreads keys over a table of 1<<bits slots. It hashes all but the low bits of the first word and
// adds those, so that neighbouring numbers and addresses, often used together, stay neighbours in the cache.
func (k key) slot(bits uint8) uint64 {
	bits &= 63
	high := k.first>>bits + k.rest*0xff51afd7ed558ccd
	return (k.first + high*goldenRatio>>32) & (1<<bits - 1)
}

// keyOf builds the key of a fact, or of a tuple that looks for facts.
func keyOf[T any](words []func(T) uint64, from T) key {
	if len(words) == 0 {
		return key{}
	}
	k := key{first: words[0](from)}
	for _, word := range words[1:] {
		k = k.fold(word(from))
	}
	return k
}

var seed = maphash.MakeSeed()

// fitsWord reports whether two values of K are equal just when their bits are, and fit 64 bits.
func fitsWord[K comparable]() bool {
	kind := reflect.TypeFor[K]().Kind()
	return reflect.Bool <= kind && kind <= reflect.Uintptr || kind == reflect.Pointer
}

// wordOf turns a typed key function into one that gives a word.
func wordOf[T any, K comparable](get func(T) K) func(fact any) uint64 {
	if !fitsWord[K]() {
		return func(fact any) uint64 { return maphash.Comparable(seed, get(fact.(T))) }
	}
	return func(fact any) uint64 { return bitsOf(get(fact.(T))) }
}

// wordOfValue gives the word that wordOf gives for a fact with this key.
func wordOfValue[K comparable](k K) uint64 {
	if !fitsWord[K]() {
		return maphash.Comparable(seed, k)
	}
	return bitsOf(k)
}

func bitsOf[K comparable](k K) uint64 {
	switch bits := unsafe.Pointer(&k); unsafe.Sizeof(k) {
	case 1:
		return uint64(*(*uint8)(bits))
	case 2:
		return uint64(*(*uint16)(bits))
	case 4:
		return uint64(*(*uint32)(bits))
	default:
		return *(*uint64)(bits)
	}
}

// interfaceWords is the layout of a value of type any.
type interfaceWords struct {
	typ, data uintptr
}

// addressOf returns the pointer in a fact. Facts are on the heap, where Go does not move them.
func addressOf(fact any) uint64 { return uint64((*interfaceWords)(unsafe.Pointer(&fact)).data) }

// typeWordOf identifies the concrete type of a fact.
func typeWordOf(fact any) uint64 { return uint64((*interfaceWords)(unsafe.Pointer(&fact)).typ) }

// A funcID identifies a function value. Go cannot compare functions, but the same declared function,
// method expression or closure always has the same address, and that is enough to share work on.
type funcID struct {
	closure   unsafe.Pointer
	reference bool // the key is the address that the function returns, not its value
}

func idOf[T, R any](fn func(T) R) funcID {
	return funcID{closure: *(*unsafe.Pointer)(unsafe.Pointer(&fn))}
}

func (id funcID) asReference() funcID { return funcID{id.closure, true} }

// as gives a fact or a result its type back. A result may be a nil interface, which has none.
func as[T any](value any) T {
	typed, _ := value.(T)
	return typed
}
