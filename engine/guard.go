package engine

// A Not or an Exists is a guard. A tuple that waits at one remembers a single witness, a fact that
// matches the pattern, and looks for another only when that one goes.

func findWitness(t *tuple, n *node) *handle {
	if t.target != nil {
		if n.matchesTarget(t) {
			return t.target
		}
		return nil
	}
	for e := t.bucket.newest; e != nil; e = e.older {
		if n.passes(e.fact.fact, t) {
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
			t.witness = findWitness(t, n)
		}
		open = (t.witness != nil) == (n.op == opExists)
	}
	if open == t.open && n.op != opAccumulate {
		return
	}
	if t.child != nil {
		s.discard(t.child)
	}
	if child := s.passIf(t, n, open); child != nil {
		s.agenda.schedule(child)
	}
}
