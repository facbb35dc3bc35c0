package engine

import (
	"cmp"
	"encoding/binary"
	"math"
	"reflect"
	"unsafe"
)

// Less holds when a key of the fact is less than a key of an earlier variable.
//
// Less, [AtMost], [Greater], [AtLeast] and [Between] use an ordered index, within the hash index of the
// pattern's [Equal] conditions. It serves the pattern's first lower bound and first upper bound, which
// may be on different keys. They compare as Go's operators do, so none holds for a NaN.
func Less[T, O any, K cmp.Ordered](label string, key func(T) K, other Var[O], otherKey func(O) K) Cond[T] {
	return inequality(label, formLess, key, other, otherKey, func(a, b K) bool { return a < b })
}

// AtMost is [Less] with ≤.
func AtMost[T, O any, K cmp.Ordered](label string, key func(T) K, other Var[O], otherKey func(O) K) Cond[T] {
	return inequality(label, formAtMost, key, other, otherKey, func(a, b K) bool { return a <= b })
}

// Greater is [Less] with >.
func Greater[T, O any, K cmp.Ordered](label string, key func(T) K, other Var[O], otherKey func(O) K) Cond[T] {
	return inequality(label, formGreater, key, other, otherKey, func(a, b K) bool { return a > b })
}

// AtLeast is [Less] with ≥.
func AtLeast[T, O any, K cmp.Ordered](label string, key func(T) K, other Var[O], otherKey func(O) K) Cond[T] {
	return inequality(label, formAtLeast, key, other, otherKey, func(a, b K) bool { return a >= b })
}

// Between holds when low ≤ key ≤ high, where the bounds are of an earlier variable; see [Less].
func Between[T, O any, K cmp.Ordered](label string, key func(T) K, other Var[O], low, high func(O) K) Cond[T] {
	return And(AtLeast(label, key, other, low), AtMost(label, key, other, high))
}

func inequality[T, O any, K cmp.Ordered](label string, form form, key func(T) K, other Var[O], otherKey func(O) K, holds func(a, b K) bool) Cond[T] {
	typed, otherTyped, ordinal := newCast[T](), newCast[O](), ordinalOf[K]()
	return single[T](&condition{
		label: label, form: form, id: idOf(key), otherID: idOf(otherKey),
		others: []*node{other.node}, readsFact: true, readsOthers: true,
		relation: func(fact any, left *tuple) bool {
			return holds(key(typed.from(fact)), otherKey(otherTyped.from(left.factAt(other.node))))
		},
		ordinal:     func(fact any) uint64 { return ordinal(key(typed.from(fact))) },
		leftOrdinal: func(left *tuple) uint64 { return ordinal(otherKey(otherTyped.from(left.factAt(other.node)))) },
	})
}

func (c *condition) isUpperBound() bool { return c.form == formLess || c.form == formAtMost }
func (c *condition) isLowerBound() bool { return c.form == formGreater || c.form == formAtLeast }

// ordinalOf maps values to words such that a ≤ b gives ordinal(a) ≤ ordinal(b). A string gives its first
// eight bytes. That is enough to narrow a search, since the join checks the inequality itself.
func ordinalOf[K cmp.Ordered]() func(K) uint64 {
	const sign = 1 << 63
	ofFloat := func(f float64) uint64 {
		if f < 0 {
			return ^math.Float64bits(f)
		}
		return math.Float64bits(f) | sign
	}
	switch t := reflect.TypeFor[K](); {
	case t.Kind() == reflect.String:
		return func(k K) uint64 {
			var prefix [8]byte
			copy(prefix[:], *(*string)(unsafe.Pointer(&k)))
			return binary.BigEndian.Uint64(prefix[:])
		}
	case t.Kind() == reflect.Float32:
		return func(k K) uint64 { return ofFloat(float64(*(*float32)(unsafe.Pointer(&k)))) }
	case t.Kind() == reflect.Float64:
		return func(k K) uint64 { return ofFloat(*(*float64)(unsafe.Pointer(&k))) }
	case t.Kind() <= reflect.Int64:
		signBit := uint64(1) << (t.Bits() - 1)
		return func(k K) uint64 { return bitsOf(k) ^ signBit }
	default:
		return bitsOf[K]
	}
}
