package engine

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// A Query finds facts of type T by a key, through an index that sessions keep up. Pass it to [Compile].
type Query[T any, K comparable] struct {
	query
	key func(T) K
}

type query struct {
	label  string
	goType reflect.Type
	conds  []*condition
	keyed  *condition
}

// NewQuery makes a query for the facts that meet the conditions, which cannot use variables.
func NewQuery[T any, K comparable](label string, key func(T) K, conds ...Cond[T]) *Query[T, K] {
	keyed := &condition{label: label, id: idOf(key), key: newKeyFunc(key)}
	return &Query[T, K]{query{label, reflect.TypeFor[T](), And(conds...).list, keyed}, key}
}

func (q *query) addTo(b *RuleBase) error {
	if err := checkFactType(q.goType); err != nil {
		return fmt.Errorf("query %q: %w", q.label, err)
	}
	conds := slices.Clone(q.conds)
	for i, c := range conds {
		if len(c.others) > 0 {
			return fmt.Errorf("query %q: condition %q uses a variable of a rule", q.label, c.label)
		}
		if c.form == formHas {
			conds[i] = c.asTest()
		}
	}
	var mistakes error
	eachPart(conds, func(c *condition) {
		if c.mistake != "" {
			mistakes = errors.Join(mistakes, fmt.Errorf("query %q: condition %q %s", q.label, c.label, c.mistake))
		}
	})
	if mistakes != nil {
		return mistakes
	}
	typ := b.typeFor(q.goType)
	typ.checkKey(q.label, q.keyed.id, conds, q.keyed.key)
	m := typ.memoryFor(conds, []*condition{q.keyed}, bounds{}, true)
	m.reads |= everything
	m.pinned, m.stores = true, true
	m.nameUser(q.label)
	b.queries[q] = m
	return nil
}

// All returns the facts with a key, oldest first. It panics if the query was not compiled into the
// session's rule base.
func (q *Query[T, K]) All(s *Session, key K) []T {
	var facts []T
	for e := q.newest(s, key); e != nil; e = e.older {
		if fact := e.fact.fact.(T); equalKeys(q.key(fact), key) {
			facts = append(facts, fact)
		}
	}
	slices.Reverse(facts)
	return facts
}

// First returns the first of the facts that [Query.All] would.
func (q *Query[T, K]) First(s *Session, key K) (first T, ok bool) {
	for e := q.newest(s, key); e != nil; e = e.older {
		if fact := e.fact.fact.(T); equalKeys(q.key(fact), key) {
			first, ok = fact, true
		}
	}
	return first, ok
}

func (q *Query[T, K]) newest(s *Session, k K) *entry {
	m := s.base.queries[&q.query]
	if m == nil {
		panic(fmt.Sprintf("engine: query %q was not passed to Compile", q.label))
	}
	if b := s.indexes[m.id].find(key{first: wordOfValue(k)}); b != nil {
		return b.newest
	}
	return nil
}
