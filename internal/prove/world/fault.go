package world

import "slices"

// faultMoves adds the one detection fault: a section that misses the vehicle in it, or one of
// some stretches that shows a vehicle where there is none. It may end at any time, or never.
func (r *Railway) faultMoves(s *State, within []*stretch, moves []Move) []Move {
	switch {
	case s.fault.section != nil:
		return append(moves, Move{kind: mendSection})
	case !r.DetectionFault || s.fault.spent:
		return moves
	}
	first := len(moves)
	fail := func(in *section) {
		if !slices.ContainsFunc(moves[first:], func(m Move) bool { return m.section == in }) {
			moves = append(moves, Move{kind: failSection, section: in})
		}
	}
	for _, part := range within {
		if part.section != nil && !s.hasTrainIn(part.section) {
			fail(part.section)
		}
	}
	for i := range s.trains {
		for _, part := range s.trains[i].stretches() {
			if part.section != nil && !r.looksLikeLeaving(s, &s.trains[i], part.section) {
				fail(part.section)
			}
		}
	}
	return moves
}

// looksLikeLeaving tells a loss of shunt that nobody could notice, because the same reports would
// come if the train's rear had left the section: into an occupied one, or out of detection.
func (r *Railway) looksLikeLeaving(s *State, t *train, in *section) bool {
	if t.rear().section != in && t.rear().section != nil {
		return false
	}
	for _, part := range r.stretches {
		if part.section != in {
			continue
		}
		if part.exit.open || slices.ContainsFunc(part.exit.next, func(next *stretch) bool {
			return next.section == nil || next.section != in && s.hasTrainIn(next.section)
		}) {
			return true
		}
	}
	return false
}
