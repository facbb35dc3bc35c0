package engine

import (
	"math"
	"slices"
)

// An ordering is the part of an index that serves inequalities. A fact has a span: from the key that has
// an upper bound to the key that has a lower bound. A waiting tuple has the span between its bounds.
// They can match only if the two overlap.
type ordering struct {
	entries spanTree[*entry]
	waiters spanTree[*tuple]
}

// bounds are the inequalities of a pattern that its index serves. Either may be nil.
type bounds struct{ lower, upper *condition }

func boundsOf(conds []*condition) (b bounds) {
	for _, c := range slices.Backward(conds) {
		if c.isLowerBound() {
			b.lower = c
		} else if c.isUpperBound() {
			b.upper = c
		}
	}
	return b
}

// keyIdentity is equal for bounds that order facts alike.
func (b bounds) keyIdentity() (id pair) {
	if b.lower != nil {
		id.first = b.lower.id
	}
	if b.upper != nil {
		id.rest = b.upper.id
	}
	return id
}

func (b bounds) spanOfFact(fact any) span {
	s := span{0, math.MaxUint64}
	if b.upper != nil {
		s.low = b.upper.ordinal(fact)
	}
	if b.lower != nil {
		s.high = b.lower.ordinal(fact)
	}
	return s
}

func (b bounds) spanOfTuple(t *tuple) span {
	s := span{0, math.MaxUint64}
	if b.lower != nil {
		s.low = b.lower.leftOrdinal(t)
	}
	if b.upper != nil {
		s.high = b.upper.leftOrdinal(t)
	}
	return s
}

// mostMisses is how many facts in a row a join tries by age before it turns to the ordering. Where most
// facts match, the newest that does is found sooner by age, and the others may never be needed.
var mostMisses = 8

// eachInRange visits the facts that match a waiting tuple, in no order.
func (o *ordering) eachInRange(t *tuple, n *node, visit func(*handle) bool) {
	o.entries.root.overlapping(t.bucket.key, o.waiters.spanOf(t), func(e *entry) bool {
		return !n.passes(e.fact.fact, t) || visit(e.fact)
	})
}

// eachConcerned visits the waiting tuples that a fact may match. More may begin to wait afterwards.
func (o *ordering) eachConcerned(e *entry, visit func(*tuple)) {
	o.waiters.root.overlapping(e.bucket.key, o.entries.spanOf(e), func(t *tuple) bool {
		visit(t)
		return true
	})
}
