package world

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// How many stretches a train may be in at once. Its head and its rear move separately.
const (
	shortTrain   = 2 // only while it crosses a joint
	longestTrain = 3
)

type train struct {
	body [longestTrain]*stretch // head first
	size int8                   // 0 if it is not in the world

	route   *Route      // on which it passed its last signal
	goal    *facts.Node // where its route ends; at first, the signal that it makes for
	fresh   bool        // it has passed no signal yet
	onSight bool
	halted  bool // for good: it has overrun a signal, or was told to stay
	gone    bool

	// relies has what it saw at the signals ahead. It may pass those, whatever they show now.
	relies aspects
	brakes [brakesPerTrain]brake
}

const brakesPerTrain = 3

// A brake is a timer. When it runs out, the train has come to a stand.
type brake struct {
	on     bool
	before int8 // the number of the signal ahead that dropped; -1 if the train has passed it
}

func (t *train) stretches() []*stretch { return t.body[:t.size] }
func (t *train) head() *stretch        { return t.body[0] }
func (t *train) rear() *stretch        { return t.body[t.size-1] }

func (t *train) isIn(in *section) bool {
	return slices.ContainsFunc(t.stretches(), func(s *stretch) bool { return s.section == in })
}

func (t *train) unseen() bool {
	return !slices.ContainsFunc(t.stretches(), func(s *stretch) bool { return s.section != nil })
}

// lookAhead follows the points from a train's head. At each signal that governs the train, pass
// gives the aspect by which it goes on. It ends at stop, or when over returns false.
func (r *Railway) lookAhead(s *State, t *train, pass func(at *signal, distance float64) aspect, over func(*stretch) bool) {
	if t.size == 0 || t.halted {
		return
	}
	goal, fresh, distance := t.goal, t.fresh, 0.0
	for at, fuel := t.head(), len(r.stretches); fuel >= 0; fuel-- {
		for _, signal := range at.exit.signals {
			if (fresh || signal.virtual()) && signal.node != goal {
				continue
			}
			shown := pass(signal, distance)
			if shown == stop {
				return
			}
			goal, fresh = r.routeShown(shown).Goal, false
		}
		distance += at.exit.length
		if at = s.wayOn(at.exit); at == nil || !over(at) {
			return
		}
		distance += at.length
	}
}

// wayOn is where the facing points lead.
func (s *State) wayOn(from *joint) *stretch {
	for _, next := range from.next {
		if !slices.ContainsFunc(next.needs, func(n need) bool { return n.facing && s.blade(n.point).lies != n.position }) {
			return next
		}
	}
	return nil
}

// overAuthority visits the stretches that a train may still run into, whatever Tappet does now.
func (r *Railway) overAuthority(s *State, t *train, over func(*stretch) bool) {
	passed := 0
	r.lookAhead(s, t, func(*signal, float64) aspect {
		if passed++; passed > t.relies.len() {
			return stop
		}
		return t.relies.at(passed - 1)
	}, over)
}

// isBoundFor tells whether a train may still run into a stretch of some kind.
func (r *Railway) isBoundFor(s *State, t *train, is func(*stretch) bool) (found bool) {
	r.overAuthority(s, t, func(ahead *stretch) bool {
		found = is(ahead)
		return !found
	})
	return found
}

// concerns tells whether either train is on a stretch of some kind, or bound for one.
func (r *Railway) concerns(s *State, is func(*stretch) bool) bool {
	for i := range s.trains {
		if t := &s.trains[i]; slices.ContainsFunc(t.stretches(), is) || r.isBoundFor(s, t, is) {
			return true
		}
	}
	return false
}

// nextStretch is where a train's head may go now; nil if it must stand.
func (r *Railway) nextStretch(s *State, t *train) (next *stretch) {
	r.overAuthority(s, t, func(ahead *stretch) bool {
		next = ahead
		return false
	})
	return next
}

// watchSignals has a driver take in what the signals show. Within the stop distance of a clear
// signal the train relies on its whole route, and on the next route too if that is clear, since
// the first signal tells of it. When one that it relies on drops, it brakes.
func (p *play) watchSignals(which int) {
	t := &p.trains[which]
	number, dropped, routes, inSight := -1, -1, 0, false
	var last aspect
	p.lookAhead(p.State, t, func(at *signal, distance float64) aspect {
		shown := p.shows(at)
		if number++; number == 0 {
			inSight = distance < p.StopDistance
		}
		if !shown.sameRoute(last) {
			routes++
		}
		switch {
		case number < t.relies.len() && !shown.sameRoute(t.relies.at(number)):
			if dropped < 0 {
				dropped = number
			}
			return t.relies.at(number)
		case number < t.relies.len():
		case shown == stop || dropped >= 0 || !inSight || routes > 2, routes == 2 && !shown.sameRoute(last) && (p.onSight(shown) || p.onSight(last)):
			return stop
		}
		if last = shown; number == t.relies.len() || t.relies.at(number) != shown {
			t.relies = t.relies.with(number, shown)
		}
		return shown
	}, func(*stretch) bool { return true })
	p.brakeFor(which, dropped)
	if t.fresh && t.relies == "" && t.unseen() {
		*t = train{} // nobody can know of it, so it might as well not have come yet
	}
}

// brakeFor starts a brake for the first signal that has dropped, and ends those whose signals have cleared again.
func (p *play) brakeFor(which, dropped int) {
	t, covered := &p.trains[which], dropped < 0
	for i, b := range t.brakes {
		switch {
		case !b.on:
		case b.before >= 0 && (dropped < 0 || int(b.before) < dropped):
			p.releaseBrake(which, i)
		case int(b.before) <= dropped:
			covered = true
		}
	}
	if !covered {
		i := max(slices.Index(t.brakes[:], brake{}), 0)
		t.brakes[i] = brake{true, int8(dropped)}
		p.Start(brakeTimer(which, i), p.StopTime)
	}
}

func (p *play) releaseBrake(which, i int) {
	p.trains[which].brakes[i] = brake{}
	p.Stop(brakeTimer(which, i))
}

// comeToStand is the end of a brake.
func (p *play) comeToStand(which, i int) {
	t := &p.trains[which]
	before := int(t.brakes[i].before)
	if p.releaseBrake(which, i); before < 0 {
		p.halt(which)
	} else {
		t.relies = t.relies.first(before)
	}
}

func (p *play) halt(which int) {
	t := &p.trains[which]
	t.relies, t.halted = "", !t.fresh
	for i := range t.brakes {
		p.releaseBrake(which, i)
	}
}

// advance moves a train's head into the next stretch.
func (p *play) advance(which int) {
	t, passed := &p.trains[which], 0
	var next *stretch
	p.lookAhead(p.State, t, func(at *signal, _ float64) aspect {
		if p.shows(at).isSubsidiary() {
			p.show(at, stop)
		}
		passed++
		return t.relies.at(passed - 1)
	}, func(ahead *stretch) bool {
		next = ahead
		return false
	})
	if passed > 0 {
		last := t.relies.at(passed - 1)
		if route := p.routeShown(last); route != t.route {
			t.route = route
			p.judgeDeparture(which, route)
		}
		t.goal, t.fresh, t.onSight, t.relies = t.route.Goal, false, p.onSight(last), t.relies.without(passed)
	}
	for i, b := range t.brakes {
		if b.on {
			t.brakes[i].before = max(b.before-int8(passed), -1)
		}
	}
	p.judgeEntry(which, next)
	copy(t.body[1:], t.body[:])
	t.body[0] = next
	t.size++
}
