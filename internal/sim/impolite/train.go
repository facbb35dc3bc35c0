package impolite

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/sim/lineside"
	"github.com/tappet-rail/tappet/internal/sim/primary"
)

// Lengths in metres.
const (
	shortestEngine, longestEngine = 12.0, 22.0
	shortestTrain, longestTrain   = 40.0, 250.0
	longestFreight                = 700.0

	tiny = 1e-6
)

// train is vehicles that are coupled together. It goes where the rails lead, whatever route was set.
type train struct {
	*world
	name       string
	length     float64
	top, speed float64 // in metres a second

	body           []step  // from tail to head
	tailAt, headAt float64 // how far each end is into its cell

	row      *primary.Row // of the last signal that it passed; nil for a move without one
	grant    grant
	onSight  bool
	halted   bool // it stops, and needs new authority to go on
	parked   bool // it has no driver
	wrecked  bool
	gone     bool
	behind   *signal // it has passed this one, and no section behind shows it yet
	routedAt time.Duration
	movedAt  time.Duration
	guard    *guard
	couples  bool    // with the vehicles that it meets on sight
	misses   *signal // its driver will not stop at this one
	overrun  float64 // how far past it he goes before he brakes
	incident *incident
	excuse   excuse
	line     lineside.Line
	entered  *booking // the last route that it came into
	booking  *booking // the last route that was asked for it
}

func (t *train) head() step { return t.body[len(t.body)-1] }

func (t *train) cover(c *cell) {
	if c.trains = append(c.trains, t); c.circuit != nil {
		c.circuit.vehicles++
		c.circuit.update()
	}
	if t.incident != nil && t.incident.open() {
		t.incident.place.addAround(t.world, c)
	}
}

func (t *train) uncover(c *cell) {
	i := slices.Index(c.trains, t)
	if c.trains = slices.Delete(c.trains, i, i+1); c.circuit != nil {
		c.circuit.vehicles--
		c.circuit.update()
	}
}

// roll moves both ends on, the head no further than the end of its cell.
func (t *train) roll(metres float64) {
	t.headAt, t.tailAt, t.movedAt = t.headAt+metres, t.tailAt+metres, t.Now
	for len(t.body) > 1 && t.tailAt >= t.body[0].length-tiny {
		t.tailAt = max(t.tailAt-t.body[0].length, 0)
		t.uncover(t.body[0].cell)
		t.body = t.body[1:]
	}
}

// nearest finds the first other vehicle in a cell, for one who comes by a step and is some way in.
// One that takes another way through a point or crossing fills all of it.
func (t *train) nearest(s step, at float64) (other *train, gap float64) {
	for _, o := range s.trains {
		for i := 0; o != t && i < len(o.body); i++ {
			if o.body[i].cell != s.cell {
				continue
			}
			from, to := o.extent(i, s)
			if to > at+tiny && (other == nil || from-at < gap) {
				other, gap = o, max(from-at, 0)
			}
		}
	}
	return other, gap
}

// extent is the part of one of its cells that the train covers, measured along a step.
func (t *train) extent(i int, along step) (from, to float64) {
	own := t.body[i]
	if to = own.length; i == len(t.body)-1 {
		to = t.headAt
	}
	if i == 0 {
		from = t.tailAt
	}
	switch along {
	case own:
		return from, to
	case own.reversed():
		return own.length - to, own.length - from
	}
	return 0, own.length
}

// turn changes ends.
func (t *train) turn() {
	t.body = reversed(t.body)
	t.tailAt, t.headAt = t.body[0].length-t.headAt, t.head().length-t.tailAt
	t.row, t.behind, t.halted = nil, nil, true
}

func reversed(steps []step) []step {
	turned := make([]step, len(steps))
	for i, s := range steps {
		turned[len(steps)-1-i] = s.reversed()
	}
	return turned
}

// reshape gives the train another body with no report in between, so that a section under both shows no gap.
func (t *train) reshape(body []step, tailAt, headAt, length float64) {
	before := t.body
	t.body, t.tailAt, t.headAt, t.length = body, tailAt, headAt, length
	for _, s := range body {
		t.cover(s.cell)
	}
	for _, s := range before {
		t.uncover(s.cell)
	}
}

// uncouple leaves the rear of a standing train behind, and returns it.
func (t *train) uncouple(front float64) *train {
	const gap = 1.0
	rear := t.newTrain(t.length - front - gap)
	rear.parked, rear.excuse = true, t.excuse
	i, at := t.locate(rear.length)
	rear.reshape(slices.Clone(t.body[:i+1]), t.tailAt, at, rear.length)
	i, at = t.locate(rear.length + gap)
	t.reshape(slices.Clone(t.body[i:]), at, t.headAt, front)
	return rear
}

// locate finds the cell, and the place in it, that is some way from the tail.
func (t *train) locate(metres float64) (index int, at float64) {
	for at = t.tailAt + metres; index < len(t.body)-1 && at > t.body[index].length; index++ {
		at -= t.body[index].length
	}
	return index, at
}

// couple takes on the standing vehicles that the head touches, unless they only stand foul.
func (t *train) couple(other *train) bool {
	if other.head() == t.head().reversed() && (len(other.body) > 1 || other.body[0] != t.head()) {
		other.turn()
	}
	if other.body[0] != t.head() || other.wrecked || other.speed > 0 || other.guard != nil {
		return false
	}
	if other.excuse.until > t.excuse.until {
		t.excuse = other.excuse
	}
	t.reshape(slices.Concat(t.body, other.body[1:]), t.tailAt, other.headAt, t.length+other.length+max(other.tailAt-t.headAt, 0))
	other.remove()
	return true
}

func (t *train) remove() {
	t.reshape(nil, 0, 0, 0)
	t.line.Leave(t.Between(5*time.Second, time.Minute))
	t.gone, t.speed, t.behind = true, 0, nil
	t.trains = slices.DeleteFunc(t.trains, func(other *train) bool { return other == t })
}

// where names the foremost section that the train is in, or else the element under its head.
func (t *train) where() string {
	for _, s := range slices.Backward(t.body) {
		if s.circuit != nil {
			return s.circuit.node.Name
		}
	}
	return t.head().node.Name
}

func (t *train) surroundings() place {
	p := place{}
	for _, s := range t.body {
		p.addAround(t.world, s.cell)
	}
	return p
}

// seen tells a train that some section shows.
func (t *train) seen() bool {
	return slices.ContainsFunc(t.body, func(s step) bool { return s.circuit != nil && s.circuit.shows })
}
