package engine

// Sweep unlinks what is idle, as a session does by itself after many changes.
func (s *Session) Sweep() { s.sweep() }

// Records counts the pooled records, timers and logical facts in use.
func (s *Session) Records() int {
	return s.handlePool.inUse() + s.entryPool.live + s.bucketPool.live + s.tuplePool.live +
		s.groupPool.inUse() + s.supportPool.inUse() + len(s.timers) + len(s.beliefs)
}

// Linked counts the rules and the alpha memories that are linked.
func (s *Session) Linked() (rules, memories int) {
	for _, root := range s.roots {
		if root != nil {
			rules++
		}
	}
	for _, x := range s.indexes {
		if x != nil {
			memories++
		}
	}
	return rules, memories
}

// FoldFactor lets a test make keys that collide.
const FoldFactor = goldenRatio

// Shrink builds the network anew if no rule can fire, as a session does by itself after a peak.
func (s *Session) Shrink() (err error) {
	if s.agenda.top == nil {
		defer s.finish(&err)
		s.shrink()
	}
	return nil
}

// Tune sets when a fan and an ordering are used, so that a few rules and facts reach them. It returns the undoing.
func Tune(fan, misses int) (undo func()) {
	oldFan, oldMisses := narrowestFan, mostMisses
	narrowestFan, mostMisses = fan, misses
	return func() { narrowestFan, mostMisses = oldFan, oldMisses }
}
