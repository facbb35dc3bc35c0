package engine

// Sweep unlinks what is idle, as a session does by itself after many changes.
func (s *Session) Sweep() { s.sweep() }

// Records counts the handles, entries, buckets, tuples and timers in use.
func (s *Session) Records() int {
	return s.handlePool.used() + s.entryPool.used() + s.bucketPool.used() + s.tuplePool.used() + len(s.timers) + len(s.beliefs)
}

func (p *pool[T]) used() int { return p.made - len(p.free) }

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
