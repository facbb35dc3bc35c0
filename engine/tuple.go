package engine

import (
	"cmp"
	"slices"
)

// A tuple is a match of a rule's conditions up to one node: its parent's facts, and one more if the node
// is a join. Tuples form a tree for each rule. A tuple begins as a candidate on the agenda; once it
// is evaluated, it waits at the next node for facts to extend it.
type tuple struct {
	node   *node
	parent *tuple
	fact   *handle

	// Its place on the agenda.
	rank                 int32
	rule                 int32
	recency              uint64 // of the rule's first fact
	below, beside, above *tuple
	scheduled            bool

	open     bool // the guard or group after it lets it through
	member   bool // it is a complete match of a group
	fired    bool
	untested bool  // the tests of its join have yet to run
	depth    int32 // of its node
	place    int32 // among the watchers of its target

	child  *tuple
	links  [lists]link
	bucket *bucket // where it waits,
	target *handle // or for which fact

	frontier *tuple  // the child that stands for all the facts or branches not tried yet
	entry    *entry  // where a frontier stands in the bucket
	witness  *handle // a fact that satisfies the Not or Exists after it
	group    *group
	supports *support
}

// ancestorAt returns the tuple that bound a variable. Compile has made sure that there is one.
func (t *tuple) ancestorAt(n *node) *tuple {
	for depth := n.depth; t.depth != depth; {
		t = t.parent
	}
	return t
}

func (t *tuple) factAt(n *node) any { return t.ancestorAt(n).fact.fact }

// handles returns the facts that the tuple has matched, in the order of the rule.
func (t *tuple) handles() []*handle { return t.handlesAfter(nil) }

func (t *tuple) handlesAfter(ancestor *tuple) []*handle {
	var handles []*handle
	for ; t != ancestor; t = t.parent {
		if t.fact != nil && t.node.op != opAccumulate {
			handles = append(handles, t.fact)
		}
	}
	slices.Reverse(handles)
	return handles
}

// newTuple makes the child of a tuple at a node, with a fact if the node is a join.
func (s *Session) newTuple(parent *tuple, n *node, h *handle) *tuple {
	t := s.tuplePool.reuse()
	if t == nil {
		t = s.tuplePool.get()
	}
	t.rule, t.recency, t.depth = n.rule.id, parent.recency, n.depth
	set(&t.node, n)
	set(&t.parent, parent)
	siblings.push(&parent.child, t)
	if h != nil {
		set(&t.fact, h)
		ofFact.push(&h.tuples, t)
		if n.leads {
			t.recency = h.stamp
		}
	}
	return t
}

// withdraw removes a tuple whose parent stays.
func (s *Session) withdraw(t *tuple) {
	if t.isFrontier() {
		s.advanceFrontier(t)
	}
	s.discard(t)
}

// discard removes a tuple and all that was built on it. It follows links and reads no fact, so it
// does not matter how the facts have changed.
func (s *Session) discard(t *tuple) {
	for t.child != nil {
		s.discard(t.child)
	}
	if t.group != nil {
		t.group.reduction = nil // no use in keeping it up while its members go
		for t.group.root != nil {
			s.discard(t.group.root)
		}
		s.groupPool.put(t.group)
	}
	if t.member {
		s.removeMember(t)
	}
	if t.supports != nil || t.fired && t.node.rule == s.noLoop {
		s.orphan(t)
	}
	if t.scheduled {
		s.agenda.remove(t)
	}
	if t.bucket != nil {
		if t.node.next.bounds != (bounds{}) {
			t.bucket.index.order.waiters.remove(t)
		}
		waiters.remove(t)
		s.releaseBucket(t.bucket)
	} else if t.target != nil {
		s.stopWatching(t)
	}
	if ofFact.has(t) {
		ofFact.remove(t)
	}
	if siblings.has(t) {
		siblings.remove(t)
	}
	s.tuplePool.put(t)
}

// compareAge orders two tuples of one chain by the first fact in which they differ, older first.
func compareAge(a, b *tuple) int {
	for a.depth > b.depth {
		a = a.parent
	}
	for b.depth > a.depth {
		b = b.parent
	}
	if a == b {
		return 0
	}
	for a.parent != b.parent {
		a, b = a.parent, b.parent
	}
	return cmp.Compare(a.fact.stamp, b.fact.stamp)
}
