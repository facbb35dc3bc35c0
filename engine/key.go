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

// keyFuncs are the functions that make up a key, of a fact or of a tuple that looks for facts.
type keyFuncs[T any] struct {
	words  []func(T) uint64
	values []func(T) any // of those parts that must be kept alive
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
