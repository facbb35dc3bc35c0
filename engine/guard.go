package engine

// A Not or an Exists is a guard. A tuple that waits at one remembers a single witness, a fact that
// matches the pattern, and looks for another only when that one goes.

func anyWitness(*handle) bool { return true }

// findWitness returns a fact that matches and will do.
func findWitness(t *tuple, n *node, willDo func(*handle) bool) (witness *handle) {
	if t.target != nil {
		if n.matchesTarget(t) && willDo(t.target) {
			return t.target
		}
		return nil
	}
	if n.bounds != (bounds{}) {
		t.bucket.index.order.eachInRange(t, n, func(h *handle) bool {
			if willDo(h) {
				witness = h
			}
			return witness == nil
		})
		return witness
	}
	for e := t.bucket.newest; e != nil; e = e.older {
		if n.passes(e.fact.fact, t) && willDo(e.fact) {
			return e.fact
		}
	}
	return nil
}

// offerWitness tells a tuple at a guard of a fact that has arrived or changed.
func (s *Session) offerWitness(t *tuple, n *node, h *handle) {
	set(&s.blame, &n.rule.name)
	if t.witness != h && (t.witness != nil || t.scheduled) {
		return // it has another, or is about to look for one
	}
	switch matches := n.fits(h) && n.passes(h.fact, t); {
	case !matches:
		s.dismissWitness(t, h)
	case t.witness == nil:
		set(&t.witness, h)
		s.agenda.unsettle(t)
	case h.belief != nil:
		s.agenda.unsettle(t) // it may have been stated until now
	}
}

// dismissWitness tells a waiting tuple of a fact that has left, or no longer matches.
func (s *Session) dismissWitness(t *tuple, h *handle) {
	if t.witness == h {
		set(&t.witness, nil)
		s.agenda.unsettle(t)
	}
}

// settle completes the groups and decides the guards that a commit has disturbed. It runs when all the
// changes are in, so a blocker that is replaced in the same commit never opens a Not.
func (s *Session) settle() {
	for t := s.agenda.top; t != nil && t.rank < 0; t = s.agenda.top {
		if t.rank == t.node.rank {
			if s.admit(t) {
				s.extend(t)
			}
			continue
		}
		s.agenda.remove(t)
		s.decide(t, t.node.next)
	}
}

// decide opens or closes the guard or group n for a tuple.
func (s *Session) decide(t *tuple, n *node) {
	set(&s.blame, &n.rule.name)
	var open bool
	if t.group != nil {
		open = t.group.holds(n)
	} else {
		if t.witness == nil {
			t.witness = findWitness(t, n, anyWitness)
		}
		open = (t.witness != nil) == (n.op == opExists)
	}
	if open == t.open && n.op != opAccumulate {
		if open && (n.op == opExists && t.witness.belief != nil || n.op == opExistsGroup && t.group.shrunk && s.mayBeLogical(n)) {
			s.doubt(t) // it holds for another reason now, which may be a circle
		}
	} else {
		s.reopen(t, n, open)
	}
	if t.group != nil {
		t.group.shrunk = false
	}
}

func (s *Session) reopen(t *tuple, n *node, open bool) {
	if t.child != nil {
		s.regrouping = n.op == opAccumulate
		s.discard(t.child)
		s.regrouping = false
	}
	if child := s.passIf(t, n, open); child != nil {
		s.agenda.schedule(child)
	}
}
