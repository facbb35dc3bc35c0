package engine

import "slices"

// A search matches a rule by nested loops, with tuples of its own that the network never sees.
// The network cannot say why a fact does not match, since it keeps only those that do.
type search struct {
	session *Session
	byType  map[*factType][]*handle
	pinned  *node // the pattern that may match only fact
	fact    *handle
	nearest *Miss
}

// children returns the extensions of a tuple by the next node.
func (x *search) children(t *tuple, n *node) []*tuple {
	child := &tuple{node: n, parent: t}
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
	if n.inner == nil {
		var matches []*tuple
		for _, h := range x.candidates(t, n) {
			if _, failed := x.firstFailing(n, h.fact, t); failed == nil {
				matches = append(matches, &tuple{node: n, parent: t, fact: h})
			}
		}
		return matches
	}
	matches := []*tuple{{node: n.inner, parent: t}}
	for step := n.inner.next; step != nil; step = step.next {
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
			if (len(c.others) > 0 && c.word != nil) != joins {
				continue
			}
			if c.test != nil && !c.test(fact) || c.relation != nil && !c.relation(fact, left) ||
				c.deadline != nil && !c.holdsAt(c.deadline(fact), x.session.now) {
				return held, c
			}
			held++
		}
	}
	return held, nil
}
