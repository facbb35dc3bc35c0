package engine

import (
	"errors"
	"fmt"
)

// A Definition is something that [Compile] takes: a rule from [Define] or [Expiry], or a [Query].
type Definition interface {
	addTo(*RuleBase) error
}

// Define names a rule and describes it in a sentence. Compile calls build once, to state the rule's
// conditions in the order in which they are joined, and its action.
func Define(name, description string, build func(*Rule)) Definition {
	return ruleDefinition{name, description, build}
}

type ruleDefinition struct {
	name, description string
	build             func(*Rule)
}

// A Phase is a band of the agenda. No rule fires while a rule of a phase with a lower Order can.
// A rule that names no phase is in the zero Phase.
type Phase struct {
	Name  string `json:"name"`
	Order int    `json:"order"`
}

// A Rule is a rule under construction, or a group of conditions inside one.
type Rule struct {
	rule *rule
	last *node // the end of the chain that conditions are added to
}

// rule is a compiled rule. Sessions only read it.
type rule struct {
	name, description string
	phase             Phase
	salience          int
	noLoop            bool
	action            func(*Firing)

	id    int32 // place in the rule base
	rank  int32 // place of its phase and salience on the agenda, from 0
	start *node
	needs []*factType // without a fact of each of these the rule cannot match
	fault error       // mistakes made while it was built
}

// Then sets what the rule does for each match.
func (r *Rule) Then(action func(*Firing)) {
	if r.rule.action != nil {
		r.rule.refuse("Then is called twice")
	}
	r.rule.action = action
}

// Try is [Rule.Then] for an action that can fail. An error ends [Session.Fire] with an [ActionError].
// The match has fired all the same, and the changes that the action had made take effect.
func (r *Rule) Try(action func(*Firing) error) {
	if action == nil {
		return // Compile says that the rule has no action
	}
	r.Then(func(f *Firing) {
		if err := action(f); err != nil {
			f.session.fail(&ActionError{f.Rule(), err})
		}
	})
}

// Salience ranks the rule within its phase: higher fires first. The default is 0.
func (r *Rule) Salience(salience int) { r.rule.salience = salience }

// Phase puts the rule in a phase.
func (r *Rule) Phase(phase Phase) { r.rule.phase = phase }

// NoLoop keeps the rule's own changes from making it fire again for facts that it has already fired for.
func (r *Rule) NoLoop() { r.rule.noLoop = true }

func (r *Rule) add(n *node) *node {
	n.rule, n.prev, n.owner = r.rule, r.last, r.last.owner
	r.last.next, r.last = n, n
	return n
}

// group adds a node that owns a chain of its own, and returns the builder of that chain.
func (r *Rule) group(n *node) *Rule {
	r.add(n)
	n.inner = &node{op: opStart, rule: r.rule, prev: n.prev, owner: n}
	return &Rule{rule: r.rule, last: n.inner}
}

func (r *rule) refuse(format string, args ...any) {
	r.fault = errors.Join(r.fault, fmt.Errorf("rule %q: %s", r.name, fmt.Sprintf(format, args...)))
}

// A Var stands for the fact that a pattern matched, or for the result of [Collect] or [Accumulate].
// It serves later conditions of its own rule or group, and the action.
type Var[T any] struct {
	node *node
}

// Get returns the fact, for reading only.
func (v Var[T]) Get(f *Firing) T {
	return as[T](f.handle(v.node).fact)
}

// Modify returns the fact for the action to change. With no properties any field may change, and the
// fact becomes the newest. With some, only those may change, and the fact keeps its age.
func (v Var[T]) Modify(f *Firing, changed ...*Property) T {
	h := f.factHandle(v.node)
	f.modify(h, changed)
	return h.fact.(T)
}

// Retract removes the fact.
func (v Var[T]) Retract(f *Firing) {
	f.session.retract(f.factHandle(v.node))
}
