package engine

// prefetcher is the scratch space of Prefetch.
type prefetcher struct {
	handles []*handle
	sum     uint64 // of what it has read, so that the compiler keeps the reads
}

// Prefetch is a hint that the facts are about to be matched or changed. It changes no result. A caller
// that knows its next few dozen events can make their cache misses overlap, which pays once a session
// has outgrown the processor's cache.
func (s *Session) Prefetch(facts ...any) {
	// Go has no instruction for this, so each loop reads what leads to the next. The reads within a loop
	// do not depend on each other, and the processor has many of them under way at once.
	handles, sum := s.prefetcher.handles[:0], uint64(0)
	for _, fact := range facts {
		if h := *s.handles.slot(fact); h != nil {
			handles = append(handles, h)
		}
	}
	for _, h := range handles {
		sum += h.stamp + bit(h.next != nil)
	}
	for _, h := range handles {
		if h.next != nil { // the fact may be second in its slot
			handles = append(handles, h.next)
		}
	}
	for _, h := range handles {
		sum += h.stamp
		if n := len(h.watchers); n > 0 {
			sum += bit(h.watchers[0].node == h.watchers[n/2].node) + bit(h.watchers[n-1].node == nil)
		}
	}
	for _, h := range handles {
		for _, w := range h.watchers[:min(len(h.watchers), mostPrefetchedWatchers)] {
			if w.node.op != opJoin || len(w.node.factTests) == 0 {
				sum += uint64(w.tuple.rule) + bit(w.tuple.witness != nil)
			}
		}
	}
	s.prefetcher = prefetcher{handles, sum}
}

const mostPrefetchedWatchers = 32

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
