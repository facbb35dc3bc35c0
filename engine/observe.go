package engine

// A Listener hears what happens in a session. Any of its functions may be nil. They may read the
// session, but not change it.
type Listener struct {
	Inserted  func(fact any)
	Modified  func(fact any)
	Retracted func(fact any)
	// Firing is called before each action.
	Firing func(*Firing)
}

// listenerName stands in a [PanicError] where the name of a rule would.
const listenerName = "(listener)"

// SetListener replaces the listener. Nil removes it.
func (s *Session) SetListener(listener *Listener) {
	s.options.Listener = listener
	s.noteObservers()
}

// noteObservers sums up the optional parts in one flag, which is all that they cost while absent.
func (s *Session) noteObservers() {
	s.observed = s.options.Listener != nil || s.checker != nil || s.explainer != nil
}

// observeStart is called when Fire begins.
func (s *Session) observeStart() {
	if s.checker != nil {
		s.checker.checkAll(s, false)
	}
	if s.explainer != nil {
		s.explainer.step++
	}
}

// observeEnd is called when Fire has emptied the agenda.
func (s *Session) observeEnd() {
	if s.checker != nil {
		s.checker.checkAll(s, true)
	}
}

// survive is deferred around a listener, whose panic is reported and harms nothing.
func (s *Session) survive() {
	if value := recover(); value != nil {
		s.fail(newPanicError(listenerName, value))
	}
}

// observeFiring is called before an action, and reports whether that may run.
func (s *Session) observeFiring() (ok bool) {
	defer s.survive()
	if s.explainer != nil {
		s.explainer.current = s.explain(s.firing.match)
	}
	if l := s.options.Listener; l != nil && l.Firing != nil {
		firings := &s.firings[s.firing.match.node.rule.id]
		*firings++ // the listener sees this firing counted
		defer func() { *firings-- }()
		l.Firing(&s.firing)
	}
	return true
}

// observeAction is called after an action, before its changes are committed.
func (s *Session) observeAction() {
	if s.checker != nil {
		s.checker.checkFiring(s.firing.match)
	}
}

// observeChanges is called before each round of a commit.
func (s *Session) observeChanges() {
	for _, h := range s.changes {
		if h.changed == 0 {
			continue // only its timer has run out
		}
		if s.checker != nil {
			s.checker.noteChange(h)
		}
		if s.explainer != nil {
			s.explainer.noteChange(h)
		}
		if l := s.options.Listener; l != nil {
			s.tell(l, h)
		}
	}
	if s.checker != nil {
		s.checker.acting = ""
	}
	if s.explainer != nil {
		s.explainer.current = nil
	}
}

func (s *Session) tell(l *Listener, h *handle) {
	defer s.survive()
	var hear func(any)
	switch {
	case h.wanted && h.present:
		hear = l.Modified
	case h.wanted:
		hear = l.Inserted
	case h.present:
		hear = l.Retracted
	}
	if hear != nil {
		hear(h.fact)
	}
}
