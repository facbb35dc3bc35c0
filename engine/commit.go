package engine

import (
	"errors"
	"fmt"
	"time"
)

// Insert, modify and retract only queue a change. The commit that follows takes all the queued changes
// through the network together.

func (s *Session) insert(fact any) error {
	k, err := s.vet(fact)
	if err != nil {
		return err
	}
	h := s.handleFor(fact)
	if h.belief != nil {
		s.forget(h) // it is stated now, and outlives its supports
	}
	s.add(h, k)
	return nil
}

// vet returns the kind of a fact that can be inserted.
func (s *Session) vet(fact any) (*kind, error) {
	k, err := s.kindOf(fact)
	if err == nil && k.keyChecks != nil {
		err = k.checkKeys(fact)
	}
	return k, err
}

func (s *Session) add(h *handle, k *kind) {
	if !h.present {
		h.kind = k
	}
	if !h.wanted {
		h.wanted = true
		s.queue(h, everything)
	}
}

var errModifyLogical = errors.New("a logical fact cannot be modified: its rule must insert a different one")

func (s *Session) modify(h *handle, changed []*Property) error {
	if h.belief != nil {
		return fmt.Errorf("%T: %w", h.fact, errModifyLogical)
	}
	s.queue(h, s.base.changeOf(changed))
	return nil
}

func (s *Session) retract(h *handle) {
	if h.belief != nil {
		s.forget(h)
	}
	h.wanted = false
	s.queue(h, everything)
}

func (s *Session) queue(h *handle, changed mask) {
	h.changed |= changed
	if !h.queued {
		h.queued = true
		s.changes = append(s.changes, h)
	}
}

// commit brings the network up to date. Each round after the first retracts the logical facts that
// the round before left without support, so the rounds come to an end.
func (s *Session) commit() {
	for {
		if s.observed {
			s.observeChanges()
		}
		// First everything stale goes, so that no test ever sees a tuple that no longer holds.
		for _, h := range s.changes {
			s.apply(h)
		}
		s.untilSweep -= len(s.changes)
		s.changes = s.changes[:0]
		for _, a := range s.arrivals {
			s.announce(a)
		}
		s.arrivals = s.arrivals[:0]
		if len(s.owed) > 0 {
			s.makeUp()
		}
		if len(s.waking) > 0 {
			s.wakeRules()
		}
		if top := s.agenda.top; top != nil && top.rank < 0 {
			s.settle()
		}
		if len(s.orphans) == 0 && len(s.shaken) == 0 && len(s.judge.suspects) == 0 {
			break
		}
		if s.maintainTruth(); len(s.changes) == 0 && !s.observed {
			break
		}
	}
	if s.untilSweep <= 0 {
		s.sweep()
	}
}

// apply removes the tuples that a change makes stale, and files the fact anew.
func (s *Session) apply(h *handle) {
	changed := h.changed
	if h.tuples != nil {
		s.withdrawTuples(h, changed)
	}
	if h.wanted {
		renewed := changed&wholeFact != 0
		if h.kind.expired != nil && s.sortByExpiry(h) {
			changed = everything
		}
		if !h.present {
			s.arrive(h)
		} else if h.kind.keyChecks != nil && changed != 0 {
			s.fail(h.kind.checkKeys(h.fact))
		}
		if renewed {
			s.stamp++
			h.stamp = s.stamp
		}
		s.classify(h, changed)
		if len(h.watchers) > 0 {
			s.arrivals = append(s.arrivals, arrival{nil, h, changed})
		}
		h.changed, h.queued = 0, false
		return
	}

	if h.present {
		s.leave(h)
	}
	h.changed, h.queued = 0, false
	s.releaseHandle(h)
}

func (s *Session) withdrawTuples(h *handle, changed mask) {
	// A tuple is listed after its descendants, so removing it never removes the next one.
	for t := h.tuples; t != nil; {
		next := ofFact.next(t)
		if t.node.reads&changed != 0 {
			s.withdraw(t)
		}
		t = next
	}
}

func (s *Session) arrive(h *handle) {
	if !h.kind.noticed {
		s.noticeKind(h.kind)
	}
	h.present = true
	h.kind.add(h)
	s.size++
}

func (s *Session) leave(h *handle) {
	for h.entries != nil {
		s.unfile(&h.entries)
	}
	for _, w := range h.watchers {
		s.dismissWitness(w.tuple, h)
	}
	if h.timer != 0 {
		s.timers.set(h, time.Time{})
	}
	h.present = false
	h.kind.remove(h)
	s.size--
}
