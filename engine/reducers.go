package engine

import (
	"cmp"
	"container/heap"
	"slices"
)

// Count counts facts.
func Count[T any]() Reducer[T, int] {
	return Reducer[T, int]{reducer{name: "count", id: "count", start: func() reduction { return new(count) }}}
}

type count int

func (c *count) add(*tuple, any)     { *c++ }
func (c *count) remove(*tuple)       { *c-- }
func (c *count) result() (any, bool) { return int(*c), true }

// A Number is what [Sum] can add up.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64
}

// Sum adds up a value of each fact. Floats are added exactly and rounded once, so the result depends on
// the present facts alone. Integers are faster.
func Sum[T any, N Number](value func(T) N) Reducer[T, N] {
	r := Reduce("sum", value, func() Accumulator[N, N] {
		if N(1)/2 != 0 {
			return newFloatSum[N]()
		}
		return new(sum[N])
	})
	r.id = pair{r.name, idOf(value)}
	return r
}

type sum[N Number] struct{ total N }

func (s *sum[N]) Add(n N)           { s.total += n }
func (s *sum[N]) Remove(n N)        { s.total -= n }
func (s *sum[N]) Result() (N, bool) { return s.total, true }

// Min finds the least value among the facts. With no facts the rule does not match.
func Min[T any, V cmp.Ordered](value func(T) V) Reducer[T, V] {
	return extremeOf("minimum", value, cmp.Less)
}

// Max finds the greatest value among the facts. With no facts the rule does not match.
func Max[T any, V cmp.Ordered](value func(T) V) Reducer[T, V] {
	return extremeOf("maximum", value, func(a, b V) bool { return cmp.Less(b, a) })
}

func extremeOf[T, V any](name string, value func(T) V, beats func(a, b V) bool) Reducer[T, V] {
	return Reducer[T, V]{reducer{name: name, id: pair{name, idOf(value)}, readsFact: true, start: func() reduction {
		return &extreme[T, V]{value: value, beats: beats, places: map[*tuple]int{}}
	}}}
}

// extreme is a heap of the members' values.
type extreme[T, V any] struct {
	value  func(T) V
	beats  func(a, b V) bool
	heap   []rival[V]
	places map[*tuple]int
}

type rival[V any] struct {
	member *tuple
	value  V
}

func (e *extreme[T, V]) add(member *tuple, fact any) {
	heap.Push(e, rival[V]{member, e.value(as[T](fact))})
}
func (e *extreme[T, V]) remove(member *tuple) { heap.Remove(e, e.places[member]) }

func (e *extreme[T, V]) result() (any, bool) {
	if len(e.heap) == 0 {
		return nil, false
	}
	return e.heap[0].value, true
}

func (e *extreme[T, V]) Len() int           { return len(e.heap) }
func (e *extreme[T, V]) Less(i, j int) bool { return e.beats(e.heap[i].value, e.heap[j].value) }

func (e *extreme[T, V]) Swap(i, j int) {
	e.heap[i], e.heap[j] = e.heap[j], e.heap[i]
	e.places[e.heap[i].member], e.places[e.heap[j].member] = i, j
}

func (e *extreme[T, V]) Push(item any) {
	r := item.(rival[V])
	e.places[r.member], e.heap = len(e.heap), append(e.heap, r)
}

func (e *extreme[T, V]) Pop() any {
	delete(e.places, e.heap[len(e.heap)-1].member)
	e.heap = e.heap[:len(e.heap)-1]
	return nil
}

func collector[T any]() Reducer[T, []T] {
	return Reducer[T, []T]{reducer{name: "list", lists: true, start: func() reduction { return new(collection[T]) }}}
}

// collection keeps its members in order of age, and their facts in the same order.
type collection[T any] struct {
	members []*tuple
	facts   []T
}

func (c *collection[T]) add(member *tuple, fact any) {
	at, _ := slices.BinarySearchFunc(c.members, member, compareAge)
	c.members = slices.Insert(c.members, at, member)
	c.facts = slices.Insert(c.facts, at, as[T](fact))
}

func (c *collection[T]) remove(member *tuple) {
	at, _ := slices.BinarySearchFunc(c.members, member, compareAge)
	c.members = slices.Delete(c.members, at, at+1)
	c.facts = slices.Delete(c.facts, at, at+1)
}

func (c *collection[T]) result() (any, bool) { return slices.Clone(c.facts), true }
