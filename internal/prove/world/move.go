package world

import "slices"

type moveKind uint8

const (
	begin moveKind = iota + 1 // the points are laid, and perhaps a wagon is left

	appear
	advance
	moveUp // the rear follows
	leave
	turn

	startPoint
	arrive
	loseDetection
	regainDetection

	lapseGuard
	restoreGuard

	failSection
	mendSection

	command
	throw
	confirm
	restrict // a lock or a block
	lift

	runOut // one of the world's timers
)

// Move is one thing that happens.
type Move struct {
	kind    moveKind
	train   int
	timer   int
	line    *Line
	undo    *Line
	route   *Route
	point   *point
	section *section
	stretch *stretch
	guard   *guard
	way     int // in which the guard lapses
	laid    []setting

	// Cost counts against the interventions that a story may have.
	Cost int8
	// Probe marks a command that tries Tappet's holds. As time only ends holds, it may wait for Tappet's timers.
	Probe bool
	// Last marks a move that is tried only for what it does at once.
	Last bool
	// Once, if set, marks a move that is tried only from the first state that offers one with this mark.
	Once *Route
}

// The world's timers are numbered: the trains' brakes, then the subsidiary signals.
const (
	firstSubsidiaryTimer = 2 * brakesPerTrain
	// Timers is how many there are.
	Timers = firstSubsidiaryTimer + len(State{}.calledOn)
)

func brakeTimer(train, brake int) int { return train*brakesPerTrain + brake }

// RunOut is the move in which one of the world's timers runs out.
func RunOut(timer int) Move { return Move{kind: runOut, timer: timer} }

// Scope is a part of all that can happen.
type Scope interface {
	// Beginnings are the moves from [Railway.Rest].
	Beginnings() []Move
	// Moves adds those that may follow a state, but for timers.
	Moves(s *State, moves []Move) []Move
	// Over tells a state from which other scopes cover all that may follow.
	Over(s *State) bool
	// Calm gives a state its budget back if the disturbance has left no trace in the world, and tells
	// whether it did. If Tappet has no trace either, the search has been there already.
	Calm(s *State) bool

	// charge notes what a command has spent.
	charge(s *State, move Move, accepted bool)
	// slow tells a point that starts and arrives by moves of its own. Any other does both as soon as it may.
	slow(s *State, p *point) bool
}

// trainMoves adds what a train can do, if it is to take no more than some stretches.
func (r *Railway) trainMoves(s *State, which int, longest int8, moves []Move) []Move {
	t, other := &s.trains[which], &s.trains[1-which]
	if t.size == 0 || t.halted {
		return moves
	}
	if next := r.nextStretch(s, t); next != nil && t.size < longest && !r.stopsShort(s, t, next, other) {
		moves = append(moves, Move{kind: advance, train: which, stretch: next})
	}
	if t.size > 1 {
		return append(moves, Move{kind: moveUp, train: which})
	}
	if exit := t.head().exit; exit.open && t.route != nil && len(exit.signals) <= t.relies.len() {
		moves = append(moves, Move{kind: leave, train: which})
	}
	return moves
}

// stopsShort tells whether a driver on sight sees a vehicle in time. That does not help against one that comes nearer.
func (r *Railway) stopsShort(s *State, t *train, next *stretch, other *train) bool {
	onSight := t.onSight
	if len(t.head().exit.signals) > 0 && t.relies != "" {
		onSight = r.onSight(t.relies.at(0))
	}
	if !onSight {
		return false
	}
	kind, _ := s.clash(next, other)
	return kind == RearEnd || kind != "" && r.nextStretch(s, other) == nil
}

// appearances adds the ways for a train to come up to a route's signal. Whatever sends it there,
// a neighbour's line block or an earlier route, does so only while that track is clear and nothing is bound for it.
func (r *Railway) appearances(s *State, which int, route *Route, berths []*stretch, moves []Move) []Move {
	if slices.ContainsFunc(route.leadIn, func(own *stretch) bool {
		return !s.carries(own) || slices.ContainsFunc(own.needs, func(n need) bool { return s.blade(n.point).mayStart() }) ||
			r.concerns(s, func(taken *stretch) bool { return touch(own, taken) })
	}) {
		return moves
	}
	for _, berth := range berths {
		if berth.section != nil || s.shows(route.start) != stop {
			moves = append(moves, Move{kind: appear, train: which, route: route, stretch: berth})
		}
	}
	return moves
}

// touch tells whether vehicles on two stretches could meet or be taken for each other.
func touch(a, b *stretch) bool {
	_, _, meet := a.meeting(b)
	return a == b || meet || a.section != nil && a.section == b.section || a.mayFoul(b) || b.mayFoul(a)
}

// mayFoul tells whether a vehicle on s may stand foul of a point of another stretch. It cannot if it stands on a point that turns it away.
func (s *stretch) mayFoul(other *stretch) bool {
	turnsAway := func(protector setting) bool {
		return slices.ContainsFunc(s.needs, func(n need) bool { return n.setting == protector })
	}
	return s.section != nil && slices.ContainsFunc(s.section.fouls, func(p *point) bool {
		return other.runsOver(p) && slices.ContainsFunc(p.fouled, func(f fouling) bool {
			return f.section == s.section && !slices.ContainsFunc(f.protectors, turnsAway)
		})
	})
}

// pointMoves adds what a slow point can do. One that sticks is one that does not arrive.
func pointMoves(s *State, p *point, moves []Move) []Move {
	b := s.blade(p)
	if b.mayStart() {
		moves = append(moves, Move{kind: startPoint, point: p})
	}
	if b.moving {
		moves = append(moves, Move{kind: arrive, point: p})
	}
	if b.undetected {
		moves = append(moves, Move{kind: regainDetection, point: p})
	}
	return moves
}

func throwOver(s *State, p *point) Move {
	return Move{kind: throw, point: p, line: p.throw[s.blade(p).lies.Opposite()]}
}

func intervention(move Move) Move {
	move.Cost++
	return move
}

func probe(move Move) Move {
	move.Probe = true
	return move
}

func order(route *Route, line *Line) Move { return Move{kind: command, route: route, line: line} }
