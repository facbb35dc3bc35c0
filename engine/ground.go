package engine

import "slices"

// What a match rests on: the fact of each When, some witness of each Exists, some member of each
// ExistsGroup and OrGroup, and the members of each Collect and Accumulate up to the support's horizon.
// An absence rests on nothing, and neither does a ForAll or an accumulation inside a group.

// ground reports whether all that a tuple rests on after an ancestor stands, and the highest level in it.
func (j *judge) ground(s *Session, sup *support, t, ancestor *tuple) (level uint64, ok bool) {
	for ok = true; t != ancestor; t = t.parent {
		partLevel, stands := uint64(0), true
		switch n := t.node; {
		case n.op == opJoin:
			partLevel, stands = j.stands(t.fact, sup)
		case n.op == opExists:
			partLevel, stands = j.groundWitness(s, sup, t.parent, n)
		case n.op == opExistsGroup && s.mayBeLogical(n):
			stands = !t.parent.group.root.eachMember(func(member *tuple) bool {
				partLevel, stands = j.ground(s, sup, member, t.parent)
				return !stands
			})
		case n.op == opAccumulate && n.owner == nil && !j.lenient && s.mayBeLogical(n):
			partLevel, stands = j.groundMembers(sup, t.parent)
		}
		level, ok = max(level, partLevel), ok && stands
	}
	return level, ok
}

// groundWitness looks for a witness that stands, and makes it the tuple's own: that is the one whose loss is noticed.
func (j *judge) groundWitness(s *Session, sup *support, t *tuple, n *node) (level uint64, ok bool) {
	if level, ok = j.stands(t.witness, sup); ok {
		return level, true
	}
	set(&s.blame, &n.rule.name)
	witness := findWitness(t, n, func(h *handle) bool {
		level, ok = j.stands(h, sup)
		return ok
	})
	if ok && !j.lenient {
		if level > t.witness.belief.level {
			s.doubt(t)
		}
		set(&t.witness, witness)
	}
	return level, ok
}

func (j *judge) groundMembers(sup *support, owner *tuple) (level uint64, ok bool) {
	ok = true
	owner.group.root.eachMember(func(member *tuple) bool {
		for t := member; t != owner; t = t.parent {
			if t.node.op == opJoin && t.fact.stamp <= sup.horizon {
				factLevel, stands := j.stands(t.fact, sup)
				level, ok = max(level, factLevel), ok && stands
			}
		}
		return true
	})
	j.counted = j.counted || !ok
	return level, ok
}

// mayBeLogical reports whether a group has a pattern for a type of which there have been logical facts.
func (s *Session) mayBeLogical(group *node) bool {
	return slices.ContainsFunc(group.innerTypes, func(typ *factType) bool { return s.typeUse[typ.id].logical })
}

// doubt makes suspects of the logical facts that may rest on a tuple, or on the node after it.
func (s *Session) doubt(t *tuple) {
	if !s.concluding[t.node.rule.tree()] {
		return
	}
	for t.node.owner != nil {
		if t = t.groupOwner(); t.node.next.op == opNotGroup {
			return
		}
	}
	s.doubtBelow(t)
}

func (s *Session) doubtBelow(t *tuple) {
	for sup := t.supports; sup != nil; sup = sup.next {
		s.judge.suspect(sup.belief)
	}
	for child := t.child; child != nil; child = siblings.next(child) {
		s.doubtBelow(child)
	}
}

// doubtDependants makes suspects of the logical facts that may rest on a fact.
func (s *Session) doubtDependants(h *handle) {
	for t := h.tuples; t != nil; t = ofFact.next(t) {
		s.doubt(t)
	}
	ifWitnessed := func(t *tuple) {
		if t.witness == h && t.node.next.op == opExists {
			s.doubt(t)
		}
	}
	for e := h.entries; e != nil; e = e.next {
		e.eachGuarded(ifWitnessed)
	}
	for _, w := range h.watchers {
		ifWitnessed(w.tuple)
	}
}
