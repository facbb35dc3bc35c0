package engine

import (
	"cmp"
	"slices"
)

// Collect gathers the facts that meet the conditions, oldest first. It holds even if there are none,
// and matches anew whenever one of them comes, goes or is modified.
func Collect[T any](r *Rule, conds ...Cond[T]) Var[[]T] {
	return Accumulate(r, collector[T](), conds...)
}

// CollectGroup gathers the fact of the variable that build returns from each joint match of a group.
func CollectGroup[T any](r *Rule, label string, build func(group *Rule) Var[T]) Var[[]T] {
	return AccumulateGroup(r, label, collector[T](), build)
}

// Accumulate reduces the facts that meet the conditions to one result, which is kept up fact by fact.
// It matches anew whenever one of them comes, goes or is modified.
func Accumulate[T, R any](r *Rule, reducer Reducer[T, R], conds ...Cond[T]) Var[R] {
	return AccumulateGroup(r, "", reducer, func(group *Rule) Var[T] { return When(group, conds...) })
}

// AccumulateGroup reduces the fact of the variable that build returns from each joint match of a group.
func AccumulateGroup[T, R any](r *Rule, label string, reducer Reducer[T, R], build func(group *Rule) Var[T]) Var[R] {
	n := &node{op: opAccumulate, label: label, reducer: reducer.reducer}
	n.subject = build(r.group(n)).node
	return Var[R]{n}
}

// A Reducer says how [Accumulate] turns facts of type T into a result of type R.
type Reducer[T, R any] struct {
	reducer
}

type reducer struct {
	name      string
	readsFact bool
	start     func() reduction
}

// A reduction is the running state of a reducer. Each member is a complete match of the group.
type reduction interface {
	add(member *tuple, fact any)
	remove(member *tuple)
	result() (value any, ok bool)
}

// An Accumulator is the running state of a custom [Reduce]. Remove gets a value that Add got earlier,
// even if its fact has changed since. While Result reports false the rule does not match.
type Accumulator[V, R any] interface {
	Add(V)
	Remove(V)
	Result() (R, bool)
}

// Reduce makes a reducer that takes a value from each fact and feeds it to an accumulator from start.
func Reduce[T, V, R any](label string, value func(T) V, start func() Accumulator[V, R]) Reducer[T, R] {
	return Reducer[T, R]{reducer{label, true, func() reduction {
		return &valueReduction[T, V, R]{value, start(), map[*tuple]V{}}
	}}}
}

type valueReduction[T, V, R any] struct {
	value func(T) V
	state Accumulator[V, R]
	added map[*tuple]V
}

func (r *valueReduction[T, V, R]) add(member *tuple, fact any) {
	value := r.value(fact.(T))
	r.added[member] = value
	r.state.Add(value)
}

func (r *valueReduction[T, V, R]) remove(member *tuple) {
	r.state.Remove(r.added[member])
	delete(r.added, member)
}

func (r *valueReduction[T, V, R]) result() (any, bool) { return r.state.Result() }

// Count counts facts.
func Count[T any]() Reducer[T, int] {
	return Reducer[T, int]{reducer{name: "count", start: func() reduction { return new(count) }}}
}

type count int

func (c *count) add(*tuple, any)     { *c++ }
func (c *count) remove(*tuple)       { *c-- }
func (c *count) result() (any, bool) { return int(*c), true }

// A Number is what [Sum] can add up.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64
}

// Sum adds up a value of each fact. It subtracts the value of a fact that goes, so a sum of floats
// keeps the rounding errors of its past: prefer integers.
func Sum[T any, N Number](value func(T) N) Reducer[T, N] {
	return Reduce("sum", value, func() Accumulator[N, N] { return new(sum[N]) })
}

type sum[N Number] struct{ total N }

func (s *sum[N]) Add(n N)           { s.total += n }
func (s *sum[N]) Remove(n N)        { s.total -= n }
func (s *sum[N]) Result() (N, bool) { return s.total, true }

// Min finds the least value among the facts. With no facts the rule does not match.
func Min[T any, V cmp.Ordered](value func(T) V) Reducer[T, V] {
	return Reduce("minimum", value, func() Accumulator[V, V] { return &extreme[V]{} })
}

// Max finds the greatest value among the facts. With no facts the rule does not match.
func Max[T any, V cmp.Ordered](value func(T) V) Reducer[T, V] {
	return Reduce("maximum", value, func() Accumulator[V, V] { return &extreme[V]{greatest: true} })
}

type extreme[V cmp.Ordered] struct {
	sorted   []V
	greatest bool
}

func (e *extreme[V]) Add(v V) {
	at, _ := slices.BinarySearch(e.sorted, v)
	e.sorted = slices.Insert(e.sorted, at, v)
}

func (e *extreme[V]) Remove(v V) {
	at, _ := slices.BinarySearch(e.sorted, v)
	e.sorted = slices.Delete(e.sorted, at, at+1)
}

func (e *extreme[V]) Result() (value V, ok bool) {
	switch {
	case len(e.sorted) == 0:
		return value, false
	case e.greatest:
		return e.sorted[len(e.sorted)-1], true
	default:
		return e.sorted[0], true
	}
}

func collector[T any]() Reducer[T, []T] {
	return Reducer[T, []T]{reducer{name: "list", start: func() reduction { return new(collection[T]) }}}
}

// collection keeps its members in order of age, and their facts in the same order.
type collection[T any] struct {
	members []*tuple
	facts   []T
}

func (c *collection[T]) add(member *tuple, fact any) {
	at, _ := slices.BinarySearchFunc(c.members, member, compareAge)
	c.members = slices.Insert(c.members, at, member)
	c.facts = slices.Insert(c.facts, at, fact.(T))
}

func (c *collection[T]) remove(member *tuple) {
	at, _ := slices.BinarySearchFunc(c.members, member, compareAge)
	c.members = slices.Delete(c.members, at, at+1)
	c.facts = slices.Delete(c.facts, at, at+1)
}

func (c *collection[T]) result() (any, bool) { return slices.Clone(c.facts), true }
