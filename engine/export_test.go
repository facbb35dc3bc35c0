package engine

// Sweep unlinks what is idle, as a session does by itself after many changes.
func (s *Session) Sweep() { s.sweep() }

// Records counts the pooled records, timers and logical facts in use.
func (s *Session) Records() int {
	return s.handlePool.inUse() + s.entryPool.inUse() + s.bucketPool.inUse() + s.tuplePool.inUse() +
		s.groupPool.inUse() + s.supportPool.inUse() + len(s.timers) + len(s.beliefs)
}

func (a *arena[T]) inUse() int {
	used := (len(a.blocks)-1)*len(a.block) + a.used
	for record := a.free; record != nil; record = record.next {
		used--
	}
	return used
}

func (p *pool[T]) inUse() (made int) {
	for _, block := range p.blocks {
		made += len(block)
	}
	return made - len(p.free) - len(p.fresh)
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
