package impolite

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/internal/sim/story"
)

// The oracle knows only where vehicles are and how points lie. It has no idea of a route or a lock.

// The causes of an accident that no consent could have kept off.
const (
	byDriver      = "driver passed a signal"
	byFalseClear  = "signal cleared by itself"
	byDarkSignal  = "signal went dark before a train"
	byLoosePoint  = "point lay otherwise than detected"
	byStrayPoint  = "point moved by itself"
	byOpenRoad    = "level crossing opened before a train"
	byHiddenTrain = "vehicle vanished as if it had left"
	byTwoFaults   = "two faults at one place"
)

// excuse is why a train is where Tappet could not have known or prevented.
// It covers what Tappet granted until then, and nothing later.
type excuse struct {
	cause string
	until time.Duration
}

// toBeKnown is time enough for Tappet to hear of anything.
const toBeKnown = 5 * time.Second

func (t *train) excuseFor(cause string, lasts time.Duration) {
	if until := t.Now + lasts + toBeKnown; until > t.excuse.until {
		t.excuse = excuse{cause, until}
	}
}

func (w *world) checkUnderVehicles(p *point) {
	for _, t := range slices.Clone(w.cells[p.node][0].trains) {
		w.accident(fmt.Sprintf("%s moves under %s", p.node.Name, t.name), p, t)
	}
}

func (t *train) checkEntry(s step) {
	if t.halted || t.overrun > 0 {
		t.renewExcuse()
	}
	if p := s.point; p != nil && t.row != nil && p.grant.at+toBeKnown > t.grant.at && t.leavesRoute(s) {
		if p.grant.words == nil {
			t.goAstray(s, byStrayPoint)
		} else if p.grant.at > t.grant.at {
			t.grant.words, t.grant.at = p.grant.words, p.grant.at // whatever it meets now is due to that consent
		}
	}
	if p := s.point; p != nil && p.loose && p.lies != p.shows {
		t.takeWrongLeg(s)
	}
	switch p := s.point; {
	case s.liesWrong() && p.lies.IsEnd():
		t.accident(fmt.Sprintf("%s runs through %s", t.name, s.node.Name), p, t)
		p.loose = false
		if p.node.KeyLock == nil {
			p.set(facts.Trailed)
		}
	case s.liesWrong():
		t.accident(fmt.Sprintf("%s derails on %s, which has no end position", t.name, s.node.Name), p, t)
	case p != nil && !t.onSight:
		if other := t.foulOf(s); other != nil {
			t.accident(fmt.Sprintf("%s hits %s, which stands foul of %s", t.name, other.name, s.node.Name), nil, t, other)
		}
	}
}

// leavesRoute tells a point that leads the train elsewhere than its signal said.
func (t *train) leavesRoute(s step) bool {
	return slices.ContainsFunc(t.row.Way, func(pass primary.Pass) bool { return pass.Node == s.node && pass.In == s.in && pass.Out != s.out })
}

// goAstray has the driver stop when he sees where he is going.
func (t *train) goAstray(s step, cause string) {
	t.excuseFor(cause, 0)
	t.overrun = s.length + 30
	t.deviate(t.name + " goes astray at " + s.node.Name)
}

// foulOf finds a vehicle that the station's data says is too near a point.
func (t *train) foulOf(s step) *train {
	for _, fouling := range s.node.Fouling {
		protects := func(p facts.Setting) bool { return t.points[p.Node].lies == p.Position }
		if slices.ContainsFunc(fouling.Protectors, protects) {
			continue
		}
		for _, c := range t.circuits[fouling.Section].cells {
			if i := slices.IndexFunc(c.trains, func(other *train) bool { return other != t }); i >= 0 {
				return c.trains[i]
			}
		}
	}
	return nil
}

func (t *train) collide(other *train) {
	t.accident(fmt.Sprintf("%s runs into %s in %s", t.name, other.name, t.where()), nil, t, other)
}

// accident takes the point that is involved, if any. The fatal grant is the last on which one of them acted.
func (w *world) accident(what string, p *point, trains ...*train) {
	fresh := slices.ContainsFunc(trains, func(t *train) bool { return !t.wrecked })
	problem := story.Problem{Title: "Accident: " + what + ".", Scene: story.Scene{}}
	at := place{}
	fatal := grant{}
	if p != nil {
		fatal = p.grant
	}
	for _, t := range trains {
		if t.grant.at > fatal.at && t.speed > 0 {
			fatal = t.grant
		}
		t.addScene(problem.Scene)
		maps.Copy(at, t.surroundings())
	}
	problem.Words, problem.At = fatal.words, fatal.at
	if p != nil {
		problem.Scene.Add(p.node.Name, fatal.at)
	}
	switch cause := w.causeOf(fatal, at, p, trains); {
	case !fresh:
	case cause != "":
		w.report.CountUnavoidable(cause)
		w.tell("%s, which Tappet could not prevent: %s", what, cause)
	default:
		w.report.Accidents++
		w.judge.complain(sim.Accident, what+w.judge.circumstances(&problem, at), problem)
	}
	for _, t := range trains {
		t.wreck(p)
	}
}

func (w *world) causeOf(fatal grant, at place, p *point, trains []*train) string {
	if p != nil && p.faulty && p.grant.words == nil && p.throws > 0 {
		return byStrayPoint
	}
	for _, t := range trains {
		if t.excuse.cause != "" && fatal.at <= t.excuse.until && (t.excuse.cause != byDriver || p != nil || !t.inOverlap()) {
			return t.excuse.cause
		}
	}
	if w.judge.doubled(at, fatal.at) {
		return byTwoFaults
	}
	return ""
}

// inOverlap tells a train that has slid past its goal no further than it is meant to be able to.
func (t *train) inOverlap() bool {
	return t.row != nil && t.overrun == 0 && t.Now-t.movedAt < glance*2 && t.incident != nil && t.incident.sliding &&
		slices.ContainsFunc(t.row.Claims, func(c primary.Claim) bool { return c.Use == primary.Overlap && c.Node == t.head().node })
}

// addScene takes in what tells how the train came here: its route, or for one that stands its last moments.
func (t *train) addScene(scene story.Scene) {
	since, cells := t.movedAt-20*time.Second, cellsIn(t.body)
	if t.row != nil && t.Now-t.movedAt < time.Minute {
		since, cells = min(since, t.grant.asked), append(cells, t.cellsOf(t.row)...)
		scene.Add(t.row.Name, since)
		if behind := t.sectionAfter(step{cell: t.cells[t.row.Start][0], out: facts.Front}); behind != nil {
			scene.Add(behind.node.Name, since)
		}
	} else {
		for name := range t.surroundings() {
			scene.Add(name, since)
		}
	}
	for _, c := range cells {
		if scene.Add(c.node.Name, since); c.circuit != nil {
			scene.Add(c.circuit.node.Name, since)
		}
	}
}

// wreck stops the train dead. The breakdown gang takes it away, and mends the point.
func (t *train) wreck(p *point) {
	if t.wrecked {
		return
	}
	t.wrecked, t.speed = true, 0
	scene := t.judge.begin("", t.name+" is wrecked", t.surroundings())
	t.Start(func() {
		t.Sleep(t.Between(30*time.Second, time.Minute))
		t.takeAway()
		if p != nil && p.shows == facts.Trailed {
			p.set(p.target)
		}
		scene.end()
	})
}
