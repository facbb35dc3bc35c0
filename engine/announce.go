package engine

// announce offers a fact to the tuples that wait where it has arrived.
func (s *Session) announce(a arrival) {
	if a.entry == nil {
		s.tellWatchers(a.fact, a.changed)
		return
	}
	if order := a.entry.bucket.index.order; order != nil {
		order.eachConcerned(a.entry, func(t *tuple) { s.offer(t, waiters.next(t), a) })
		return
	}
	for t := a.entry.bucket.waiting; t != nil; {
		t = s.offer(t, nil, a)
	}
}

// offer goes through waiting tuples up to end. It tests a pair before it makes a candidate of it, since
// most pairs of a wide join fail.
//
// That is before the pair's turn, by which an earlier rule may have removed a fact that the test cannot
// take. So a test that panics here is left for then, and offer returns the tuple to go on with.
func (s *Session) offer(t, end *tuple, a arrival) (rest *tuple) {
	h := a.fact
	defer func() {
		if t != end && t.node.next.op == opJoin && recover() != nil {
			s.propose(t, h, true)
			rest = waiters.next(t)
		}
	}()
	for ; t != end; t = waiters.next(t) {
		switch n := t.node.next; {
		case n.reads&a.changed == 0:
		case n.op != opJoin:
			s.offerWitness(t, n, h)
		case (t.frontier == nil || t.frontier.fact.stamp < h.stamp) && n.passes(h.fact, t):
			s.propose(t, h, false)
		}
	}
	return end
}

// propose makes a candidate of a waiting tuple and a fact.
func (s *Session) propose(parent *tuple, h *handle, untested bool) *tuple {
	t := s.newTuple(parent, parent.node.next, h)
	t.untested = untested
	s.agenda.schedule(t)
	return t
}
