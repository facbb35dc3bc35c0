package world

import (
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// Slice is all that can happen to a train of one route. The operator may give the route's own
// commands, and throw any point under or before a train, at every moment. Beyond that, one
// disturbance at a time is followed for as long as it can reach the train: a rival route with a
// second train, an onward route, a slow or undetected point, a lock or block, or a parked wagon.
//
// docs/guides/prove.md says why the slices of all routes cover the station.
type Slice struct {
	*Railway
	route  *Route
	track  []*stretch // the lead-in, the way and the overlap
	places map[*stretch]int
	lastOn map[*point]int // the last place that runs over a point
	laid   []setting      // the points at the beginning
	normal State          // the same
	rivals []rival
	onward []*Route
}

// SliceOf makes the slice of a route.
func (r *Railway) SliceOf(route *Route) *Slice {
	c := &Slice{Railway: r, route: route, track: slices.Concat(route.leadIn, route.way, route.overlap),
		places: map[*stretch]int{}, lastOn: map[*point]int{}, laid: slices.Clone(route.settings), normal: r.Rest()}
	for i, part := range c.track[:len(c.track)-len(route.overlap)] {
		c.places[part] = i
		for _, n := range part.needs {
			if c.lastOn[n.point] = i; route.positions[n.point] == facts.PositionUndefined {
				c.laid = append(c.laid, n.setting)
			}
		}
	}
	for _, to := range c.laid {
		c.normal.setBlade(to.point, blade{lies: to.position})
	}
	c.findRivals()
	c.findOnward()
	return c
}

// Pairs counts the other routes that the slice sets beside its own.
func (c *Slice) Pairs() int {
	pairs := len(c.onward)
	for _, q := range c.rivals {
		if q.direct || q.typical {
			pairs++
		}
	}
	return pairs
}

// Beginnings has the points right for the route. With a wagon in its way or foul of it, it also has them all wrong.
func (c *Slice) Beginnings() []Move {
	moves := []Move{{kind: begin, laid: c.laid}}
	wrong, wrongly := slices.Clone(c.laid), c.normal
	for i, to := range c.route.settings {
		if to.point.driven() && !slices.ContainsFunc(c.route.leadIn, func(s *stretch) bool { return s.runsOver(to.point) }) {
			wrong[i].position = to.position.Opposite()
			wrongly.setBlade(to.point, blade{lies: wrong[i].position})
		}
	}
	moves = c.parkings(&c.normal, c.laid, moves)
	if wrongly != c.normal {
		moves = c.parkings(&wrongly, wrong, moves)
	}
	return moves
}

func (c *Slice) parkings(s *State, laid []setting, moves []Move) []Move {
	var near []*section
	for _, to := range c.route.settings {
		for _, node := range to.point.node.Sections {
			near = append(near, c.sectionOf[node])
		}
		for _, foul := range to.point.fouled {
			near = append(near, foul.section)
		}
	}
	for _, part := range c.route.way {
		near = append(near, part.section)
	}
	for _, in := range c.sections {
		if !slices.Contains(near, in) && !slices.ContainsFunc(in.fouls, func(p *point) bool { return c.route.positions[p].IsEnd() }) {
			continue
		}
		// The longest way through the section is in the way of most.
		var spot *stretch
		for _, part := range slices.Concat(c.route.way, c.stretches) {
			if part.section == in && s.carries(part) && (spot == nil || !slices.Contains(c.route.way, spot) && len(part.needs) > len(spot.needs)) {
				spot = part
			}
		}
		if spot != nil {
			moves = append(moves, Move{kind: begin, laid: laid, stretch: spot})
		}
	}
	return moves
}

// rearAt is the place of the first train's rear; it has no bound once that has left the route.
func (c *Slice) rearAt(s *State) int {
	t := &s.trains[0]
	if t.size == 0 && !t.gone {
		return 0
	}
	if t.size > 0 {
		if place, ok := c.places[t.rear()]; ok {
			return place
		}
	}
	return math.MaxInt
}

// headAt is the place of the first train's head, or the last place once that has left the route.
func (c *Slice) headAt(s *State) int {
	if s.trains[0].size == 0 {
		return len(c.route.leadIn) - 1
	}
	if place, ok := c.places[s.trains[0].head()]; ok {
		return place
	}
	return len(c.places)
}

// Over ends a disturbance when the train is beyond its reach.
func (c *Slice) Over(s *State) bool {
	first, second, rear := &s.trains[0], &s.trains[1], c.rearAt(s)
	switch {
	case first.gone || second.gone:
		return second.gone || s.trainOut == nil || !c.undisturbed(s)
	case s.parked:
		return second.size > 0 && !c.isBoundFor(s, second, func(ahead *stretch) bool { return touch(ahead, first.head()) }) && !second.fresh
	case first.halted && !s.fault.spent && !slices.ContainsFunc(first.stretches(), func(s *stretch) bool { return s.section == nil }):
		return true // it stands for good, where it is seen, and so is a wagon to every route
	case s.slow != nil && !first.fresh && first.size > 0 && rear > c.lastOn[s.slow], (s.restricted || s.lapsed != nil) && rear >= len(c.route.leadIn):
		return true
	case s.other == nil:
		return false
	case slices.Contains(c.onward, s.other):
		// From there on, the train has only the onward route about it.
		return first.size > 0 && slices.Index(s.other.way, first.rear()) >= max(len(c.route.overlap), 1)
	}
	q := c.rival(s.other)
	if q.direct && second.size == 0 && s.shows(q.route.start) == stop && s.asked.route == nil && s.slow == nil && !c.DetectionFault {
		return true // it waits for the train, and is tried afresh after the train's next move
	}
	// A train that only waits is a wagon to the other route, whose own slice has that.
	return rear > q.last || !c.isUnderWay(s) || second.size > 0 && slices.Index(q.route.way, second.rear()) > q.clearAt
}

func (c *Slice) isUnderWay(s *State) bool {
	first := &s.trains[0]
	return first.size > 0 && (!first.fresh || first.relies != "" || s.wanted)
}

func (c *Slice) charge(s *State, move Move, accepted bool) {
	switch {
	case move.kind == command && (move.line == c.route.cancel || move.line == c.route.release):
		s.wanted = false
	case !accepted || move.Last:
	case move.kind == restrict:
		s.closed, s.restricted = move.undo, true
	case move.kind == lift:
		s.closed = nil
	case move.point != nil && s.slow == nil:
		s.slow = move.point
	case move.line == c.route.set:
		s.wanted = true
	case move.route != nil && move.route != c.route:
		s.other = move.route
	}
}

func (c *Slice) slow(s *State, p *point) bool { return p == s.slow }

// Calm forgets a point that is as it was, a fault that has ended, and a route that no train has used.
func (c *Slice) Calm(s *State) bool {
	before := *s
	if s.slow != nil && s.blade(s.slow) == c.normal.blade(s.slow) {
		s.slow = nil
	}
	if s.fault.section == nil {
		s.fault.spent = false
	}
	if s.trains[1].size == 0 {
		s.other = nil
	}
	if s.lapsed != nil && s.inOrder(s.lapsed) {
		s.lapsed = nil
	}
	if s.closed == nil {
		s.restricted = false
	}
	return *s != before
}
