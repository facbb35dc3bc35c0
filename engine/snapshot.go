package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// A SavedFact is one fact of a snapshot.
//
// A snapshot of a session that was stopped ends with one more, whose Fact is nil. Its Supports are the
// matches that have yet to fire.
type SavedFact struct {
	Fact     any
	Supports []Support // none for a stated fact
}

// A Support is a match that holds up a logical fact.
type Support struct {
	Rule string `json:"rule"`
	// Facts are the places in the snapshot of the facts of its When patterns. If the rule has a Collect or
	// an Accumulate, one more may follow: that of the first fact that came after the conclusion.
	Facts []int `json:"facts"`
}

// Snapshot lists the facts, oldest first. With the clock, that is all the state of a session. The facts
// are not copied.
//
// It is an error if a rule has yet to fire, unless the last call that fired rules was stopped: by
// [Firing.Halt], [Session.FireAtMost], [Session.FireContext], or an error from [Rule.Try].
func (s *Session) Snapshot() (saved []SavedFact, err error) {
	if err := s.ready(); err != nil {
		return nil, err
	}
	s.busy = true
	defer s.finish(&err)
	var pending []*tuple
	defer func() { s.reschedule(pending) }()
	for match := s.nextMatch(everyRank); match != nil; match = s.nextMatch(everyRank) {
		if pending = append(pending, match); !s.stopped {
			return nil, fmt.Errorf("no snapshot while rule %q has yet to fire", match.node.rule.name)
		}
	}
	return s.save(s.handlesOf(everyOne, everyOne), pending), nil
}

func (s *Session) reschedule(matches []*tuple) {
	for _, match := range matches {
		s.agenda.schedule(match)
	}
}

func (s *Session) save(handles []*handle, pending []*tuple) []SavedFact {
	saved := make([]SavedFact, len(handles))
	for i, h := range handles {
		saved[i].Fact = h.fact
		if h.belief != nil {
			saved[i].Supports = saveSupports(h.belief, handles)
		}
	}
	if len(pending) > 0 {
		var agenda SavedFact
		for _, match := range pending {
			agenda.Supports = append(agenda.Supports, saveMatch(match, handles))
		}
		saved = append(saved, agenda)
	}
	return saved
}

// placeOf returns the place of the first fact that is at least as new as a stamp.
func placeOf(stamp uint64, handles []*handle) int {
	place, _ := slices.BinarySearchFunc(handles, stamp, func(h *handle, stamp uint64) int { return cmp.Compare(h.stamp, stamp) })
	return place
}

func saveMatch(match *tuple, handles []*handle) Support {
	saved := Support{Rule: match.node.rule.name}
	for t := match; t != nil; t = t.parent {
		if t.node.op == opJoin {
			saved.Facts = append(saved.Facts, placeOf(t.fact.stamp, handles))
		}
	}
	slices.Reverse(saved.Facts)
	return saved
}

func saveSupports(b *belief, handles []*handle) []Support {
	supports := make([]Support, len(b.supports))
	for i, sup := range b.supports {
		supports[i] = saveMatch(sup.match, handles)
		if sup.match.node.rule.accumulates {
			if beyond := placeOf(sup.horizon+1, handles); beyond < len(handles) {
				supports[i].Facts = append(supports[i].Facts, beyond)
			}
		}
	}
	slices.SortFunc(supports, func(a, b Support) int {
		return cmp.Or(cmp.Compare(a.Rule, b.Rule), slices.Compare(a.Facts, b.Facts))
	})
	return supports
}

// Restore fills a new or [Session.Reset] session from a snapshot; set the clock first. The session goes on
// exactly as the one that the snapshot came from. If a support does not hold under these rules, or
// anything else goes wrong, the session must not be used before a Reset.
func (s *Session) Restore(saved []SavedFact) (err error) {
	if err := s.ready(); err != nil {
		return err
	}
	if s.stamp > 0 {
		return errors.New("only a session that has never had facts, or was Reset, can be restored")
	}
	s.busy = true
	defer s.finish(&err)
	if err := s.restore(saved); err != nil {
		s.broken = fmt.Errorf("restore: %w", err)
	}
	return s.broken
}

func (s *Session) restore(saved []SavedFact) error {
	var agenda []Support
	if last := len(saved) - 1; last >= 0 && saved[last].Fact == nil && len(saved[last].Supports) > 0 {
		saved, agenda, s.stopped = saved[:last], saved[last].Supports, true
	}
	handles := make([]*handle, len(saved))
	for i, fact := range saved {
		k, err := s.kindOf(fact.Fact)
		if err != nil {
			return fmt.Errorf("fact %d: %w", i, err)
		}
		handles[i] = s.handleFor(fact.Fact)
		s.add(handles[i], k)
	}
	s.commit()
	for i, fact := range saved {
		for _, support := range fact.Supports {
			match, horizon := s.findMatch(support, handles)
			if match == nil {
				return fmt.Errorf("fact %d, a %T: rule %q does not match the facts %v", i, fact.Fact, support.Rule, support.Facts)
			}
			if h := handles[i]; h.belief == nil {
				s.judge.suspect(s.believe(h, h.kind.plain.beliefKey(h.fact))) // the next commit finds its level
			}
			s.support(handles[i].belief, match).horizon = horizon
		}
	}
	var pending []*tuple
	for _, support := range agenda {
		match, _ := s.findMatch(support, handles)
		if match == nil || !match.scheduled {
			return fmt.Errorf("the agenda: rule %q does not match the facts %v", support.Rule, support.Facts)
		}
		s.agenda.remove(match)
		pending = append(pending, match)
	}
	for match := s.nextMatch(everyRank); match != nil; match = s.nextMatch(everyRank) {
		s.retire(match)
	}
	s.reschedule(pending)
	return nil
}

func (s *Session) findMatch(saved Support, handles []*handle) (match *tuple, horizon uint64) {
	r := s.base.byName[saved.Rule]
	if r == nil {
		return nil, 0
	}
	facts := make([]*handle, 0, 8)
	for _, place := range saved.Facts {
		if place < 0 || place >= len(handles) {
			return nil, 0
		}
		facts = append(facts, handles[place])
	}
	if r.accumulates && len(facts) == r.whens+1 {
		return s.reach(r, facts[:r.whens]), facts[r.whens].stamp - 1
	}
	return s.reach(r, facts), s.stamp
}
