package engine

// At a fork, a tuple gets a child for each open branch. They come in firing order and one at a time: the
// tuple's frontier is the first that has not had its turn, and stands for the later ones.

func (s *Session) enterFork(t *tuple, fork *node) {
	if fork.selector == nil {
		s.offerBranch(t, 0)
		return
	}
	fork.selector.each(t.fact.fact, func(branch *node) bool {
		if s.linkedBehind[branch.gate] > 0 {
			s.agenda.schedule(s.newTuple(t, branch, nil))
		}
		return true
	})
}

// offerBranch moves a tuple's frontier to the first open branch at or after a place.
func (s *Session) offerBranch(t *tuple, from int) {
	for _, branch := range t.node.next.branches[from:] {
		if s.linkedBehind[branch.gate] > 0 {
			set(&t.frontier, s.newTuple(t, branch, nil))
			s.agenda.schedule(t.frontier)
			return
		}
	}
	set(&t.frontier, nil)
}

// childOn returns the child of a tuple at a fork on one of the branches, if it has one.
func (s *Session) childOn(t *tuple, branch *node) *tuple {
	for t.frontier != nil && t.frontier.node.place <= branch.place {
		s.advanceFrontier(t.frontier)
	}
	return t.madeOn(branch)
}

func (t *tuple) hasPassed(branch *node) bool {
	return t.frontier == nil || t.frontier.node.place > branch.place
}

func (t *tuple) madeOn(branch *node) *tuple {
	child := t.child
	for child != nil && child.node != branch {
		child = siblings.next(child)
	}
	return child
}

// eachAtFork visits the evaluated tuples under t that stand before the last branch of a path.
func eachAtFork(t *tuple, path []*node, visit func(*tuple)) {
	switch {
	case t == nil || t.scheduled && t.rank >= 0:
	case t.node.next.op != opFork:
		for child := t.child; child != nil; child = siblings.next(child) {
			eachAtFork(child, path, visit)
		}
	case len(path) > 1:
		eachAtFork(t.madeOn(path[0]), path[1:], visit)
	default:
		visit(t)
	}
}

// openBranch gives a branch to the tuples that have passed it while it was closed.
func (s *Session) openBranch(branch *node) {
	set(&s.blame, &branch.rule.name)
	eachAtFork(s.roots[branch.rule.tree()], branch.way, func(t *tuple) {
		if t.hasPassed(branch) && (t.node.next.selector == nil || branch.accepts(t.fact.fact)) {
			s.agenda.schedule(s.newTuple(t, branch, nil))
		}
	})
}

func (s *Session) closeBranch(branch *node) {
	eachAtFork(s.roots[branch.rule.tree()], branch.way, func(t *tuple) {
		if child := t.madeOn(branch); child != nil {
			s.withdraw(child)
		}
	})
}
