package engine

// At a wide fork most branches find no fact for their first pattern. A tuple on each of them would only
// wait, so none is made: the branch is passed over, and the pattern's index remembers that. The first
// fact to arrive there makes up for it, and from then on the branch gets its tuples like any other.

type passing uint8

const (
	notPassedYet passing = iota
	passedOver
	neverPassedOver
)

// findWayOn moves the frontier at a fork past dead ends, for as long as it is the next in turn. It reports
// whether that leaves a tuple to extend now.
func (s *Session) findWayOn(t *tuple) bool {
	parent := t.parent
	branches := parent.node.next.branches
	for s.isDeadEnd(parent, t.node) {
		place := t.node.place + 1
		for place < len(branches) && s.linkedBehind[branches[place].gate] == 0 {
			place++
		}
		if place == len(branches) {
			set(&parent.frontier, nil)
			s.discard(t)
			return false
		}
		branch := branches[place]
		set(&t.node, branch)
		t.rule = branch.rule.id
		if top := s.agenda.top; branch.rank != t.rank || top != nil && before(top, t) {
			s.agenda.schedule(t)
			return false
		}
	}
	return true
}

func (s *Session) isDeadEnd(parent *tuple, branch *node) bool {
	n := branch.next
	if n == nil || n.memory == nil || n.op == opNot || s.passings[branch.gate] == neverPassedOver {
		return false
	}
	x := s.indexes[n.memory.id]
	if x == nil {
		return false
	}
	set(&s.blame, &n.rule.name)
	if b := x.find(keyOf(n.left.words, parent)); b != nil && b.newest != nil {
		return false
	}
	if s.passings[branch.gate] == notPassedYet {
		s.passings[branch.gate], x.passedOver = passedOver, append(x.passedOver, branch)
	}
	return true
}

// makeUp gives their tuples to the branches that were passed over at the indexes where facts have arrived.
func (s *Session) makeUp() {
	for _, branch := range s.owed {
		root := s.roots[branch.rule.tree()]
		s.passings[branch.gate] = notPassedYet
		if root == nil || root.child == nil || s.linkedBehind[branch.gate] == 0 {
			continue
		}
		s.passings[branch.gate] = neverPassedOver
		eachAtFork(root, branch.way, func(t *tuple) {
			if t.hasPassed(branch) && t.madeOn(branch) == nil {
				s.agenda.schedule(s.newTuple(t, branch, nil))
			}
		})
	}
	s.owed = s.owed[:0]
}
