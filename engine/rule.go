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

	id          int32       // place in the rule base
	rank        int32       // place of its phase and salience on the agenda, from 0
	start       *node       // of its chain as it was stated
	path        []*node     // the root of its tree, and the branches that it takes
	whens       int         // how many facts a match has
	accumulates bool        // it has a Collect or an Accumulate outside any group
	needs       []*factType // without a fact of each of these the rule cannot match
	fault       error       // mistakes made while it was built
}

// tree numbers the tree that the rule is in, by the first of its rules.
func (r *rule) tree() int32 { return r.path[0].rule.id }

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
	return r.add(n).newChain()
}

// newChain gives a group node one more chain, and returns its builder.
func (n *node) newChain() *Rule {
	start := &node{op: opStart, rule: n.rule, prev: n.prev, owner: n}
	n.chains = append(n.chains, start)
	return &Rule{rule: n.rule, last: start}
}

func (r *rule) refuse(format string, args ...any) {
	r.fault = errors.Join(r.fault, fmt.Errorf("rule %q: %s", r.name, fmt.Sprintf(format, args...)))
}

// A Var stands for the fact that a pattern matched, or for the result of [Collect] or [Accumulate].
// It serves later conditions of its own rule or group, and the action.
type Var[T any] struct {
	node  *node
	typed cast[T]
}

func newVar[T any](n *node) Var[T] { return Var[T]{n, newCast[T]()} }

// Get returns the fact, for reading only.
func (v Var[T]) Get(f *Firing) T {
	fact := f.handle(v.node).fact
	if v.typed.pointer {
		return pointerIn[T](fact)
	}
	return v.typed.from(fact)
}

// Modify returns the fact for the action to change. With no properties any field may change, and the
// fact becomes the newest. With some, only those may change, and the fact keeps its age.
func (v Var[T]) Modify(f *Firing, changed ...*Property) T {
	h := f.factHandle(v.node)
	f.modify(h, changed)
	return v.typed.from(h.fact)
}

// Retract removes the fact.
func (v Var[T]) Retract(f *Firing) {
	f.session.retract(f.factHandle(v.node))
}
