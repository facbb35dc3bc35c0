package engine

import (
	"reflect"
	"slices"
	"time"
)

// A Cond is a condition on a fact of type T. Its label is what listings and explanations print.
// The functions in it must be pure: they read their arguments and nothing that can change unannounced.
// The zero Cond always holds.
type Cond[T any] struct {
	list []*condition
}

// condition is one Cond with its types erased.
type condition struct {
	label string
	id    funcID // of the function that reads the fact; equal ones are shared between rules

	// At most one of these three decides.
	test     func(fact any) bool
	deadline func(fact any) time.Time
	relation func(fact any, left *tuple) bool
	until    bool // the condition holds before the deadline, not from it on

	// An equality can be indexed as well. Where the words are exact, equal words prove the relation.
	word        func(fact any) uint64
	leftWord    func(left *tuple) uint64
	exact       bool
	target      func(left *tuple) any // set by Is
	pointerType reflect.Type          // what the function of an Is or a Refers returns

	others      []*node // the variables that it uses
	readsFact   bool    // it reads fields of the fact, not just its identity
	readsOthers bool
	declared    bool // reads is complete
	reads       []*Property
}

func single[T any](c *condition) Cond[T] { return Cond[T]{[]*condition{c}} }

// And joins conditions into one that can be named and reused.
func And[T any](conds ...Cond[T]) Cond[T] {
	var all Cond[T]
	for _, c := range conds {
		all.list = append(all.list, c.list...)
	}
	return all
}

// Test is a condition on the fact alone. Patterns that begin with the same tests evaluate them once.
func Test[T any](label string, holds func(T) bool) Cond[T] {
	return single[T](&condition{
		label: label, id: idOf(holds), readsFact: true,
		test: func(fact any) bool { return holds(fact.(T)) },
	})
}

// Has holds when a key of the fact has the given value. Unlike a [Test] it is hashed, so that any
// number of rules can each ask for their own value at the cost of one.
func Has[T any, K comparable](label string, key func(T) K, value K) Cond[T] {
	constant := wordOfValue(value)
	return single[T](&condition{
		label: label, id: idOf(key), readsFact: true,
		relation: func(fact any, _ *tuple) bool { return key(fact.(T)) == value },
		word:     wordOf(key),
		leftWord: func(*tuple) uint64 { return constant },
		exact:    fitsWord[K](),
	})
}

// Equal holds when a key of the fact equals a key of an earlier variable. All the Equal conditions
// of a pattern form one hash index, which patterns with the same tests and key functions share.
func Equal[T, O any, K comparable](label string, key func(T) K, other Var[O], otherKey func(O) K) Cond[T] {
	otherWord := wordOf(otherKey)
	return single[T](&condition{
		label: label, id: idOf(key), others: []*node{other.node}, readsFact: true, readsOthers: true,
		relation: func(fact any, left *tuple) bool { return key(fact.(T)) == otherKey(left.factAt(other.node).(O)) },
		word:     wordOf(key),
		leftWord: func(left *tuple) uint64 { return otherWord(left.factAt(other.node)) },
		exact:    fitsWord[K](),
	})
}

// Is holds for the very fact that an earlier variable points to. P is that fact's pointer type, or any
// interface that holds it. It is the cheapest join: there is no index to keep up.
func Is[T, O, P any](label string, other Var[O], target func(O) P) Cond[T] {
	pointee := func(left *tuple) any { return target(left.factAt(other.node).(O)) }
	return single[T](&condition{
		label: label, others: []*node{other.node}, readsOthers: true,
		relation: func(fact any, left *tuple) bool { return fact == pointee(left) },
		word:     addressOf,
		leftWord: func(left *tuple) uint64 { return addressOf(pointee(left)) },
		target:   pointee, pointerType: reflect.TypeFor[P](),
	})
}

// Refers holds for the facts that point to the fact of an earlier variable. It is the reverse of [Is].
func Refers[T, O, P any](label string, target func(T) P, other Var[O]) Cond[T] {
	return single[T](&condition{
		label: label, id: idOf(target).asReference(), others: []*node{other.node}, readsFact: true,
		pointerType: reflect.TypeFor[P](),
		relation:    func(fact any, left *tuple) bool { return any(target(fact.(T))) == left.factAt(other.node) },
		word:        func(fact any) uint64 { return addressOf(target(fact.(T))) },
		leftWord:    func(left *tuple) uint64 { return addressOf(left.factAt(other.node)) },
	})
}

// Relate is any test of the fact against an earlier variable. It is not indexed: it runs for each pair
// that the pattern's other conditions let through.
func Relate[T, O any](label string, other Var[O], holds func(T, O) bool) Cond[T] {
	return single[T](&condition{
		label: label, others: []*node{other.node}, readsFact: true, readsOthers: true,
		relation: func(fact any, left *tuple) bool { return holds(fact.(T), left.factAt(other.node).(O)) },
	})
}

// Relate2 is [Relate] with two earlier variables.
func Relate2[T, A, B any](label string, a Var[A], b Var[B], holds func(T, A, B) bool) Cond[T] {
	return single[T](&condition{
		label: label, others: []*node{a.node, b.node}, readsFact: true, readsOthers: true,
		relation: func(fact any, left *tuple) bool {
			return holds(fact.(T), left.factAt(a.node).(A), left.factAt(b.node).(B))
		},
	})
}

// Due holds once the session's clock has reached a time taken from the fact. The zero time never comes.
func Due[T any](label string, at func(T) time.Time) Cond[T] {
	return single[T](&condition{
		label: label, id: idOf(at), readsFact: true,
		deadline: func(fact any) time.Time { return at(fact.(T)) },
	})
}

// Until is the opposite of [Due]: it holds while the clock is before the time. With [Accumulate] or
// [Collect] it makes a sliding window.
func Until[T any](label string, at func(T) time.Time) Cond[T] {
	c := Due(label, at)
	c.list[0].until = true
	return c
}

// Reads declares every changeable property that the condition reads, of any fact. A pattern whose
// conditions all declare theirs sleeps through a modify that names only other properties.
func (c Cond[T]) Reads(properties ...*Property) Cond[T] {
	var declared Cond[T]
	for _, original := range c.list {
		cond := *original
		cond.declared, cond.reads = true, slices.Concat(cond.reads, properties)
		declared.list = append(declared.list, &cond)
	}
	return declared
}

// Watch always holds. It declares the properties that the rule's action reads; see [Cond.Reads].
func Watch[T any](properties ...*Property) Cond[T] {
	return single[T](&condition{readsFact: true, declared: true, reads: properties})
}

// holdsAt decides a condition on the clock.
func (c *condition) holdsAt(deadline, now time.Time) bool {
	reached := !deadline.IsZero() && !now.Before(deadline)
	return reached != c.until
}
