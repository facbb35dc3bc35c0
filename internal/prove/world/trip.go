package world

import "slices"

// Trip is the scope in which one train takes a route from rest, and nothing goes wrong.
// In each state it has one move at most.
type Trip struct {
	*Railway
	Route *Route
	Long  bool // the rear follows as late as it can
}

// Beginnings lays the points that Tappet does not work, and those on which the train waits.
func (t Trip) Beginnings() []Move {
	laid := slices.DeleteFunc(slices.Clone(t.Route.settings), func(s setting) bool { return s.point.driven() })
	for _, n := range t.Route.leadIn[len(t.Route.leadIn)-1].needs {
		laid = append(laid, n.setting)
	}
	return []Move{{kind: begin, laid: laid}}
}

// Moves has the next move, if there is one before a timer runs out.
func (t Trip) Moves(s *State, moves []Move) []Move {
	if first := &s.trains[0]; first.size == 0 && !first.gone {
		moves = t.appearances(s, 0, t.Route, t.Route.leadIn[len(t.Route.leadIn)-1:], moves)
	}
	if !s.wanted {
		moves = append(moves, order(t.Route, t.Route.set))
	}
	if running := t.trainMoves(s, 0, longestTrain, nil); t.Long {
		moves = append(moves, running...)
	} else if len(running) > 0 {
		moves = append(moves, running[len(running)-1])
	}
	return moves[:min(len(moves), 1)]
}

// Over tells whether the train has reached the goal.
func (t Trip) Over(s *State) bool {
	first := &s.trains[0]
	return first.gone || first.size == 1 && !first.fresh && first.head() == t.Route.way[len(t.Route.way)-1]
}

// Calm has no budget to give back.
func (Trip) Calm(*State) bool { return false }

// Where tells how far the train has come.
func (t Trip) Where(s *State) string {
	if first := &s.trains[0]; first.size > 0 && !first.fresh {
		return "its train is held in " + first.head().name
	}
	return t.Route.Start.Name + " does not clear"
}

func (t Trip) charge(s *State, move Move, _ bool) { s.wanted = s.wanted || move.line == t.Route.set }
func (Trip) slow(*State, *point) bool             { return false }

// HasTrack tells whether a train on the route runs over any track of the station.
func (r *Route) HasTrack() bool { return len(r.way) > 0 }

// Undetectable says why detection cannot show the route to be free for its train; "" if it can.
// No rule may give such a route a consent.
func (r *Route) Undetectable() string {
	if !slices.ContainsFunc(r.way, func(s *stretch) bool { return s.section != nil }) {
		return "no section detects trains on it"
	}
	waiting := r.leadIn[len(r.leadIn)-1].section
	if waiting != nil && slices.ContainsFunc(slices.Concat(r.way, r.overlap), func(s *stretch) bool { return s.section == waiting }) {
		return "a train that waits at " + r.Start.Name + " stands in " + waiting.node.Name + ", which the route needs free"
	}
	return ""
}
