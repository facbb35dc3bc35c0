package engine

// A group is the state of a group node for one tuple: a tree of tuples along the inner chain, whose
// complete matches are its members. It is evaluated in full, and kept up by every commit.
type group struct {
	root      *tuple // of one of its chains; those of the others are its siblings
	members   int
	reduction reduction
	result    handle // of the reduction, as the child of the owner holds it
	entering  bool   // its first members are still being found
	shrunk    bool   // it has lost a member since its owner was last decided
}

func (g *group) holds(n *node) bool {
	return n.op == opAccumulate || (g.members > 0) == (n.op == opExistsGroup)
}

func (s *Session) enterGroup(t *tuple, n *node) *tuple {
	g := s.groupPool.get()
	g.entering = true
	if n.op == opAccumulate {
		g.reduction = n.reducer.start()
	}
	t.group = g
	for _, start := range n.chains {
		root := s.tuplePool.get()
		root.node, root.parent, root.rule, root.depth = start, t, t.rule, start.depth
		siblings.push(&g.root, root)
		s.extend(root)
	}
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
	g.shrunk = true
	if g.reduction != nil {
		s.blame = &t.node.rule.name
		g.reduction.remove(t)
	}
	s.agenda.unsettle(owner)
}

// eachMember visits the members at and under a tuple and its further siblings, for as long as visit says to go on.
func (t *tuple) eachMember(visit func(*tuple) bool) bool {
	for ; t != nil; t = siblings.next(t) {
		if t.member && !visit(t) || !t.child.eachMember(visit) {
			return false
		}
	}
	return true
}
