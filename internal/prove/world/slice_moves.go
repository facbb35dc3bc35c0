package world

import "slices"

// Moves lists the trains' moves first, so that of two stories of one length the plainer is found.
func (c *Slice) Moves(s *State, moves []Move) []Move {
	if running := c.runningUp(s, moves); len(running) > len(moves) {
		return running
	}
	moves = c.trainsMoves(s, moves)
	if s.trains[0].gone { // onto a line block, which must now hold back the next train
		return append(moves, order(c.route, c.route.set), Move{kind: restoreGuard, guard: s.trainOut})
	}
	moves = c.confirmations(s, moves)
	moves = c.throwsAtTrains(s, moves)
	if s.parked {
		if !s.wanted {
			moves = append(moves, order(c.route, c.route.set))
		}
		return c.faultMoves(s, nil, moves)
	}
	moves = c.rivalRoutes(s, moves)
	if s.asked.route != nil && (s.asked.isRelease || s.other != nil || s.slow != nil) {
		return moves
	}
	if s.trains[0].size == longestTrain && !c.DetectionFault {
		return moves // what is started now can as well be started a move earlier
	}
	moves = c.ownCommands(s, moves)
	moves = c.onwardRoutes(s, moves)
	moves = c.pointDisturbances(s, moves)
	moves = c.guardMoves(s, moves)
	moves = c.restrictions(s, moves)
	if s.fault.section != nil || c.undisturbed(s) && s.asked.route == nil {
		moves = c.faultMoves(s, c.track[min(c.rearAt(s), len(c.places)):min(c.headAt(s)+3, len(c.places))], moves)
	}
	return moves
}

// runningUp has a rival's train run up to the slice before anything else happens. On the way there it meets nothing.
func (c *Slice) runningUp(s *State, moves []Move) []Move {
	second := &s.trains[1]
	if q := c.rival(s.other); q != nil && second.size > 0 && slices.Index(q.route.way, second.head()) < q.meetsAt-1 {
		return c.trainMoves(s, 1, shortTrain, moves)
	}
	return moves
}

func (c *Slice) undisturbed(s *State) bool {
	return s.other == nil && s.slow == nil && s.lapsed == nil && !s.restricted
}

// byOrder tells whether a subsidiary signal is asked for, lit or being followed.
func (c *Slice) byOrder(s *State) bool {
	first := &s.trains[0]
	return s.asked.route != nil && !s.asked.isRelease || s.calledOn != [2]*Route{} || first.onSight && !c.route.Shunting ||
		first.relies != "" && first.relies.at(0).isSubsidiary()
}

// regular tells a route that is set, and with which nothing else has happened.
func (c *Slice) regular(s *State) bool {
	return s.wanted && c.undisturbed(s) && !s.fault.spent && !c.byOrder(s)
}

// isAfar tells whether the first train has yet to come into the stretch in front of its signal.
func (c *Slice) isAfar(s *State) bool { return c.headAt(s) < len(c.route.leadIn)-1 }

// A long train runs where nothing else has happened, or only a detection fault. A second train
// comes only when its signal is clear: until then it could do no more than stand.
func (c *Slice) trainsMoves(s *State, moves []Move) []Move {
	first, second, longest := &s.trains[0], &s.trains[1], int8(shortTrain)
	if s.wanted && c.undisturbed(s) && !c.byOrder(s) && !c.isAfar(s) {
		longest = longestTrain
	}
	// From afar a train runs up only to a clear signal: whatever else happens is also tried with the train at the signal.
	staysAfar := c.isAfar(s) && (!s.wanted || c.byOrder(s) || slices.Contains(c.onward, s.other))
	if s.asked.route == nil && !staysAfar { // a change would only abort the question
		moves = c.trainMoves(s, 1, shortTrain, c.trainMoves(s, 0, longest, moves))
	}
	if first.size == 0 && !first.gone {
		if !c.undisturbed(s) && s.shows(c.route.start) == stop {
			return moves
		}
		return c.appearances(s, 0, c.route, c.route.berths(), moves)
	}
	for _, route := range [...]*Route{c.route, s.other} {
		if second.size > 0 || route == nil || !s.shows(route.start).sameRoute(proceedFor(route)) {
			continue
		}
		if q := c.rival(route); s.other == nil || q != nil && q.lastMet >= c.rearAt(s) {
			moves = c.appearances(s, 1, route, route.leadIn[len(route.leadIn)-1:], moves)
		}
	}
	return moves
}

func (c *Slice) ownCommands(s *State, moves []Move) []Move {
	route, first := c.route, &s.trains[0]
	atStand := first.size == 1 && !first.fresh && c.nextStretch(s, first) == nil
	if !s.wanted && (first.size == 0 || first.fresh) || s.other == nil && (atStand || s.fault.spent) {
		moves = append(moves, order(route, route.set))
	}
	if s.other != nil || s.slow != nil && !first.fresh && first.size > 0 {
		return moves
	}
	moves = append(moves, intervention(order(route, route.cancel)))
	if s.restricted || s.asked.route != nil {
		return moves
	}
	if s.slow == nil {
		moves = append(moves, intervention(order(route, route.release)))
	}
	_, onWay := c.lastOn[s.slow]
	waits := s.slow == nil && first.fresh && first.relies == "" && !c.isAfar(s) || onWay && first.size == 0 && !s.wanted
	if waits && route.start.hasSubsidiary() && s.shows(route.start) == stop {
		moves = append(moves, intervention(order(route, route.subsidiary)))
	}
	return moves
}

// throwsAtTrains tries the points under a train, those that it fouls, and the next that it is bound for.
// A point further on is tried when the train has come nearer: holds are only ever given up meanwhile.
func (c *Slice) throwsAtTrains(s *State, moves []Move) []Move {
	start := len(moves)
	try := func(p *point, last bool) {
		if p != nil && p != s.slow && !slices.ContainsFunc(moves[start:], func(m Move) bool { return m.point == p }) {
			moves = append(moves, throwOver(s, p))
			moves[len(moves)-1].Last, moves[len(moves)-1].Probe = last, true
		}
	}
	tryAll := func(part *stretch) bool {
		for _, n := range part.needs {
			try(n.point, false)
			try(n.point.partner, false)
		}
		return len(part.needs) > 0 && !c.isAfar(s)
	}
	for i := range s.trains {
		for _, part := range s.trains[i].stretches() {
			if tryAll(part); part.section != nil {
				for _, p := range part.section.fouls {
					try(p, true)
				}
			}
		}
		c.isBoundFor(s, &s.trains[i], tryAll)
	}
	return moves
}

// rivalRoutes tries every rival against the locked route. At other moments it tries the typical
// ones whose last contact is under the train, or is the next one ahead.
func (c *Slice) rivalRoutes(s *State, moves []Move) []Move {
	first, rear, head := &s.trains[0], c.rearAt(s), c.headAt(s)
	if s.other != nil || s.restricted || s.lapsed != nil || s.asked.route != nil && !first.fresh || !c.isUnderWay(s) || s.slow != nil && !first.fresh {
		return moves
	}
	locked := c.regular(s) && first.fresh && first.size == 1 && first.head() == c.route.leadIn[len(c.route.leadIn)-1]
	reach := len(c.track)
	for _, q := range c.rivals {
		if q.typical && q.direct && q.last > head {
			reach = min(reach, q.last)
		}
	}
	for _, q := range c.rivals {
		set := order(q.route, q.route.set)
		switch near := q.typical && rear <= q.last && q.last <= reach; {
		case s.slow != nil:
			if q.typical && q.direct && q.last == c.lastOn[s.slow] && q.route.positions[s.slow].IsEnd() {
				moves = append(moves, set)
			}
		case near && q.direct:
			if moves = append(moves, probe(set)); s.asked.route == nil && c.mayCallOn(s, q.route) {
				moves = append(moves, probe(intervention(order(q.route, q.route.subsidiary))))
			}
		case locked && q.direct, near && c.regular(s) && first.size == 1 && head >= min(q.last, len(c.places)-1):
			set.Once = q.route
			moves = append(moves, set)
		}
	}
	return moves
}

func (c *Slice) mayCallOn(s *State, q *Route) bool {
	return q.start.hasSubsidiary() && !slices.ContainsFunc(q.way, func(part *stretch) bool { return !s.carries(part) })
}

// onwardRoutes sets a through route before the train sets off or when it is in the last stretch,
// and cancels it at any moment. At the goal, the train may turn back instead.
func (c *Slice) onwardRoutes(s *State, moves []Move) []Move {
	first := &s.trains[0]
	inLast := first.size == 1 && first.head() == c.route.way[len(c.route.way)-1]
	if q := s.other; slices.Contains(c.onward, q) {
		if moves = append(moves, intervention(order(q, q.cancel))); first.fresh && first.goal == q.Start {
			moves = append(moves, order(q, q.set))
		}
		return moves
	}
	for _, q := range c.onward {
		switch through := q.Start == c.route.Goal; {
		case !c.undisturbed(s) || s.fault.spent || c.byOrder(s):
		case through && (first.size == 0 || inLast && s.wanted):
			moves = append(moves, intervention(order(q, q.set)))
		case inLast && s.wanted:
			moves = append(moves, intervention(Move{kind: turn, route: q}))
		}
	}
	return moves
}

// pointDisturbances lets one point be thrown or lose detection before a train relies on it, or lose detection just ahead of the train.
func (c *Slice) pointDisturbances(s *State, moves []Move) []Move {
	first := &s.trains[0]
	if s.slow != nil {
		// It is thrown again only before the route is set, or at a train.
		over := func(part *stretch) bool { return part.runsOver(s.slow) }
		if moves = pointMoves(s, s.slow, moves); c.concerns(s, over) {
			moves = append(moves, throwOver(s, s.slow))
		} else if first.size == 0 && !s.wanted {
			moves = append(moves, intervention(throwOver(s, s.slow)))
		}
		return moves
	}
	if !c.undisturbed(s) || s.fault.spent {
		return moves
	}
	next := c.nextStretch(s, first)
	for _, to := range c.route.settings {
		_, onWay := c.lastOn[to.point]
		switch {
		case !to.point.driven():
		case first.size == 0 && !s.wanted, first.fresh && first.relies == "" && onWay && c.byOrder(s):
			moves = append(moves, intervention(throwOver(s, to.point)))
		case first.size == 0, c.regular(s) && first.size == 1 && next != nil && next.runsOver(to.point):
			moves = append(moves, intervention(Move{kind: loseDetection, point: to.point}))
		}
	}
	return moves
}

// restrictions lets the operator take a consent away by other means than cancel.
func (c *Slice) restrictions(s *State, moves []Move) []Move {
	first := &s.trains[0]
	if s.closed != nil {
		return append(moves, Move{kind: lift, line: s.closed})
	}
	if !c.regular(s) || !first.fresh || c.rearAt(s) < len(c.route.leadIn)-1 {
		return moves
	}
	if start := c.route.start; !start.virtual() {
		moves = append(moves, Move{Cost: 1, kind: restrict, line: start.lock, undo: start.unlock})
	}
	if in := c.route.way[0].section; in != nil {
		moves = append(moves, Move{Cost: 1, kind: restrict, line: in.block, undo: in.unblock})
	}
	return moves
}
