package engine

import "slices"

// A session pays only for the part of the network that is in use. A rule is unlinked while a type that
// it needs has no facts, and an alpha memory while no tuple looks into it. Linking costs a pass over
// the facts, so unlinking waits for a sweep, and sweeps are far enough apart to pay for that pass.

// sweepInterval is the number of changes between sweeps: at least this, and this for each fact.
const (
	minSweepInterval     = 1 << 14
	sweepIntervalPerFact = 16
)

// noticeKind is called for the first fact of a kind since the last sweep.
func (s *Session) noticeKind(k *kind) {
	k.noticed = true
	for _, typ := range k.types {
		use := &s.typeUse[typ.id]
		use.seen = true
		if len(use.sleepers) > 0 {
			s.waking = append(s.waking, use.sleepers...)
			use.sleepers = use.sleepers[:0]
		}
	}
}

// typeUse is what a session knows of a pattern type.
type typeUse struct {
	seen     bool    // it has had a fact since the last sweep
	logical  bool    // it has had a logical fact
	sleepers []*rule // unlinked rules that wait for one
}

func (s *Session) wakeRules() {
	for _, r := range s.waking {
		if !s.sleeps(r) {
			s.linkRule(r)
		}
	}
	s.waking = s.waking[:0]
}

// sleeps makes a rule wait for a type that it needs and lacks, if there is one.
func (s *Session) sleeps(r *rule) bool {
	for _, typ := range r.needs {
		if use := &s.typeUse[typ.id]; !use.seen {
			use.sleepers = append(use.sleepers, r)
			return true
		}
	}
	return false
}

// turnGates counts a rule in or out on its path, and returns the first gate that this opens or closes.
func (s *Session) turnGates(r *rule, change int32) (first *node) {
	s.linked[r.id] = change > 0
	for _, n := range slices.Backward(r.path) {
		before := s.linkedBehind[n.gate]
		if s.linkedBehind[n.gate] += change; before == 0 || before+change == 0 {
			first = n
		}
	}
	return first
}

func (s *Session) linkRule(r *rule) {
	if gate := s.turnGates(r, +1); gate.op == opBranch {
		s.openBranch(gate)
	} else {
		s.plant(gate)
	}
}

func (s *Session) unlinkRule(r *rule) {
	if gate := s.turnGates(r, -1); gate.op == opBranch {
		s.closeBranch(gate)
	} else {
		s.discard(s.roots[r.tree()])
		s.roots[r.tree()] = nil
	}
}

// plant starts the tuples of a tree.
func (s *Session) plant(start *node) {
	root := s.tuplePool.get()
	root.node, root.rule = start, start.rule.id
	s.roots[root.rule] = root
	first := start.next
	if first == nil || !first.leads {
		s.agenda.schedule(root)
		return
	}
	s.wait(root, first)
	for e := root.bucket.newest; e != nil; e = e.older {
		s.propose(root, e.fact, first.tests != nil)
	}
	if !first.memory.stores && s.size > 0 {
		for _, h := range s.factsFor(first.memory) {
			s.agenda.schedule(s.newTuple(root, first, h))
		}
	}
}

// linkMemory builds the index of a memory from the facts at hand.
func (s *Session) linkMemory(m *memory) *index {
	x := newIndex(m)
	s.indexes[m.id] = x
	s.replanFor(m.typ)
	if m.stores && s.size > 0 {
		for _, h := range s.factsFor(m) {
			s.newEntry(h, x, keyOf(m.key.words, h.fact), h.entryFor(m))
		}
	}
	return x
}

// factsFor returns the facts that pass the tests of a memory, oldest first.
func (s *Session) factsFor(m *memory) []*handle {
	s.blame = &m.user
	return s.handlesOf(m.typ.includes, func(h *handle) bool {
		return !slices.ContainsFunc(m.path, func(a *alphaNode) bool { return !a.cond.holds(h.fact, nil, s.now, &s.wake) })
	})
}

// entryFor returns the place in the fact's list where its entry for a memory is, or belongs.
func (h *handle) entryFor(m *memory) **entry {
	at := &h.entries
	for *at != nil && (*at).memory < m.id {
		at = &(*at).next
	}
	return at
}

func (s *Session) replanFor(typ *factType) {
	for _, k := range s.kinds {
		if typ.includes(k) {
			s.replan(k)
		}
	}
}

// sweep unlinks the rules and memories that have been idle since the last sweep.
func (s *Session) sweep() {
	s.untilSweep = max(minSweepInterval, sweepIntervalPerFact*s.size)
	for _, r := range s.base.rules {
		if s.linked[r.id] && s.sleeps(r) {
			s.unlinkRule(r)
		}
	}
	for _, x := range s.indexes {
		if x == nil {
			continue
		}
		if !x.probed && !x.memory.pinned && len(x.passedOver) == 0 && !x.awaited() {
			s.unlinkMemory(x)
		}
		x.probed = false
	}
	for i := range s.typeUse {
		s.typeUse[i].seen = false
	}
	for _, k := range s.kinds {
		if k.noticed = false; len(k.facts) > 0 {
			s.noticeKind(k)
		}
	}
}

func (x *index) awaited() bool {
	for _, b := range x.slots {
		for ; b != nil; b = b.next {
			if b.waiting != nil {
				return true
			}
		}
	}
	return false
}

func (s *Session) unlinkMemory(x *index) {
	for i := range x.slots {
		for x.slots[i] != nil {
			s.unfile(x.slots[i].newest.fact.entryFor(x.memory))
		}
	}
	s.indexes[x.memory.id] = nil
	s.replanFor(x.memory.typ)
}
