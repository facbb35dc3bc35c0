package engine

import (
	"context"
	"math"
)

// Fire fires rules until none can, and returns how many firings that took. The next to fire is decided by:
//
//  1. the phase, lowest Order first;
//  2. the salience, highest first;
//  3. the recency of the fact of the rule's first condition, newest first, and last if that is no [When];
//  4. the order of the rules in [Compile];
//  5. the recency of the facts of the further patterns, one after the other, newest first.
//
// A match fires once. It fires again if one of its facts is modified, if a member of its [Collect] or
// [Accumulate] changes, or if it stops holding and then holds again.
//
// Whatever ends it early does so between two firings, and the next call goes on from there.
func (s *Session) Fire() (fired int, err error) { return s.fire(nil, everyRank, noMost) }

// FireThrough is like [Session.Fire], but leaves the rules of later phases on the agenda.
func (s *Session) FireThrough(last Phase) (fired int, err error) {
	limit := int32(-1)
	for _, r := range s.base.rules {
		if r.phase.Order <= last.Order {
			limit = max(limit, r.rank)
		}
	}
	return s.fire(nil, limit, noMost)
}

// FireAtMost is like [Session.Fire], but stops after so many firings, which is no error.
func (s *Session) FireAtMost(most int) (fired int, err error) {
	return s.fire(nil, everyRank, max(most, 0))
}

// FireContext is like [Session.Fire], but once the context is done it starts no further firing, and
// returns the context's error.
func (s *Session) FireContext(ctx context.Context) (fired int, err error) {
	return s.fire(ctx.Err, everyRank, noMost)
}

// Halt ends the call that is firing rules, with no error, once this action has returned.
func (f *Firing) Halt() { f.live().halted = true }

// Halted reports whether the last call that fired rules was ended by [Firing.Halt].
func (s *Session) Halted() bool { return s.halted }

const (
	everyRank = math.MaxInt32
	noMost    = math.MaxInt

	// loopWindow is how many of the firings before the limit tell which rules are looping.
	loopWindow = 200
)

func (s *Session) fire(cancelled func() error, lastRank int32, most int) (fired int, err error) {
	if err := s.ready(); err != nil {
		return 0, err
	}
	s.halted, s.stopped = false, false
	if s.agenda.top == nil && !s.observed && cancelled == nil && !s.oversized() {
		return 0, nil
	}
	s.busy = true
	defer s.finish(&err)
	if s.observed {
		s.observeStart()
	}
	var latest []*rule
	for {
		if cancelled != nil && s.fault == nil {
			s.fault = cancelled()
		}
		if fired == most || s.halted || s.fault != nil {
			s.stopped = true
			break
		}
		match := s.nextMatch(lastRank)
		if match == nil {
			break
		}
		if left := s.options.FiringLimit - fired; left <= loopWindow {
			if left == 0 {
				s.agenda.schedule(match)
				return fired, newLimitError(fired, latest)
			}
			if left <= fired+1 { // the first half may be the way into the loop
				latest = append(latest, match.node.rule)
			}
		}
		s.firing.match = match
		if s.observed && !s.observeFiring() {
			s.postpone()
			continue
		}
		fired++
		r := match.node.rule
		s.firings[r.id]++
		r.action(&s.firing)
		s.conclude()
	}
	if s.observed {
		s.observeEnd()
	}
	if s.agenda.top == nil && s.oversized() {
		s.shrink()
	}
	return fired, nil
}

// postpone puts back the match that was about to fire.
func (s *Session) postpone() {
	match := s.firing.match
	s.firing.match = nil
	for sup := match.supports; sup != nil; sup = sup.next {
		sup.renewed = false
	}
	s.agenda.schedule(match)
	s.commit()
}

// conclude commits what an action did.
func (s *Session) conclude() {
	match := s.firing.match
	r := match.node.rule
	if s.observed {
		s.observeAction()
	}
	s.firing.match = nil
	if match.supports != nil {
		s.dropUnrenewed(match)
	}
	s.retire(match)
	if r.noLoop {
		s.noLoop = r
	}
	s.commit()
	if r.noLoop {
		s.noLoop = nil
	}
}

// retire notes that a match has fired. Mostly that means discarding it: only a change that should make
// it fire again can build it again.
func (s *Session) retire(match *tuple) {
	if match.supports != nil || match.node.rule.noLoop || match.parent == nil {
		match.fired = true
	} else {
		s.discard(match)
	}
}
