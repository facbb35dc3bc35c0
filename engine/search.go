package engine

import (
	"slices"
	"time"
)

// A search matches a rule by nested loops, with tuples of its own that the network never sees.
// The network cannot say why a fact does not match, since it keeps only those that do.
type search struct {
	session *Session
	byType  map[*factType][]*handle
	pinned  *node // the pattern that may match only fact
	fact    *handle
	nearest *Miss
}

// trial makes a child that the network knows nothing of.
func (t *tuple) trial(n *node, h *handle) *tuple {
	return &tuple{node: n, parent: t, fact: h, depth: n.depth}
}

// children returns the extensions of a tuple by the next node.
func (x *search) children(t *tuple, n *node) []*tuple {
	child := t.trial(n, nil)
	var holds bool
	switch n.op {
	case opJoin:
		return x.members(t, n)
	case opFilter:
		_, failed := x.firstFailing(n, t.factAt(n.subject), t)
		holds = failed == nil
	case opAccumulate:
		reduction := n.reducer.start()
		for _, member := range x.members(t, n) {
			reduction.add(member, member.factAt(n.subject))
		}
		child.fact = &handle{}
		child.fact.fact, holds = reduction.result()
	default:
		holds = (len(x.members(t, n)) > 0) == (n.op == opExists || n.op == opExistsGroup)
	}
	if !holds {
		return nil
	}
	return []*tuple{child}
}

// members returns the matches of a pattern or a group, newest first.
func (x *search) members(t *tuple, n *node) []*tuple {
	if n.chains == nil {
		var matches []*tuple
		for _, h := range x.candidates(t, n) {
			if _, failed := x.firstFailing(n, h.fact, t); failed == nil {
				matches = append(matches, t.trial(n, h))
			}
		}
		return matches
	}
	var matches []*tuple
	for _, start := range n.chains {
		matches = append(matches, x.matches(t, start)...)
	}
	return matches
}

// matches returns the joint matches of one chain of a group.
func (x *search) matches(t *tuple, start *node) []*tuple {
	matches := []*tuple{t.trial(start, nil)}
	for step := start.next; step != nil; step = step.next {
		var extended []*tuple
		for _, partial := range matches {
			extended = append(extended, x.children(partial, step)...)
		}
		matches = extended
	}
	return matches
}

// candidates returns the facts to try for a pattern, newest first.
func (x *search) candidates(t *tuple, n *node) []*handle {
	if n == x.pinned {
		return []*handle{x.fact}
	}
	if n.target != nil {
		if h := x.session.handles.find(n.target(t)); h != nil && h.present && h.kind.is[n.typ.id] {
			return []*handle{h}
		}
		return nil
	}
	handles, ok := x.byType[n.typ]
	if !ok {
		handles = x.session.handlesOf(n.typ.includes, everyOne)
		slices.Reverse(handles)
		x.byType[n.typ] = handles
	}
	return handles
}

// firstFailing returns the first of a pattern's conditions that a fact fails, and how many it passed.
// Joins come first, so that the nearest fact is one that belongs to the match.
func (x *search) firstFailing(n *node, fact any, left *tuple) (held int, failed *condition) {
	for _, joins := range []bool{true, false} {
		for _, c := range n.conds {
			if (len(c.others) > 0 && c.key.word != nil) != joins {
				continue
			}
			if !c.holds(fact, left, x.session.now, new(time.Time)) {
				return held, c
			}
			held++
		}
	}
	return held, nil
}
