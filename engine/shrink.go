package engine

// Records point to each other and cannot move, so a few that are left can keep all the blocks of a peak
// alive. A session gives that memory back by building its network anew, as from a snapshot of itself.
// It does so only when no rule can fire and three quarters of its memory are idle, so the peak has paid for it.

// leastWorthFreeing is the size in bytes up to which a session keeps its memory.
const leastWorthFreeing = 2 << 20

// usage is the bytes of records that are in use, and that are held whether in use or not.
type usage struct{ live, held int }

func (u usage) plus(other usage) usage { return usage{u.live + other.live, u.held + other.held} }

func (s *Session) usage() usage {
	return s.handlePool.usage().plus(s.tuplePool.usage()).plus(s.bucketPool.usage()).plus(s.entryPool.usage()).
		plus(s.supportPool.usage())
}

// oversized also asks that a rebuild can do better than the last, which may itself have had a peak.
func (s *Session) oversized() bool {
	now := s.usage()
	return now.held > leastWorthFreeing && 4*now.live < now.held && (now.held > 2*s.rebuilt.held || 4*now.live < s.rebuilt.live)
}

func (s *Session) shrink() {
	old := s.handlesOf(everyOne, everyOne)
	saved := s.save(old, nil)
	s.start()
	observed := s.observed
	s.observed = false
	defer func() { s.observed = observed }()
	if err := s.restore(saved); err != nil {
		s.broken = err // a condition is not pure, or a fact has changed unannounced
		s.fail(err)
	}
	if s.checker != nil {
		s.checker.seen = rekey(s, s.checker.seen)
	}
	if s.explainer != nil {
		s.explainer.causes = rekey(s, s.explainer.causes)
	}
	s.rebuilt = s.usage()
}

// rekey moves what is known of each fact to the fact's new handle.
func rekey[V any](s *Session, old map[*handle]V) map[*handle]V {
	moved := make(map[*handle]V, len(old))
	for h, value := range old {
		moved[s.handles.find(h.fact)] = value
	}
	return moved
}
