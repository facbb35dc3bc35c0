package engine

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"
)

// Expiry defines a rule that retracts each fact of type T when the clock reaches a time taken from it.
// It fires before all other rules, and from that time on the fact is hidden from them: not even a [Not]
// or a [Count] notices a fact that has expired on arrival.
func Expiry[T any](name string, at func(T) time.Time) Definition {
	description := fmt.Sprintf("A %s is retracted when it expires.", typeName(reflect.TypeFor[T]()))
	return Define(name, description, func(r *Rule) {
		r.Phase(Phase{Name: "expiry", Order: math.MinInt32})
		expired := When(r, Due("expired", at))
		expired.node.expiry = true
		r.Then(expired.Retract)
	})
}

// The pattern of an Expiry has a factType of its own. An expired fact changes to a kind that has no other.

// addExpiredKind gives a kind its twin for expired facts, if it can expire.
func (s *Session) addExpiredKind(k *kind) {
	types := slices.DeleteFunc(slices.Clone(k.types), func(typ *factType) bool { return typ.expires == nil })
	if len(types) > 0 {
		twin := s.addKind(types)
		twin.plain, twin.expired, k.expired = k, twin, twin
	}
}

// sortByExpiry gives a fact that can expire the kind that it has now, and reports whether that takes it
// out of the network to be put in again.
func (s *Session) sortByExpiry(h *handle) (moved bool) {
	k := h.kind.plain
	for _, typ := range h.kind.expired.types {
		set(&s.blame, &typ.alpha.children[0].user)
		if typ.expires.timed(h.fact, s.now, &s.wake) {
			k = h.kind.expired
		}
	}
	if moved = k != h.kind && h.present; moved {
		s.withdrawTuples(h, everything)
		s.leave(h)
	}
	h.kind = k
	return moved
}
