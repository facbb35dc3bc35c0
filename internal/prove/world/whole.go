package world

import "slices"

// Whole is the scope without a budget: every route and every point at every moment, with two
// trains from any signal. Only a very small station can be searched so. It is the measure of the slices.
type Whole struct{ *Railway }

// Beginnings has the station at rest.
func (Whole) Beginnings() []Move { return []Move{{kind: begin}} }

// Over is never true.
func (Whole) Over(*State) bool { return false }

// Calm has no budget to give back.
func (Whole) Calm(*State) bool { return false }

// Moves lists them all.
func (w Whole) Moves(s *State, moves []Move) []Move {
	for which := range s.trains {
		moves = w.trainMoves(s, which, longestTrain, moves)
	}
	absent := slices.IndexFunc(s.trains[:], func(t train) bool { return t.size == 0 })
	for _, route := range w.Routes {
		if absent >= 0 {
			moves = w.appearances(s, absent, route, route.berths(), moves)
		}
		moves = append(moves, order(route, route.set), order(route, route.cancel))
		if s.asked.route == nil {
			moves = append(moves, order(route, route.release))
		}
	}
	for _, p := range w.points {
		moves = append(pointMoves(s, p, moves), throwOver(s, p))
	}
	if s.trainOut != nil {
		moves = append(moves, Move{kind: restoreGuard, guard: s.trainOut})
	}
	return w.faultMoves(s, w.stretches, w.confirmations(s, moves))
}

// charge lets another train come for one that has left.
func (Whole) charge(s *State, move Move, _ bool) { s.trains[move.train].gone = false }

func (Whole) slow(*State, *point) bool { return true }
