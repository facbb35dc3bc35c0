package engine

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// A RuleBase is a compiled set of rules. It never changes, and serves any number of sessions on any
// number of goroutines.
type RuleBase struct {
	rules      []*rule
	byName     map[string]*rule
	types      []*factType
	memories   []*memory
	properties []*Property
	queries    map[*query]*memory
	gates      int
}

// Compile builds the network for rules and queries. Their order breaks ties on the agenda.
// The error lists every mistake that it found.
func Compile(definitions ...Definition) (*RuleBase, error) {
	b := &RuleBase{byName: map[string]*rule{}, queries: map[*query]*memory{}}
	var faults []error
	for _, definition := range definitions {
		faults = append(faults, definition.addTo(b))
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	b.rankRules()
	b.plantTrees()
	for _, typ := range b.types {
		b.numberMemories(typ.alpha)
	}
	return b, nil
}

func (d ruleDefinition) addTo(b *RuleBase) error {
	r := &rule{name: d.name, description: d.description, id: int32(len(b.rules))}
	r.start = &node{op: opStart, rule: r}
	if d.name == "" || b.byName[d.name] != nil {
		r.refuse("every rule needs a name of its own")
	}
	b.rules, b.byName[d.name] = append(b.rules, r), r
	d.build(&Rule{rule: r, last: r.start})
	if r.action == nil {
		r.refuse("it has no action: call Then")
	}
	r.start.walk(checkNode)
	if r.fault == nil {
		b.compile(r)
	}
	return r.fault
}

// checkNode refuses what the Go compiler lets through.
func checkNode(n *node) {
	const outOfScope = "uses a variable that is not before it in this rule, or that ended with its group"
	if n.isPattern() {
		if err := checkFactType(n.goType); err != nil {
			n.rule.refuse("%v", err)
		}
	}
	eachPart(n.conds, func(c *condition) {
		if c.mistake != "" {
			n.rule.refuse("condition %q %s", c.label, c.mistake)
		}
		if c.pointerType != nil && checkFactType(c.pointerType) != nil {
			n.rule.refuse("condition %q gives a %v, which cannot point to a fact: compare values with Equal", c.label, c.pointerType)
		}
		for _, other := range c.others {
			if c.parts == nil && !n.prev.sees(other) {
				n.rule.refuse("condition %q %s", c.label, outOfScope)
			}
		}
	})
	switch {
	case n.or && n.chains == nil, slices.ContainsFunc(n.chains, func(start *node) bool { return start.next == nil }):
		n.rule.refuse("group %q has no conditions", n.label)
	case n.op == opFilter && !n.prev.sees(n.subject):
		n.rule.refuse("Where %s", outOfScope)
	case n.op == opFilter && n.timed():
		n.rule.refuse("Due and Until apply to facts, not to the result of Collect or Accumulate")
	case n.op == opAccumulate && n.reducer.start == nil:
		n.rule.refuse("Accumulate has no reducer")
	case n.op == opAccumulate && !n.chains[0].last().sees(n.subject):
		n.rule.refuse("group %q %s", n.label, outOfScope)
	}
}

func checkFactType(t reflect.Type) error {
	if t.Kind() != reflect.Pointer && t.Kind() != reflect.Interface {
		return fmt.Errorf("a pattern on %v can never match, since facts are pointers: use *%[1]v", t)
	}
	if t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Interface {
		return fmt.Errorf("a pattern on %v, a pointer to an interface, can never match: use %v", t, t.Elem())
	}
	return nil
}

func (b *RuleBase) typeFor(t reflect.Type) *factType {
	for _, typ := range b.types {
		if typ.goType == t && typ.expires == nil {
			return typ
		}
	}
	return b.newType(t)
}

func (b *RuleBase) newType(t reflect.Type) *factType {
	typ := &factType{id: len(b.types), goType: t, alpha: &alphaNode{}}
	b.types = append(b.types, typ)
	return typ
}

// rankRules numbers the pairs of phase and salience in firing order.
func (b *RuleBase) rankRules() {
	order := func(x, y *rule) int {
		return cmp.Or(cmp.Compare(x.phase.Order, y.phase.Order), cmp.Compare(y.salience, x.salience))
	}
	ranks := slices.SortedFunc(slices.Values(b.rules), order)
	for _, r := range b.rules {
		rank, _ := slices.BinarySearchFunc(ranks, r, order)
		r.rank = int32(rank)
		rankChain(r.start, 0, 0)
	}
}

// rankChain places a chain's work on the agenda. What a commit must finish has a negative rank, ahead
// of every rule: the inner chains before the outer, so that a group is complete when it is judged,
// and each chain from its start, so that nothing is built under a tuple that is about to go.
func rankChain(start *node, nesting, depth int32) {
	const chainSpan = 1 << 16
	rank := -(nesting + 1) * chainSpan
	for n := start; n != nil; n, rank, depth = n.next, rank+2, depth+3 {
		n.settleRank, n.rank, n.depth = rank, rank+1, depth
		if nesting == 0 {
			n.rank = n.rule.rank
		}
		for _, inner := range n.chains {
			rankChain(inner, nesting+1, depth)
		}
	}
}
