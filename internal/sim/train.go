package sim

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/lineside"
	"github.com/tappet-rail/tappet/internal/sim/primary"
)

// Speeds in metres a second.
const (
	slowestTrain  = 11.0
	fastestTrain  = 28.0
	shuntingSpeed = 7.0
)

// train runs at a steady speed, and stops dead.
type train struct {
	*world
	name          string
	length, speed float64

	body   []piece // from tail to head
	tailAt float64 // how far into its piece the tail is
	toGo   float64 // from the head to the end of its piece
	ahead  []piece // what it has a route or a run for

	routes   []*primary.Row // set for it and not yet entered, in running order
	used     []*primary.Row // entered, and perhaps still held
	shunting bool
	line     lineside.Line
	exit     *primary.Row // it has entered this one, and not yet its line
	calls    int          // routes still to take before it makes for a way out
	movedAt  time.Duration
	tries    int  // to get on, since it last entered a route
	derailed bool // by a fault, until that is mended
}

func (t *train) head() piece { return t.body[len(t.body)-1] }

// roll moves the head to the end of its piece, and frees what the tail leaves.
func (t *train) roll() {
	speed := t.speed
	if t.shunting {
		speed = shuntingSpeed
	}
	for t.toGo > 0 {
		step := min(t.toGo, t.body[0].length-t.tailAt)
		t.Sleep(time.Duration(step / speed * float64(time.Second)))
		t.Await(clock.Forever, t.mayMove)
		t.toGo, t.tailAt, t.movedAt = t.toGo-step, t.tailAt+step, t.Now
		for len(t.body) > 1 && t.tailAt >= t.body[0].length-1e-9 {
			t.field.addVehicles(t.body[0].section, -1)
			t.body, t.tailAt = t.body[1:], 0
		}
		if t.toGo < 1e-9 {
			t.toGo = 0
		}
	}
}

func (t *train) mayMove() bool { return !t.derailed && !t.allStopped }

// take puts the head on the next piece. What it finds there is the simulator's own check on its primary.
func (t *train) take(next piece) {
	foreign := next.section != nil && !t.field.free(next.section) && !slices.Contains(sectionsOf(t.body), next.section)
	if foreign || next.Position.IsEnd() && t.field.devices[next.Node].position != next.Position {
		t.report.Accidents++
		t.tell("%s has an accident at %s", t.name, next.Node.Name)
	}
	t.body, t.toGo = append(t.body, next), next.length
	t.field.addVehicles(next.section, 1)
	if t.promised[next.section] == t {
		delete(t.promised, next.section)
	}
}

// turn changes ends.
func (t *train) turn() {
	t.body, t.tailAt, t.toGo = reversed(t.body), t.toGo, t.tailAt
	t.report.Reversals++
	t.tell("%s reverses", t.name)
}

// runOff takes the train over the edge of the station.
func (t *train) runOff(end *facts.Node) {
	t.take(piece{Pass: primary.Pass{Node: end, In: facts.Joint}, length: t.length + 2})
	t.toGo = t.length + 1
	t.roll()
}

// open tells whether a train or wagon, which may be nil, can come into sections without a route.
func (w *world) open(t *train, sections ...*facts.Node) bool {
	var own []*facts.Node
	if t != nil {
		own = sectionsOf(t.body)
	}
	return !slices.ContainsFunc(sections, func(section *facts.Node) bool {
		taken := !w.field.free(section) || w.primary.Held(section) || w.promised[section] != nil
		return taken && !slices.Contains(own, section)
	})
}
