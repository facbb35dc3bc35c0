package engine

import "time"

// Reset makes the session as it was when new: no facts, no firings, the clock at zero, and no longer
// broken by a panic. The options stay, and the listener hears nothing.
//
// It keeps the session's memory and what it has learnt of the types, so a Reset costs far less than
// [RuleBase.NewSession], and so does filling the session again by Insert or [Session.Restore].
func (s *Session) Reset() error {
	if s.busy || s.batching {
		return s.ready()
	}
	s.now, s.stopped, s.halted = time.Time{}, false, false
	clear(s.firings)
	if s.checker != nil {
		s.checker = newChecker(s.base)
	}
	if s.explainer != nil {
		clear(s.explainer.causes)
	}
	if s.broken != nil {
		s.broken = nil
		s.start()
	} else {
		s.empty()
	}
	return nil
}

// start gives the session a new network, with no facts and no more linked than must be.
func (s *Session) start() {
	b := s.base
	s.network = network{
		handles:      newHandleTable(),
		kindsByWord:  map[uint64]*kind{},
		beliefs:      map[beliefKey]*belief{},
		linked:       make([]bool, len(b.rules)),
		linkedBehind: make([]int32, b.gates),
		passings:     make([]passing, b.gates),
		concluding:   make([]bool, len(b.rules)),
		indexes:      make([]*index, len(b.memories)),
		roots:        make([]*tuple, len(b.rules)),
		typeUse:      make([]typeUse, len(b.types)),
		untilSweep:   minSweepInterval,
	}
	s.entryPool.session, s.bucketPool.session, s.tuplePool.session = s, s, s
	for _, m := range b.memories {
		if m.pinned {
			s.linkMemory(m)
		}
	}
	s.waking = append(s.waking, b.rules...)
	s.wakeRules()
}

// empty drops all records at once. What was linked stays so.
func (s *Session) empty() {
	s.size, s.stamp, s.timers, s.agenda = 0, 0, s.timers[:0], agenda{}
	clear(s.handles.slots)
	s.handles.size = 0
	clear(s.beliefs)
	s.judge = judge{suspects: s.judge.suspects[:0], work: s.judge.work, decided: s.judge.decided}
	for _, k := range s.kinds {
		k.facts = k.facts[:0]
	}
	for _, x := range s.indexes {
		if x != nil && x.size > 0 {
			x.empty()
		}
	}
	s.handlePool.rewind(func(h *handle) { *h = handle{watchers: h.watchers[:0]} })
	s.groupPool.rewind(zero)
	s.supportPool.rewind(zero)
	s.entryPool.rewind()
	s.bucketPool.rewind()
	s.tuplePool.rewind()
	for id, root := range s.roots {
		if root != nil {
			s.plant(s.base.rules[id].path[0])
		}
	}
}
