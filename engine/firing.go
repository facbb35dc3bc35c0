package engine

import (
	"errors"
	"fmt"
	"time"
)

// A Firing is one run of a rule's action, and is valid only during it. The action's changes take effect
// together when it returns; the facts become newest in the order in which it first touched them.
// A misuse of a Firing panics, which [Session.Fire] reports as a [PanicError].
type Firing struct {
	session *Session
	match   *tuple
}

// Rule returns the name of the rule that is firing.
func (f *Firing) Rule() string { return f.match.node.rule.name }

// Now returns the session's clock.
func (f *Firing) Now() time.Time { return f.session.now }

// Facts returns the facts that the rule's When patterns matched, in their order.
func (f *Firing) Facts() []any {
	var facts []any
	for _, h := range f.match.handles() {
		facts = append(facts, h.fact)
	}
	return facts
}

// Insert adds a fact, as [Session.Insert] does.
func (f *Firing) Insert(fact any) {
	if err := f.live().insert(fact); err != nil {
		panic(err)
	}
}

// InsertLogical adds a fact that stays for as long as this match holds. If a logical fact that points to
// an equal value is there already, that one gains a support instead, and goes with its last support.
// [Derive] tells which of the two is in working memory.
//
// When a fact of the match is modified and the match still holds, the logical fact stays. The rule fires
// again, and keeps supporting only what it inserts again. Logical facts that support only each other
// go together. A logical fact cannot be modified.
func (f *Firing) InsertLogical(fact any) { f.insertLogical(fact) }

func (f *Firing) insertLogical(fact any) (survivor any) {
	survivor, err := f.live().insertLogical(fact, f.match)
	if err != nil {
		panic(err)
	}
	return survivor
}

// Modify announces that the action changes a fact that it has no variable for; see [Var.Modify].
func (f *Firing) Modify(fact any, changed ...*Property) {
	h := f.live().handles.find(fact)
	if h == nil || !h.present && !h.queued {
		panic(fmt.Errorf("modify %T: %w", fact, ErrUnknownFact))
	}
	f.modify(h, changed)
}

// Retract removes a fact. Retracting an absent fact does nothing.
func (f *Firing) Retract(fact any) {
	if h := f.live().handles.find(fact); h != nil && h.wanted {
		f.session.retract(h)
	}
}

// live returns the session, unless the Firing has been kept beyond its action.
func (f *Firing) live() *Session {
	if f.match == nil {
		panic(errFiringOver)
	}
	return f.session
}

func (f *Firing) modify(h *handle, changed []*Property) {
	if err := f.session.modify(h, changed); err != nil {
		panic(err)
	}
}

var (
	errForeignVar = errors.New("the variable is of another rule or of a group, or its action has returned")
	errFiringOver = errors.New("a Firing is used after its action has returned")
	errNotAFact   = errors.New("the result of Collect or Accumulate is no fact")
)

func (f *Firing) handle(n *node) *handle {
	if f.match == nil || n == nil || n.rule != f.match.node.rule || n.owner != nil {
		panic(errForeignVar)
	}
	return f.match.ancestorAt(n).fact
}

func (f *Firing) factHandle(n *node) *handle {
	h := f.handle(n)
	if n.op != opJoin {
		panic(errNotAFact)
	}
	return h
}
