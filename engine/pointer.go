package engine

// A join by [Is] needs no index: the tuple waits at the handle of the one fact that it can match.

// A watcher is a tuple that waits at a handle. With the node at hand, a change of the fact runs the
// node's tests and leaves the tuple alone, out of the cache, unless they pass.
type watcher struct {
	node  *node
	tuple *tuple
}

func (s *Session) watch(t *tuple, n *node) {
	h := s.handleFor(n.target(t))
	set(&t.target, h)
	if h.watchers == nil {
		h.watchers = h.room[:0]
	}
	t.place = int32(len(h.watchers))
	h.watchers = append(h.watchers, watcher{n, t})
}

func (s *Session) stopWatching(t *tuple) {
	h := t.target
	last := h.watchers[len(h.watchers)-1]
	h.watchers[t.place], last.tuple.place = last, t.place
	h.watchers = h.watchers[:len(h.watchers)-1]
	s.releaseHandle(h)
}

// matchesTarget reports whether the fact that a tuple points to is there and fits the pattern.
func (n *node) matchesTarget(t *tuple) bool {
	h := t.target
	return h.present && n.fits(h) && n.passes(h.fact, t)
}

// fits does for a join by pointer what the alpha network does for the others.
func (n *node) fits(h *handle) bool {
	if n.target == nil {
		return true
	}
	return h.kind.is[n.typeID] && n.accepts(h.fact)
}

// tellWatchers offers a new or changed fact to the tuples that point to it.
func (s *Session) tellWatchers(h *handle, changed mask) {
	for _, w := range h.watchers {
		set(&s.blame, &w.node.rule.name)
		switch n := w.node; {
		case n.reads&changed == 0:
		case n.op != opJoin:
			s.offerWitness(w.tuple, n, h)
		case n.fits(h):
			s.propose(w.tuple, h, true)
		}
	}
}
