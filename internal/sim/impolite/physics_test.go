package impolite

import (
	"math"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/messages"
)

const fork = `tappet: 1
elements:
  {West: open-end, L: {kind: line, length: 1500}, A: main-signal, T0: {kind: track, length: 250}, W1: {kind: point, length: 40},
   P1: main-signal, P2: main-signal, T1: {kind: track, length: 600}, T2: {kind: track, length: 600}, E1: end, E2: end}
links:
  - [West, L, A>, T0, W1.tip-left, <P1, T1, E1]
  - [W1.right, <P2, T2, E2]`

func parse(t *testing.T, text string) *facts.Station {
	t.Helper()
	plant, err := station.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return plant
}

// stage is the fork with no Tappet and no operator.
type stage struct{ *world }

func newStage(t *testing.T) stage {
	t.Helper()
	w, err := newWorld(parse(t, fork), sim.Config{Times: defaultTimes()}, func(*messages.Input) []*messages.Output { return nil })
	if err != nil {
		t.Fatal(err)
	}
	w.controllers[0].keepAlive()
	t.Cleanup(w.StopScripts)
	return stage{w}
}

func (s stage) put(element string, headAt, length, speed float64) *train {
	t := &train{world: s.world, name: "train in " + element, top: speed, speed: speed, halted: speed == 0}
	t.reshape([]step{{cell: s.cells[s.nodes[element]][0], in: facts.West, out: facts.East}}, headAt-length, headAt, length)
	s.trains = append(s.trains, t)
	s.Start(t.drive)
	return t
}

func (s stage) clearA(aspect facts.Aspect) {
	s.primary.clear(s.nodes["A"], aspect, s.rows["A-E1"], grant{[]string{"consent", "A"}, s.Now + 1, s.Now})
}

func (s stage) runUntil(done func() bool) {
	for end := s.Now + 10*time.Minute; s.Now < end && !done(); {
		s.RunNext()
	}
}

func never() bool { return false }

func TestADriverStopsAtASignal(t *testing.T) {
	s := newStage(t)
	train := s.put("L", 200, 100, fastestTrain)
	if s.runUntil(never); train.where() != "L" || math.Abs(train.headAt-(1500-standOff)) > 1 {
		t.Errorf("it stands %.1f m into %s", train.headAt, train.where())
	}
}

func TestATrainNeedsItsBrakingDistance(t *testing.T) {
	s := newStage(t)
	train := s.put("L", 200, 100, fastestTrain)
	s.clearA(facts.Proceed)
	s.runUntil(func() bool { return train.headAt > 1250 })
	dropped := train.headAt
	s.signals[s.nodes["A"]].light(facts.Stop)
	s.runUntil(never)
	// v²/2a is 392 m, and the driver may take one glance to react.
	if run := 1500 - dropped + train.headAt; train.where() != "T0" || run < 390 || run > 440 {
		t.Errorf("it ran %.0f m, into %s", run, train.where())
	}
}

func TestWhatIsAnAccident(t *testing.T) {
	throwWhenIn := func(section string) func(stage, *train) {
		return func(s stage, t *train) {
			s.runUntil(func() bool { return t.where() == section && (section != "T0" || t.headAt > 230) })
			s.points[s.nodes["W1"]].drive(facts.Right, grant{[]string{"consent", "W1"}, s.Now, s.Now})
		}
	}
	for name, c := range map[string]struct {
		aspect    facts.Aspect
		then      func(stage, *train)
		accidents int
	}{
		"a clear run":                      {facts.Proceed, func(stage, *train) {}, 0},
		"a point thrown under the train":   {facts.Proceed, throwWhenIn("W1"), 1},
		"a point thrown just before it":    {facts.Proceed, throwWhenIn("T0"), 1},
		"proceed onto wagons":              {facts.Proceed, func(s stage, _ *train) { s.put("T1", 200, 100, 0) }, 1},
		"shunting onto wagons":             {facts.Shunt, func(s stage, _ *train) { s.put("T1", 200, 100, 0) }, 0},
		"wagons on the leg that it leaves": {facts.Proceed, func(s stage, _ *train) { s.put("T2", 200, 100, 0) }, 0},
	} {
		s := newStage(t)
		train := s.put("L", 200, 100, 15)
		s.clearA(c.aspect)
		c.then(s, train)
		if s.runUntil(never); s.report.Accidents != c.accidents || len(s.report.Unavoidable) > 0 {
			t.Errorf("%s: %+v", name, s.report)
		}
	}
}

func TestSplittingAndCouplingKeepTheVehicles(t *testing.T) {
	s := newStage(t)
	front := s.put("T1", 400, 300, 0)
	rear, section := front.uncouple(100), front.head().circuit
	if rear.headAt != 299 || front.tailAt != 300 || section.vehicles != 2 {
		t.Errorf("the rear ends at %v, the front begins at %v, and the section counts %d", rear.headAt, front.tailAt, section.vehicles)
	}
	front.turn()
	if !front.couple(rear) || front.length != 300 || front.tailAt != 200 || front.headAt != 500 || section.vehicles != 1 || !rear.gone {
		t.Errorf("%v m from %v to %v, and the section counts %d", front.length, front.tailAt, front.headAt, section.vehicles)
	}
}
