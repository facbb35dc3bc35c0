package engine

import (
	"fmt"
	"reflect"
	"slices"
)

// A kind is what a session knows of one concrete type of fact.
type kind struct {
	word  uint64
	is    []bool      // by id, the pattern types that it satisfies
	types []*factType // the same, as a list
	plan  []alphaStep // its way through the linked part of the alpha network
	facts []*handle   // in no order

	noticed        bool // it has had a fact since the last sweep
	keyChecks      []keyCheck
	comparable     bool  // what its facts point to is
	plain, expired *kind // the two kinds of its Go type; the second is nil if that never expires
}

// An alphaStep is a test, or an index to file the fact in. A plan lists them depth first.
type alphaStep struct {
	test   func(fact any) bool
	cond   *condition // if it is not a plain test, it is on the clock
	index  *index
	stores bool
	user   *string
	reads  mask // what the memories under this step read
	skip   int  // the next step that is not under this one
	end    int  // the id of the next memory that is not under this one
}

// kindOf is the only place that reflects on a fact's type, and does so once for each type.
func (s *Session) kindOf(fact any) (*kind, error) {
	word := typeWordOf(fact)
	recent := &s.recentKinds[key{first: word}.slot(recentKindBits)]
	if k := *recent; k != nil && k.word == word && addressOf(fact) != 0 {
		return k, nil
	}
	k := s.kindsByWord[word]
	if k == nil {
		goType := reflect.TypeOf(fact)
		if goType == nil || goType.Kind() != reflect.Pointer {
			return nil, fmt.Errorf("a fact must be a pointer, not %T", fact)
		}
		k = s.newKind(goType)
		k.word, s.kindsByWord[word] = word, k
	}
	if addressOf(fact) == 0 {
		return nil, fmt.Errorf("a fact must not be nil, as this %T is", fact)
	}
	*recent = k
	return k, nil
}

const recentKindBits = 7

func (s *Session) newKind(goType reflect.Type) *kind {
	k := s.addKind(slices.DeleteFunc(slices.Clone(s.base.types), func(typ *factType) bool {
		return goType != typ.goType && (typ.goType.Kind() != reflect.Interface || !goType.Implements(typ.goType))
	}))
	k.plain, k.comparable = k, goType.Elem().Comparable()
	s.addExpiredKind(k)
	return k
}

func (s *Session) addKind(types []*factType) *kind {
	k := &kind{is: make([]bool, len(s.base.types)), types: types}
	for _, typ := range types {
		k.is[typ.id] = true
		k.keyChecks = append(k.keyChecks, typ.keyChecks...)
	}
	s.kinds = append(s.kinds, k)
	s.replan(k)
	return k
}

// beliefKey copies what a fact points to. A value that cannot be compared, or that holds a NaN, equals only itself.
func (k *kind) beliefKey(fact any) beliefKey {
	if k.comparable {
		if value := reflect.ValueOf(fact).Elem().Interface(); equalKeys(value, value) {
			return beliefKey{k, value}
		}
	}
	return beliefKey{}
}

func (s *Session) replan(k *kind) {
	k.plan = k.plan[:0]
	for _, typ := range k.types {
		s.planUnder(k, typ.alpha)
	}
}

// planUnder adds the steps that lead to linked memories, and returns what those read.
func (s *Session) planUnder(k *kind, a *alphaNode) (reads mask) {
	for _, m := range a.memories {
		if x := s.indexes[m.id]; x != nil {
			k.plan = append(k.plan, alphaStep{
				index: x, stores: m.stores, user: &m.user, reads: m.reads, skip: len(k.plan) + 1, end: m.id + 1,
			})
			reads |= m.reads
		}
	}
	for _, child := range a.children {
		at := len(k.plan)
		k.plan = append(k.plan, alphaStep{test: child.cond.test, cond: child.cond, user: &child.user, end: child.end})
		under := s.planUnder(k, child)
		k.plan[at].reads, k.plan[at].skip = under, len(k.plan)
		if under == 0 {
			k.plan = k.plan[:at]
		}
		reads |= under
	}
	return reads
}

func (k *kind) add(h *handle) {
	h.place = uint32(len(k.facts))
	k.facts = append(k.facts, h)
}

func (k *kind) remove(h *handle) {
	last := k.facts[len(k.facts)-1]
	last.place = h.place
	set(&k.facts[h.place], last)
	k.facts = k.facts[:len(k.facts)-1]
}

func (t *factType) includes(k *kind) bool { return k.is[t.id] }

func everyOne[T any](T) bool { return true }

// handlesOf lists the chosen facts of the chosen kinds, oldest first.
func (s *Session) handlesOf(chooseKind func(*kind) bool, choose func(*handle) bool) []*handle {
	var handles []*handle
	for _, k := range s.kinds {
		if len(k.facts) == 0 || !chooseKind(k) {
			continue
		}
		for _, h := range k.facts {
			if choose(h) {
				handles = append(handles, h)
			}
		}
	}
	slices.SortFunc(handles, compareStamps)
	return handles
}
