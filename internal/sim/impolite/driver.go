package impolite

import (
	"math"
	"time"

	"github.com/tappet-rail/tappet/facts"
)

const (
	// In metres a second.
	slowestTrain, fastestTrain = 11.0, 28.0
	sightSpeed                 = 7.0
	couplingSpeed              = 2.0

	// In metres a second, each second.
	acceleration, serviceBrake, emergencyBrake = 0.5, 0.5, 1.0

	// In metres.
	standOff     = 2.0  // from a signal, a buffer stop or other vehicles
	darkSighting = 60.0 // a signal without light is not seen from further off

	glance = 1500 * time.Millisecond
)

// outlook is where a driver means to stop.
type outlook struct {
	distance float64
	signal   *signal // if it is at one
	road     bool    // if it is at a level crossing
	vehicles *train  // if it is short of these
}

// look follows the rails for some way. Distant signals tell a driver every aspect that he must brake for.
// visit, if not nil, is told each cell before the place to stop, which is then never a level crossing.
func (t *train) look(reach float64, visit func(*cell)) outlook {
	s, row, onSight := t.head(), t.row, t.onSight
	outside := s.node.Open && !s.leaves() // the line beyond the station's data brings it to a stand at the first signal
	for distance, at := -t.headAt, t.headAt; distance < reach; at = 0 {
		if other, gap := t.nearest(s, at); other != nil && onSight {
			return t.shortOf(other, distance+at+gap)
		}
		distance += s.length
		if s = t.next(s); s.cell == nil || s.isBuffer() || row != nil && s.node == row.Goal && s.in == facts.Front && s.signal == nil {
			if s.cell == nil && t.head().leaves() {
				break
			}
			return outlook{distance: distance - standOff}
		}
		if s.facesSignal() {
			slow := s.signal.aspect != facts.Proceed
			switch {
			case s.signal == t.misses, s.signal.darkSince > 0 && distance > darkSighting && t.speed > 0:
			case !s.signal.permits(), outside, slow && t.speed > sightSpeed+1:
				return outlook{distance: distance - standOff, signal: s.signal}
			default:
				row, onSight = s.signal.row, slow
			}
		}
		if visit != nil {
			visit(s.cell)
		} else if t.roadOpenAt(s.cell, row, onSight) {
			return outlook{distance: distance - standOff, road: true}
		}
	}
	return outlook{distance: math.Inf(1)}
}

// shortOf leaves half the way to vehicles that move.
func (t *train) shortOf(other *train, gap float64) outlook {
	if other.speed > 0 {
		return outlook{distance: gap/3 - standOff}
	}
	return outlook{distance: gap - standOff, vehicles: other}
}

func (t *train) outlook() outlook {
	if t.halted {
		return outlook{}
	}
	return t.look(t.speed*t.speed/(2*serviceBrake)+4*t.speed+50, nil)
}

// drive is the driver's script.
func (t *train) drive() {
	for !t.gone {
		if t.parked || t.wrecked || t.speed == 0 && t.outlook().distance < 1 {
			t.Sleep(glance)
			continue
		}
		t.advance()
	}
}

// advance runs for a moment, or until either end comes to a joint.
func (t *train) advance() {
	for t.headAt >= t.head().length-tiny {
		if !t.enter(t.next(t.head())) {
			return
		}
	}
	view := t.outlook()
	metres, speed := t.pace(view.distance, min(max(t.speed, 2)*glance.Seconds(), t.head().length-t.headAt, t.body[0].length-t.tailAt))
	mean := max((t.speed+speed)/2, 0.5)
	t.speed = max(speed, tiny)
	if t.Sleep(time.Duration(metres / mean * float64(time.Second))); t.wrecked || t.gone {
		return
	}
	if other, gap := t.nearest(t.head(), t.headAt); other != nil && gap < metres {
		if t.onSight && mean <= couplingSpeed {
			t.speed, t.halted = 0, true
		} else {
			t.collide(other)
		}
		return
	}
	t.roll(metres)
	if t.overrun > 0 && t.misses == nil {
		t.overrun -= metres
		t.halted = t.halted || t.overrun <= 0
	}
	if t.speed = speed; speed == 0 {
		t.stand(view)
	}
	if t.body[0].leaves() {
		t.report.Left++
		t.tell("%s leaves at %s", t.name, t.head().node.Name)
		t.remove()
	}
}

// pace is how far the train runs of some metres, and its speed then. It may not be able to stop in time.
func (t *train) pace(toStop, metres float64) (run, speed float64) {
	squared, top := t.speed*t.speed, t.top
	if t.onSight {
		top = sightSpeed
	}
	if shortest := max(squared/(2*emergencyBrake)-0.5, toStop, 0); shortest <= metres {
		return shortest, 0
	}
	wanted := min(top*top, 2*serviceBrake*max(toStop-metres, 0), squared+2*acceleration*metres)
	if wanted < squared && toStop > squared/(2*serviceBrake) {
		wanted = max(wanted, squared-2*serviceBrake*metres)
	}
	return metres, math.Sqrt(max(wanted, squared-2*emergencyBrake*metres, tiny))
}

// stand ends the train's authority, unless it waits at a signal.
func (t *train) stand(view outlook) {
	t.overrun = 0
	if t.halted = t.halted || view.signal == nil && !view.road; view.vehicles != nil && t.couples {
		name := view.vehicles.name
		if t.couple(view.vehicles) {
			t.report.Couplings++
			t.tell("%s couples to %s in %s", t.name, name, t.where())
		}
	}
}

// enter puts the head on the next cell, and tells whether the train is still on its way.
func (t *train) enter(s step) bool {
	if s.cell == nil || s.isBuffer() {
		t.speed, t.halted = 0, true
		t.Sleep(glance)
		return false
	}
	if s.facesSignal() {
		t.pass(s.signal)
	}
	t.noteDoubt(s)
	t.body, t.headAt = append(t.body, s), 0
	t.cover(s.cell)
	if s.circuit != nil && t.behind != nil {
		t.replace(t.behind)
	}
	t.joinLine(s)
	t.checkRoads(s)
	t.checkEntry(s)
	return !t.wrecked
}

func (t *train) pass(s *signal) {
	if !s.permits() || t.halted {
		t.passAtStop(s)
		return
	}
	t.row, t.grant, t.onSight, t.couples = s.row, s.grant, s.aspect != facts.Proceed, t.Chance(0.7)
	t.misses, t.overrun, s.takenUntil = nil, 0, t.Now+5*time.Second
	if s.stuck && s.ordered == facts.Stop || s.row == nil {
		t.takeFalseClear(s)
		return
	}
	t.behind, s.takenBy = s, t
	if s.node == s.row.Start {
		t.desk.noteEntry(s.row, t)
		t.routedAt = t.Now
		t.line.Leave(t.Between(10*time.Second, 30*time.Second))
		t.report.Routes++
		t.tell("%s passes %s at %s, on route %s", t.name, s.node.Name, s.aspect, s.row.Name)
	}
}

// replace is for the moment in which the head comes to the first joint behind a signal.
func (t *train) replace(s *signal) {
	if t.behind, s.takenUntil = nil, t.Now+toBeKnown; s.aspect == facts.Stop {
		t.judge.begin("", s.node.Name+" went to stop before "+t.name+" could be seen behind it", t.placeOf(s.node.Name)).end()
	}
	if s.selfReplacing || s.aspect == facts.Subsidiary {
		s.order(facts.Stop)
	}
}
