package engine

// A group is the state of a group node for one tuple: a tree of tuples along the inner chain, whose
// complete matches are its members. It is evaluated in full, and kept up by every commit.
type group struct {
	root      *tuple
	members   int
	reduction reduction
	result    handle // of the reduction, as the child of the owner holds it
	entering  bool   // its first members are still being found
}

func (g *group) holds(n *node) bool {
	return n.op == opAccumulate || (g.members > 0) == (n.op == opExistsGroup)
}

func (s *Session) enterGroup(t *tuple, n *node) *tuple {
	g := s.groupPool.get()
	g.root, g.entering = s.tuplePool.get(), true
	g.root.node, g.root.parent, g.root.rule = n.inner, t, t.rule
	if n.op == opAccumulate {
		g.reduction = n.reducer.start()
	}
	t.group = g
	s.extend(g.root)
	g.entering = false

	child := s.passIf(t, n, g.holds(n))
	if n.op == opAccumulate && !child.takeResult() {
		s.discard(child)
		return nil
	}
	return child
}

// takeResult gives the child of an accumulation its value, if there is one.
func (t *tuple) takeResult() (ok bool) {
	g := t.parent.group
	t.fact = &g.result
	g.result.fact, ok = g.reduction.result()
	return ok
}

// groupOwner returns the tuple whose group t is in.
func (t *tuple) groupOwner() *tuple {
	for t.node.op != opStart {
		t = t.parent
	}
	return t.parent
}

func (s *Session) addMember(t *tuple) {
	owner := t.groupOwner()
	g := owner.group
	t.member = true
	g.members++
	if g.reduction != nil {
		g.reduction.add(t, t.factAt(t.node.owner.subject))
	}
	if !g.entering {
		s.agenda.unsettle(owner)
	}
}

func (s *Session) removeMember(t *tuple) {
	owner := t.groupOwner()
	g := owner.group
	g.members--
	if g.reduction != nil {
		s.blame = &t.node.rule.name
		g.reduction.remove(t)
	}
	s.agenda.unsettle(owner)
}
