package engine

import "math"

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
func (s *Session) Fire() (fired int, err error) { return s.fire(math.MaxInt32) }

// FireThrough is like [Session.Fire], but leaves the rules of later phases on the agenda.
func (s *Session) FireThrough(last Phase) (fired int, err error) {
	limit := int32(-1)
	for _, r := range s.base.rules {
		if r.phase.Order <= last.Order {
			limit = max(limit, r.rank)
		}
	}
	return s.fire(limit)
}

// loopWindow is how many of the firings before the limit tell which rules are looping.
const loopWindow = 200

func (s *Session) fire(lastRank int32) (fired int, err error) {
	if err := s.ready(); err != nil || s.agenda.top == nil && !s.observed {
		return 0, err
	}
	s.busy = true
	defer s.finish(&err)
	if s.observed {
		s.observeStart()
	}
	var latest []*rule
	for {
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
		fired++
		s.act(match)
		s.conclude()
	}
	if s.observed {
		s.observeEnd()
	}
	return fired, nil
}

// act runs the action for a match.
func (s *Session) act(match *tuple) {
	r := match.node.rule
	s.firings[r.id]++
	s.firing.match = match
	if s.observed {
		s.observeFiring()
	}
	r.action(&s.firing)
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
	s.noLoop = nil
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
