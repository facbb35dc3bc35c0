package engine_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// naive is the oracle. It has no network: after every change it finds all matches again by nested
// loops, and compares them with those it had. It shares no code with the engine.
type naive struct {
	rules   []ruleSpec
	world   *world
	facts   []item // oldest first
	changes map[item]map[string]int
	logical map[item]bool
	matches map[string]*naiveMatch
	firing  *naiveMatch
	shaken  []item // have lost a support
	touched []item // by the change under way
	now     int
}

// A binding is a match of some lines. Its version changes whenever it must fire again.
type binding struct {
	vars    []any // an item or a result for each line that has a variable
	facts   []item
	version string
}

type naiveMatch struct {
	binding
	rule     int
	fired    bool
	supports []item
}

func (b binding) with(value any, version string) binding {
	b.vars = append(slices.Clip(b.vars), value)
	if fact, ok := value.(item); ok {
		b.facts = append(slices.Clip(b.facts), fact)
	}
	b.version += "(" + version + ")"
	return b
}

// solve returns every extension of b that satisfies the lines.
func (n *naive) solve(lines []*line, b binding) (found []binding) {
	if len(lines) == 0 {
		return []binding{b}
	}
	l, rest := lines[0], lines[1:]
	inner := binding{vars: b.vars}
	holds := false
	switch l.op {
	case "when":
		for _, fact := range n.facts {
			if l.fits(fact, b.vars, n.now) {
				found = append(found, n.solve(rest, b.with(fact, n.version(fact, l)))...)
			}
		}
		return found
	case "not", "exists":
		holds = (len(n.solve(l.group, inner)) > 0) == (l.op == "exists")
	case "forall":
		holds = !slices.ContainsFunc(n.solve(l.group, inner), func(each binding) bool { return len(n.solve(l.must, each)) == 0 })
	case "where":
		holds = l.conds[0].holds(b.vars[l.subject], b.vars, n.now)
	default:
		var members []item
		var versions []string
		for _, member := range n.solve(l.group, inner) {
			members, versions = append(members, member.vars[l.subject].(item)), append(versions, member.version)
		}
		var result int
		result, holds = reduce(l.op, members)
		b = b.with(result, fmt.Sprint(len(versions), versions))
	}
	if !holds {
		return nil
	}
	return n.solve(rest, b)
}

// version names a fact and counts the changes to it that concern a pattern.
func (n *naive) version(fact item, l *line) string {
	changes := 0
	for property, count := range n.changes[fact] {
		if property == "" || l.reads["*"] || l.reads[property] {
			changes += count
		}
	}
	return fmt.Sprintf("%p.%d", fact, changes)
}

func (n *naive) Insert(fact any) {
	n.facts, n.changes[fact.(item)] = append(n.facts, fact.(item)), map[string]int{}
	n.touch(fact.(item), "")
}

func (n *naive) InsertLogical(fact any) {
	at := slices.IndexFunc(n.facts, func(f item) bool { return n.logical[f] && *f.fields() == *fact.(item).fields() })
	if at < 0 {
		at, n.logical[fact.(item)] = len(n.facts), true
		n.Insert(fact)
	}
	n.firing.supports = append(n.firing.supports, n.facts[at])
}

func (n *naive) Retract(fact any) {
	n.facts = slices.DeleteFunc(n.facts, func(f item) bool { return f == fact })
}

// touch notes a change of one property, or with "" of the whole fact.
func (n *naive) touch(fact item, property string) {
	n.changes[fact][property]++
	if property == "" {
		n.changes[fact]["renew"] = 1
	}
	if !slices.Contains(n.touched, fact) {
		n.touched = append(n.touched, fact)
	}
}

// commit matches all rules afresh, and again for as long as that costs a logical fact its ground.
func (n *naive) commit() {
	for _, fact := range n.touched {
		if n.changes[fact]["renew"] == 1 && slices.Contains(n.facts, fact) {
			n.Retract(fact)
			n.facts = append(n.facts, fact)
		}
		delete(n.changes[fact], "renew")
	}
	n.touched = nil
	for again := true; again; {
		n.rematch()
		grounded, before := n.grounded(), len(n.facts)
		n.facts = slices.DeleteFunc(n.facts, func(f item) bool { return slices.Contains(n.shaken, f) && !grounded[f] })
		n.shaken, again = nil, len(n.facts) < before
	}
}

func (n *naive) rematch() {
	old := n.matches
	n.matches = map[string]*naiveMatch{}
	for rule, spec := range n.rules {
		for _, b := range n.solve(spec.lines, binding{}) {
			key, m := fmt.Sprint(rule), &naiveMatch{binding: b, rule: rule}
			for _, fact := range b.facts {
				key += fmt.Sprintf(" %p", fact)
			}
			if was := old[key]; was != nil {
				ownChange := spec.noLoop && n.firing != nil && n.firing.rule == rule
				m.fired, m.supports = was.fired && (was.version == m.version || ownChange), was.supports
				delete(old, key)
			}
			n.matches[key] = m
		}
	}
	for _, gone := range old {
		n.shaken = append(n.shaken, gone.supports...)
	}
}

// grounded finds the facts that are stated, or supported by a match of grounded facts.
func (n *naive) grounded() map[item]bool {
	grounded := map[item]bool{}
	for _, fact := range n.facts {
		grounded[fact] = !n.logical[fact]
	}
	for range len(n.logical) {
		for _, m := range n.matches {
			for _, fact := range m.supports {
				grounded[fact] = grounded[fact] || !slices.ContainsFunc(m.facts, func(f item) bool { return !grounded[f] })
			}
		}
	}
	return grounded
}

// order is the agenda's order as Fire documents it.
func (n *naive) order(a, b *naiveMatch) int {
	ages := func(m *naiveMatch) (ages []int) {
		if lines := n.rules[m.rule].lines; len(lines) == 0 || lines[0].op != "when" {
			ages = []int{-1}
		}
		for _, fact := range m.facts {
			ages = append(ages, slices.Index(n.facts, fact))
		}
		return ages
	}
	x, y := n.rules[a.rule], n.rules[b.rule]
	return cmp.Or(x.phase-y.phase, y.salience-x.salience, ages(b)[0]-ages(a)[0], a.rule-b.rule, slices.Compare(ages(b), ages(a)))
}

// fire reports whether it stopped at the limit.
func (n *naive) fire(lastPhase, limit int) (stopped bool) {
	for fired := 0; ; fired++ {
		due := slices.DeleteFunc(slices.Collect(maps.Values(n.matches)), func(m *naiveMatch) bool {
			return m.fired || n.rules[m.rule].phase > lastPhase
		})
		if len(due) == 0 || fired == limit {
			return len(due) > 0
		}
		m := slices.MinFunc(due, n.order)
		supported := m.supports
		n.firing, m.fired, m.supports = m, true, nil
		n.world.act(&n.rules[m.rule], m.vars, n, n.touch)
		n.shaken = slices.DeleteFunc(slices.Clone(supported), func(f item) bool { return slices.Contains(m.supports, f) })
		n.commit()
		n.firing = nil
	}
}
