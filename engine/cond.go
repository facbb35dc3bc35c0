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

// A form is the function that made a condition.
type form uint8

const (
	formWatch form = iota
	formTest
	formHas
	formEqual
	formIs
	formRefers
	formRelate
	formDue
	formUntil
	formLess
	formAtMost
	formGreater
	formAtLeast
	formAll
	formOr
	formNegate
)

// condition is one Cond with its types erased.
type condition struct {
	label   string
	mistake string // for Compile to report

	form        form
	id, otherID funcID       // of the functions that read the fact and the variable
	value       any          // of a Has
	parts       []*condition // of an Or or a Negate

	// At most one of these three decides.
	test     func(fact any) bool
	timed    func(fact any, now time.Time, wake *time.Time) bool // lowers wake to when it may change
	relation func(fact any, left *tuple) bool

	// An equality can be indexed as well. Where the words are exact, equal words prove the relation.
	key, otherKey keyFunc
	leftWord      func(left *tuple) uint64
	exact         bool
	target        func(left *tuple) any // set by Is
	pointerType   reflect.Type          // what the function of an Is or a Refers returns

	// So can an inequality, by words that are in the order of the values.
	ordinal     func(fact any) uint64
	leftOrdinal func(left *tuple) uint64

	others      []*node // the variables that it uses
	readsFact   bool    // it reads fields of the fact, not just its identity
	readsOthers bool
	declared    bool // reads is complete
	reads       []*Property
}

func single[T any](c *condition) Cond[T] { return Cond[T]{[]*condition{c}} }

// holds decides any condition. One on the fact alone needs no tuple.
func (c *condition) holds(fact any, left *tuple, now time.Time, wake *time.Time) bool {
	switch {
	case c.test != nil:
		return c.test(fact)
	case c.relation != nil:
		return c.relation(fact, left)
	default:
		return c.timed == nil || c.timed(fact, now, wake)
	}
}

// Test is a condition on the fact alone. Patterns that begin with the same tests evaluate them once.
func Test[T any](label string, holds func(T) bool) Cond[T] {
	return single[T](&condition{label: label, form: formTest, id: idOf(holds), readsFact: true, test: erase(holds)})
}

// Has holds when a key of the fact has the given value. Unlike a [Test] it is hashed, so that any
// number of rules can each ask for their own value at the cost of one.
func Has[T any, K comparable](label string, key func(T) K, value K) Cond[T] {
	if !hashable(value) {
		return single[T](&condition{label: label, mistake: "asks for a value that cannot be compared"})
	}
	constant, typed := wordOfValue(value), newCast[T]()
	return single[T](&condition{
		label: label, form: formHas, id: idOf(key), value: value, readsFact: true,
		relation: func(fact any, _ *tuple) bool { return key(typed.from(fact)) == value },
		key:      newKeyFunc(key),
		leftWord: func(*tuple) uint64 { return constant },
		exact:    fitsWord[K](),
	})
}

// Equal holds when a key of the fact equals a key of an earlier variable. All the Equal conditions
// of a pattern form one hash index, which patterns with the same tests and key functions share.
func Equal[T, O any, K comparable](label string, key func(T) K, other Var[O], otherKey func(O) K) Cond[T] {
	typed, otherTyped, otherFunc := newCast[T](), newCast[O](), newKeyFunc(otherKey)
	c := &condition{
		label: label, form: formEqual, id: idOf(key), otherID: idOf(otherKey),
		others: []*node{other.node}, readsFact: true, readsOthers: true,
		relation: func(fact any, left *tuple) bool {
			return key(typed.from(fact)) == otherKey(otherTyped.from(left.factAt(other.node)))
		},
		key: newKeyFunc(key), otherKey: otherFunc,
		leftWord: leftWordOf(other.node, otherKey, otherFunc),
		exact:    fitsWord[K](),
	}
	if otherFunc.fallible {
		c.relation = func(fact any, left *tuple) bool {
			return equalKeys(key(typed.from(fact)), otherKey(otherTyped.from(left.factAt(other.node))))
		}
	}
	return single[T](c)
}

// Is holds for the very fact that an earlier variable points to. P is that fact's pointer type, or any
// interface that holds it. It is the cheapest join: there is no index to keep up.
func Is[T, O, P any](label string, other Var[O], target func(O) P) Cond[T] {
	typed := newCast[O]()
	pointee := func(left *tuple) any { return target(typed.from(left.factAt(other.node))) }
	if typed.pointer {
		pointee = func(left *tuple) any { return target(pointerIn[O](left.factAt(other.node))) }
	}
	return single[T](&condition{
		label: label, form: formIs, otherID: idOf(target), others: []*node{other.node}, readsOthers: true,
		relation: func(fact any, left *tuple) bool { return fact == pointee(left) },
		key:      keyFunc{word: addressOf},
		leftWord: func(left *tuple) uint64 { return addressOf(pointee(left)) },
		target:   pointee, pointerType: reflect.TypeFor[P](),
	})
}

// Refers holds for the facts that point to the fact of an earlier variable. It is the reverse of [Is].
func Refers[T, O, P any](label string, target func(T) P, other Var[O]) Cond[T] {
	typed := newCast[T]()
	return single[T](&condition{
		label: label, form: formRefers, id: idOf(target), others: []*node{other.node}, readsFact: true,
		pointerType: reflect.TypeFor[P](),
		relation:    func(fact any, left *tuple) bool { return any(target(typed.from(fact))) == left.factAt(other.node) },
		key:         keyFunc{word: func(fact any) uint64 { return addressOf(target(typed.from(fact))) }},
		leftWord:    func(left *tuple) uint64 { return addressOf(left.factAt(other.node)) },
	})
}

// Relate is any test of the fact against an earlier variable. It is not indexed: it runs for each pair
// that the pattern's other conditions let through.
func Relate[T, O any](label string, other Var[O], holds func(T, O) bool) Cond[T] {
	typed, otherTyped := newCast[T](), newCast[O]()
	c := &condition{
		label: label, form: formRelate, id: idOfAny(holds), others: []*node{other.node}, readsFact: true, readsOthers: true,
		relation: func(fact any, left *tuple) bool {
			return holds(typed.from(fact), otherTyped.from(left.factAt(other.node)))
		},
	}
	if typed.pointer && otherTyped.pointer {
		c.relation = func(fact any, left *tuple) bool {
			return holds(pointerIn[T](fact), pointerIn[O](left.factAt(other.node)))
		}
	}
	return single[T](c)
}

// Relate2 is [Relate] with two earlier variables.
func Relate2[T, A, B any](label string, a Var[A], b Var[B], holds func(T, A, B) bool) Cond[T] {
	typed, aTyped, bTyped := newCast[T](), newCast[A](), newCast[B]()
	return single[T](&condition{
		label: label, form: formRelate, id: idOfAny(holds), others: []*node{a.node, b.node}, readsFact: true, readsOthers: true,
		relation: func(fact any, left *tuple) bool {
			return holds(typed.from(fact), aTyped.from(left.factAt(a.node)), bTyped.from(left.factAt(b.node)))
		},
	})
}

// Due holds once the session's clock has reached a time taken from the fact. The zero time never comes.
func Due[T any](label string, at func(T) time.Time) Cond[T] { return onTheClock(label, at, formDue) }

// Until is the opposite of [Due]: it holds while the clock is before the time. With [Accumulate] or
// [Collect] it makes a sliding window.
func Until[T any](label string, at func(T) time.Time) Cond[T] {
	return onTheClock(label, at, formUntil)
}

func onTheClock[T any](label string, at func(T) time.Time, form form) Cond[T] {
	typed := newCast[T]()
	return single[T](&condition{
		label: label, form: form, id: idOf(at), readsFact: true,
		timed: func(fact any, now time.Time, wake *time.Time) bool {
			deadline := at(typed.from(fact))
			if deadline.IsZero() {
				return form == formUntil
			}
			ahead := deadline.After(now)
			if ahead && (wake.IsZero() || deadline.Before(*wake)) {
				*wake = deadline
			}
			return ahead == (form == formUntil)
		},
	})
}

// Reads declares every changeable property that the condition reads, of any fact. A pattern whose
// conditions all declare theirs sleeps through a modify that names only other properties.
func (c Cond[T]) Reads(properties ...*Property) Cond[T] {
	return Cond[T]{declare(c.list, properties)}
}

func declare(conds []*condition, properties []*Property) (declared []*condition) {
	for _, original := range conds {
		cond := *original
		cond.declared, cond.reads, cond.parts = true, slices.Concat(cond.reads, properties), declare(cond.parts, properties)
		declared = append(declared, &cond)
	}
	return declared
}

// Watch always holds. It declares the properties that the rule's action reads; see [Cond.Reads].
func Watch[T any](properties ...*Property) Cond[T] {
	return single[T](&condition{readsFact: true, declared: true, reads: properties})
}
