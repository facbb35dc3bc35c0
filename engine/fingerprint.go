package engine

import (
	"hash/maphash"
	"math"
	"reflect"
)

// fingerprint hashes what belongs to a fact: its fields, and what they hold in slices, maps and embedded
// pointers. Any other pointer counts by its address, since it may lead to another fact.
func fingerprint(fact any) uint64 {
	const maxDepth = 16 // slices and embedded pointers can form circles
	return hashValue(reflect.ValueOf(fact).Elem(), maxDepth)
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * goldenRatio
	return hash ^ hash>>29 + 1
}

func hashValue(v reflect.Value, depth int) (hash uint64) {
	if depth == 0 || !v.IsValid() {
		return 0
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			field := v.Field(i)
			if field.Kind() == reflect.Pointer && v.Type().Field(i).Anonymous {
				hash = mix(hash, hashValue(field.Elem(), depth-1))
			}
			hash = mix(hash, hashValue(field, depth-1))
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			hash = mix(hash, hashValue(v.Index(i), depth-1))
		}
	case reflect.Map:
		for pair := v.MapRange(); pair.Next(); { // a sum does not depend on the order
			hash += mix(mix(0, hashValue(pair.Key(), depth-1)), hashValue(pair.Value(), depth-1))
		}
	case reflect.Interface:
		hash = hashValue(v.Elem(), depth-1)
	default:
		hash = hashScalar(v)
	}
	return hash
}

func hashScalar(v reflect.Value) uint64 {
	switch {
	case v.CanInt():
		return uint64(v.Int())
	case v.CanUint():
		return v.Uint()
	case v.CanFloat():
		return math.Float64bits(v.Float())
	case v.CanComplex():
		return mix(math.Float64bits(real(v.Complex())), math.Float64bits(imag(v.Complex())))
	case v.Kind() == reflect.String:
		return maphash.String(seed, v.String())
	case v.Kind() != reflect.Bool:
		return uint64(v.Pointer())
	case v.Bool():
		return 1
	default:
		return 0
	}
}
