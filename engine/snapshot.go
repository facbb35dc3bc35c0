package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A SavedFact is one fact of a snapshot.
type SavedFact struct {
	Fact     any
	Supports []Support // none for a stated fact
}

// A Support is a match that holds up a logical fact.
type Support struct {
	Rule  string `json:"rule"`
	Facts []int  `json:"facts"` // the places in the snapshot of the facts of its When patterns
}

// Snapshot lists the facts, oldest first. With the clock, that is all the state of a session in which
// no rule can fire; in any other it is an error. The facts are not copied.
func (s *Session) Snapshot() (saved []SavedFact, err error) {
	if err := s.ready(); err != nil {
		return nil, err
	}
	s.busy = true
	defer s.finish(&err)
	if match := s.nextMatch(math.MaxInt32); match != nil {
		s.agenda.schedule(match)
		return nil, fmt.Errorf("no snapshot while rule %q has yet to fire", match.node.rule.name)
	}

	handles := s.handlesOf(everyOne, everyOne)
	saved = make([]SavedFact, len(handles))
	for i, h := range handles {
		saved[i].Fact = h.fact
		if h.belief != nil {
			saved[i].Supports = saveSupports(h.belief, handles)
		}
	}
	return saved, nil
}

func saveSupports(b *belief, handles []*handle) []Support {
	var supports []Support
	for _, sup := range b.supports {
		support := Support{Rule: sup.match.node.rule.name}
		for _, h := range sup.match.handles() {
			place, _ := slices.BinarySearchFunc(handles, h, compareStamps)
			support.Facts = append(support.Facts, place)
		}
		supports = append(supports, support)
	}
	slices.SortFunc(supports, func(a, b Support) int {
		return cmp.Or(cmp.Compare(a.Rule, b.Rule), slices.Compare(a.Facts, b.Facts))
	})
	return supports
}

// Restore fills a new or [Session.Reset] session from a snapshot; set the clock first. Every match counts as having fired,
// so the session goes on exactly as the one that the snapshot came from. If a support does not hold
// under these rules, or anything else goes wrong, the session must not be used.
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
	handles := make([]*handle, len(saved))
	for i, fact := range saved {
		h, err := s.insert(fact.Fact)
		if err != nil {
			return fmt.Errorf("fact %d: %w", i, err)
		}
		handles[i] = h
	}
	s.commit()
	for i, fact := range saved {
		for _, support := range fact.Supports {
			match := s.findSupport(support, handles)
			if match == nil {
				return fmt.Errorf("fact %d, a %T: rule %q does not match the facts %v", i, fact.Fact, support.Rule, support.Facts)
			}
			if handles[i].belief == nil {
				s.believe(handles[i], valueOf(fact.Fact))
			}
			s.support(handles[i].belief, match)
		}
	}
	for match := s.nextMatch(math.MaxInt32); match != nil; match = s.nextMatch(math.MaxInt32) {
		s.retire(match)
	}
	return nil
}

func (s *Session) findSupport(support Support, handles []*handle) *tuple {
	r := s.base.byName[support.Rule]
	if r == nil {
		return nil
	}
	var facts []*handle
	for _, place := range support.Facts {
		if place < 0 || place >= len(handles) {
			return nil
		}
		facts = append(facts, handles[place])
	}
	return s.reach(r, facts)
}
