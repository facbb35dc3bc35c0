package engine

import "slices"

// nextMatch evaluates candidates in firing order until one completes a rule. It leaves alone those
// ranked after limit.
func (s *Session) nextMatch(limit int32) *tuple {
	for t := s.agenda.top; t != nil && t.rank <= limit; t = s.agenda.top {
		if s.admit(t) {
			if match := s.extend(t); match != nil {
				return match
			}
		}
	}
	return nil
}

// admit takes a candidate off the agenda and tests it. One that fails is discarded.
func (s *Session) admit(t *tuple) bool {
	s.agenda.remove(t)
	n := t.node
	set(&s.blame, &n.rule.name)
	if t.untested && !n.passes(t.fact.fact, t.parent) || n.op == opAccumulate && !t.takeResult() {
		if t.entry != nil { // rather than make a candidate of each fact that fails
			s.standAt(t.parent, s.seek(t.parent, n, t.entry.older), false)
		}
		s.discard(t)
		return false
	}
	t.untested = false
	if t.isFrontier() {
		if t.entry == nil && !s.findWayOn(t) {
			return false
		}
		s.advanceFrontier(t)
	}
	return true
}

// extend follows the best way on from an admitted tuple. It returns the match if that completes a rule.
func (s *Session) extend(t *tuple) *tuple {
	for t.node.next != nil {
		if t = s.step(t); t == nil {
			return nil
		}
	}
	if t.node.owner != nil {
		s.addMember(t)
		return nil
	}
	return t
}

// step brings a tuple to the next node, and returns its best child there, unless it has none or has
// left them all on the agenda.
func (s *Session) step(t *tuple) *tuple {
	switch n := t.node.next; n.op {
	case opJoin:
		s.wait(t, n)
		return s.join(t, n)
	case opNot, opExists:
		s.wait(t, n)
		set(&t.witness, findWitness(t, n, anyWitness))
		return s.passIf(t, n, (t.witness != nil) == (n.op == opExists))
	case opFilter:
		return s.passIf(t, n, n.passes(t.factAt(n.subject), t))
	case opFork:
		s.enterFork(t, n)
		return nil
	default:
		return s.enterGroup(t, n)
	}
}

func (s *Session) passIf(t *tuple, n *node, open bool) *tuple {
	if t.open = open; !open {
		return nil
	}
	return s.newTuple(t, n, nil)
}

// wait lists a tuple where the facts for its next pattern arrive.
func (s *Session) wait(t *tuple, n *node) {
	if n.target != nil {
		s.watch(t, n)
		return
	}
	x := s.indexes[n.memory.id]
	if x == nil {
		x = s.linkMemory(n.memory)
		set(&s.blame, &n.rule.name)
	}
	x.probed = true
	var k key
	if words := n.left.words; len(words) == 1 {
		k.first = words[0](t)
	} else {
		k = keyOf(words, t)
	}
	b := x.find(k)
	if b == nil {
		b = openBucket(s, x, k, &n.left, t)
	}
	set(&t.bucket, b)
	waiters.push(&b.waiting, t)
	if x.order != nil {
		x.order.waiters.add(t, b.key, n.bounds.spanOfTuple(t))
	}
}

// join returns the child of t with the newest fact that matches, and leaves the older facts to a
// frontier. In a group every match counts at once, so there it extends them all.
func (s *Session) join(t *tuple, n *node) *tuple {
	if t.target != nil {
		if n.matchesTarget(t) {
			return s.newTuple(t, n, t.target)
		}
		return nil
	}
	if n.owner != nil {
		s.joinAll(t, n)
		return nil
	}
	e := t.bucket.newest
	if e != nil && n.tests != nil {
		e = s.seek(t, n, e)
	}
	if e == nil {
		return nil
	}
	if e.older != nil {
		s.standAt(t, e.older, true)
	}
	return s.newTuple(t, n, e.fact)
}

// seek returns the first entry from e on whose fact matches. Where an ordering finds the rest faster, it
// makes candidates of them all, and returns nil.
func (s *Session) seek(t *tuple, n *node, e *entry) *entry {
	order := t.bucket.index.order
	for misses := 0; e != nil && !n.passes(e.fact.fact, t); e, misses = e.older, misses+1 {
		if order != nil && misses == mostMisses {
			order.eachInRange(t, n, func(h *handle) bool {
				if h.stamp < e.fact.stamp {
					s.propose(t, h, false)
				}
				return true
			})
			return nil
		}
	}
	return e
}

// joinAll extends t with every fact that matches, oldest first, which is the order that Collect keeps.
func (s *Session) joinAll(t *tuple, n *node) {
	if order := t.bucket.index.order; order != nil {
		var matches []*handle
		order.eachInRange(t, n, func(h *handle) bool {
			matches = append(matches, h)
			return true
		})
		slices.SortFunc(matches, compareStamps)
		for _, h := range matches {
			s.extend(s.newTuple(t, n, h))
		}
		return
	}
	e := t.bucket.newest
	for e != nil && e.older != nil {
		e = e.older
	}
	for ; e != nil; e = e.newer {
		if n.passes(e.fact.fact, t) {
			s.extend(s.newTuple(t, n, e.fact))
		}
	}
}

// standAt gives a tuple its frontier: one candidate that stands for an entry and all that are older.
func (s *Session) standAt(parent *tuple, e *entry, untested bool) {
	if e == nil {
		set(&parent.frontier, nil)
		return
	}
	t := s.propose(parent, e.fact, untested)
	set(&t.entry, e)
	set(&parent.frontier, t)
}

func (t *tuple) isFrontier() bool {
	return t.entry != nil || t.node.op == opBranch && t.parent.frontier == t
}

// advanceFrontier leaves a frontier standing for itself alone.
func (s *Session) advanceFrontier(t *tuple) {
	if t.entry == nil {
		s.offerBranch(t.parent, t.node.place+1)
		return
	}
	older := t.entry.older
	set(&t.entry, nil)
	s.standAt(t.parent, older, true)
}
