package engine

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
	set(&s.blame, &t.node.rule.name)
	if t.entry != nil {
		s.advanceFrontier(t)
	}
	switch n := t.node; {
	case n.op == opJoin && !n.passes(t.fact.fact, t.parent), n.op == opAccumulate && !t.takeResult():
		s.discard(t)
		return false
	default:
		return true
	}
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

// step brings a tuple to the next node, and returns its best child there, if it has one.
func (s *Session) step(t *tuple) *tuple {
	switch n := t.node.next; n.op {
	case opJoin:
		s.wait(t, n)
		return s.join(t, n)
	case opNot, opExists:
		s.wait(t, n)
		set(&t.witness, findWitness(t, n))
		return s.passIf(t, n, (t.witness != nil) == (n.op == opExists))
	case opFilter:
		return s.passIf(t, n, n.passes(t.factAt(n.subject), t))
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
	set(&t.bucket, s.bucketFor(x, keyOf(n.leftWords, t)))
	waiters.push(&t.bucket.waiting, t)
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
	for e := t.bucket.newest; e != nil; e = e.older {
		if n.passes(e.fact.fact, t) {
			s.setFrontier(t, e.older)
			return s.newTuple(t, n, e.fact)
		}
	}
	return nil
}

// joinAll extends t with every fact that matches, oldest first, which is the order that Collect keeps.
func (s *Session) joinAll(t *tuple, n *node) {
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

// setFrontier schedules one candidate that stands for an entry and all that are older.
func (s *Session) setFrontier(parent *tuple, e *entry) {
	if e == nil {
		set(&parent.frontier, nil)
		return
	}
	t := s.newTuple(parent, parent.node.next, e.fact)
	set(&t.entry, e)
	set(&parent.frontier, t)
	s.agenda.schedule(t)
}

// advanceFrontier leaves a frontier standing for its own fact alone.
func (s *Session) advanceFrontier(t *tuple) {
	older := t.entry.older
	set(&t.entry, nil)
	s.setFrontier(t.parent, older)
}

// announce offers a fact to the tuples that wait where it has arrived. For a join that only makes a
// candidate: no test runs until the candidate's turn comes.
func (s *Session) announce(a arrival) {
	h := a.fact
	if a.bucket == nil {
		s.tellWatchers(h, a.changed)
		return
	}
	for t := a.bucket.waiting; t != nil; t = waiters.next(t) {
		switch n := t.node.next; {
		case n.reads&a.changed == 0:
		case n.op != opJoin:
			s.offerWitness(t, n, h)
		case t.frontier == nil || t.frontier.fact.stamp < h.stamp:
			s.agenda.schedule(s.newTuple(t, n, h))
		}
	}
}
