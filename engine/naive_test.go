package engine_test

import (
	"cmp"
	"hash/maphash"
	"maps"
	"slices"
)

// naive is the oracle. It has no network: after every change it finds all matches again by nested
// loops, and compares them with those it had. It shares no code with the engine.
type naive struct {
	rules   []ruleSpec
	expiry  bool // a B expires at its time
	world   *world
	facts   []item // oldest first
	stamps  map[item]int
	stamp   int
	changes map[item]map[string]int
	logical map[item]bool
	matches map[uint64]*naiveMatch
	firing  *naiveMatch
	earlier map[item]int // the supports of the firing match before this firing
	touched []item       // by the change under way
	now     int
}

// A binding is a match of some lines. Its version changes whenever it must fire again.
type binding struct {
	vars    []any // an item or a result for each line that has a variable
	facts   []item
	version uint64

	choices [][]binding // for each exists, the matches that meet it
	members []item      // of its accumulations
	parts   []uint64    // the versions of its facts
	groups  []gathering // its accumulations
}

// A gathering is what an accumulation found, given the variables before it.
type gathering struct {
	lines   []*line
	before  binding
	members []binding
}

func (n *naive) hasLostAMember(g gathering) bool {
	now := n.solve(g.lines, g.before)
	return slices.ContainsFunc(g.members, func(was binding) bool {
		return !slices.ContainsFunc(now, func(b binding) bool { return b.version == was.version })
	})
}

type naiveMatch struct {
	binding
	rule     int
	fired    bool
	supports map[item]int // with the horizon of each
}

var hashSeed = maphash.MakeSeed()

func hash[A, B comparable](a A, b B) uint64 {
	return maphash.Comparable(hashSeed, [2]uint64{maphash.Comparable(hashSeed, a), maphash.Comparable(hashSeed, b)})
}

func (b binding) with(value any, version uint64) binding {
	b.vars = append(slices.Clip(b.vars), value)
	if fact, ok := value.(item); ok {
		b.facts, b.parts = append(slices.Clip(b.facts), fact), append(slices.Clip(b.parts), hash(len(b.vars), version))
	}
	b.version = hash(b.version, version)
	return b
}

func (n *naive) expired(fact item) bool {
	return n.expiry && fact.kind() == "B" && fact.fields().At != 0 && fact.fields().At <= n.now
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
	case "when", "expired":
		for _, fact := range n.facts {
			if n.expired(fact) == (l.op == "expired") && l.fits(fact, b.vars, n.now) {
				found = append(found, n.solve(rest, b.with(fact, n.version(fact, l)))...)
			}
		}
		return found
	case "not":
		holds = len(n.solve(l.group, inner)) == 0
	case "exists", "or":
		choice := n.solve(l.group, inner)
		if l.op == "or" {
			choice = append(choice, n.solve(l.must, inner)...)
		}
		holds, b.choices = len(choice) > 0, append(slices.Clip(b.choices), choice)
	case "forall":
		holds = !slices.ContainsFunc(n.solve(l.group, inner), func(each binding) bool { return len(n.solve(l.must, each)) == 0 })
	case "where":
		holds = l.conds[0].holds(b.vars[l.subject], b.vars, n.now)
	default:
		var members []item
		var versions uint64
		found := gathering{l.group, inner, n.solve(l.group, inner)}
		b.groups = append(slices.Clip(b.groups), found)
		for _, member := range found.members {
			members, versions = append(members, member.vars[l.subject].(item)), hash(versions, member.version)
			b.members = slices.Concat(b.members, member.facts)
		}
		var result int
		result, holds = reduce(l.op, members)
		b = b.with(result, versions)
	}
	if !holds {
		return nil
	}
	return n.solve(rest, b)
}

// version names a fact and counts the changes to it that concern a pattern.
func (n *naive) version(fact item, l *line) uint64 {
	changes := 0
	for property, count := range n.changes[fact] {
		if property == "" || l.reads["*"] || l.reads[property] {
			changes += count
		}
	}
	return hash(fact, changes)
}

func (n *naive) Insert(fact any) {
	if n.facts = append(n.facts, fact.(item)); n.changes[fact.(item)] == nil {
		n.changes[fact.(item)] = map[string]int{}
	}
	n.touch(fact.(item), "")
}

func (n *naive) Derive(fact item) item {
	at := slices.IndexFunc(n.facts, func(f item) bool { return n.logical[f] && *f.fields() == *fact.fields() })
	if at < 0 {
		at, n.logical[fact] = len(n.facts), true
		n.Insert(fact)
	}
	horizon, renewed := n.earlier[n.facts[at]]
	if !renewed {
		horizon = n.stamp
	}
	n.firing.supports[n.facts[at]] = horizon
	return n.facts[at]
}

func (n *naive) Retract(fact any) {
	if n.remove(fact.(item)) {
		n.touch(fact.(item), "")
	}
}

func (n *naive) remove(fact item) bool {
	before := len(n.facts)
	n.facts = slices.DeleteFunc(n.facts, func(f item) bool { return f == fact })
	return len(n.facts) < before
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
		if n.changes[fact]["renew"] == 1 && n.remove(fact) {
			n.stamp++
			n.facts, n.stamps[fact] = append(n.facts, fact), n.stamp
		}
		delete(n.changes[fact], "renew")
	}
	n.touched = nil
	for again := true; again; {
		n.rematch()
		kept, before := n.survivors(), len(n.facts)
		n.facts = slices.DeleteFunc(n.facts, func(f item) bool { return !kept[f] })
		again = len(n.facts) < before
	}
}

func (n *naive) rematch() {
	old := n.matches
	n.matches = map[uint64]*naiveMatch{}
	for rule, spec := range n.rules {
		for _, b := range n.solve(spec.lines, binding{}) {
			key, m := hash(rule, 0), &naiveMatch{binding: b, rule: rule}
			for _, fact := range b.facts {
				key = hash(key, fact)
			}
			if was := old[key]; was != nil {
				ownChange := spec.noLoop && n.firing != nil && n.firing.rule == rule
				m.fired, m.supports = was.fired && (was.version == m.version || ownChange), was.supports
				if len(m.supports) > 0 && (!slices.Equal(was.parts, m.parts) || slices.ContainsFunc(was.groups, n.hasLostAMember)) {
					for fact := range m.supports {
						m.supports[fact] = n.stamp
					}
				}
			}
			n.matches[key] = m
		}
	}
}

// order is the agenda's order as Fire documents it.
func (n *naive) order(a, b *naiveMatch) int {
	ages := func(m *naiveMatch) (ages []int) {
		if lines := n.rules[m.rule].lines; len(lines) == 0 || lines[0].op != "when" && lines[0].op != "expired" {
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

// fire stops after most firings, or when an action says so. It reports whether it stopped at the limit.
func (n *naive) fire(lastPhase, most, limit int) (fired int, limited bool) {
	for ; fired < most && n.world.stop == ""; fired++ {
		due := slices.DeleteFunc(slices.Collect(maps.Values(n.matches)), func(m *naiveMatch) bool {
			return m.fired || n.rules[m.rule].phase > lastPhase
		})
		if len(due) == 0 || fired == limit {
			return fired, len(due) > 0
		}
		m := slices.MinFunc(due, n.order)
		n.firing, n.earlier, m.fired, m.supports = m, m.supports, true, map[item]int{}
		if rule := &n.rules[m.rule]; rule.name == "expire" {
			n.Retract(m.facts[0])
		} else {
			n.world.act(rule, m.vars, n, n.touch)
		}
		n.commit()
		n.firing = nil
	}
	return fired, false
}
