package engine

// reach finds the match of a rule for given facts, evaluating just the candidates on the way to it out
// of their turn. A match that has yet to fire stays on the agenda. The network must be settled.
func (s *Session) reach(r *rule, facts []*handle) *tuple {
	t, path := s.roots[r.tree()], r.path[1:]
	for t != nil {
		n := t.node.next
		if t.scheduled { // and no frontier of a fork, which admit could move on
			if !s.admit(t) {
				return nil
			}
			if n == nil {
				s.agenda.schedule(t)
			} else if child := s.step(t); child != nil {
				s.agenda.schedule(child)
			}
		}
		switch {
		case n == nil && len(facts) == 0:
			return t
		case n == nil:
			return nil
		case n.op == opFork:
			t, path = s.childOn(t, path[0]), path[1:]
		case n.op != opJoin:
			t = t.child
		case len(facts) == 0 || !facts[0].present:
			return nil
		default:
			t, facts = s.childWith(t, facts[0]), facts[1:]
		}
	}
	return nil
}

func (s *Session) childWith(t *tuple, h *handle) *tuple {
	for t.frontier != nil && t.frontier.fact.stamp >= h.stamp {
		s.advanceFrontier(t.frontier)
	}
	// The child is in both lists, so the shorter one bounds the search.
	for a, b := t.child, h.tuples; a != nil && b != nil; a, b = siblings.next(a), ofFact.next(b) {
		if a.fact == h {
			return a
		}
		if b.parent == t {
			return b
		}
	}
	return nil
}
