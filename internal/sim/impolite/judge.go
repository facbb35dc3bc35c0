package impolite

import (
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/story"
	"github.com/tappet-rail/tappet/messages"
)

// incident is something that really went wrong at some place. An alarm there is true, and any other is false.
type incident struct {
	*judge
	kind        string // of fault; empty for what follows from one, and for work on the track
	story       string
	place       place // nil is everywhere
	from, until time.Duration
	sliding     bool // a driver braked too late, and did not go on
	demanded    bool
}

// lingering is how long after an incident an alarm may still be about it, beside the point time.
const lingering = 10 * time.Second

func (i *incident) end() {
	if i.open() {
		i.until = i.Now
		if i.kind != "" && !i.demanded {
			i.report.CountOf(i.kind).Harmless++
		}
	}
}

func (i *incident) open() bool { return i.until == clock.Forever }

func (i *incident) covers(name string) bool {
	return (i.open() || i.Now <= i.until+i.config.Times.Point+lingering) && (i.place == nil || i.place[name])
}

func (i *incident) touches(p place) bool {
	for name := range p {
		if i.place == nil || i.place[name] {
			return true
		}
	}
	return false
}

type alarm struct{ element, kind string }

// judge holds Tappet's alarms against the incidents.
type judge struct {
	*world
	incidents []*incident // those of the last minutes
	standing  []alarm
	doubtful  map[string]*train       // the sections that each has left in a way that looks like vanishing
	heard     map[alarm]time.Duration // when each last began or ended
}

const memory = 15 * time.Minute

func (j *judge) begin(kind, story string, at place) *incident {
	j.incidents = slices.DeleteFunc(j.incidents, func(i *incident) bool { return i.until < j.Now-memory })
	i := &incident{judge: j, kind: kind, story: story, place: at, from: j.Now, until: clock.Forever}
	if j.incidents = append(j.incidents, i); kind != "" {
		j.announce(sim.Fault, story)
	}
	return i
}

// explains leaves out the alarms that nothing on the track can make true.
func (j *judge) explains(a alarm) bool {
	if slices.Contains([]string{"primary-accepted", "primary-rejected", "internal-fault", "input-fault"}, a.kind) {
		return false
	}
	return slices.ContainsFunc(j.incidents, func(i *incident) bool { return i.covers(a.element) })
}

func (j *judge) hear(outputs []*messages.Output) {
	for _, out := range outputs {
		if out.GetAlarm() == nil {
			continue
		}
		a := alarm{out.GetAlarm().GetElement(), out.GetAlarm().GetKind()}
		j.heard[a] = j.Now
		j.standing = slices.DeleteFunc(j.standing, func(other alarm) bool { return other == a })
		if out.GetAlarm().GetCleared() {
			continue
		}
		if j.standing = append(j.standing, a); j.explains(a) {
			j.report.FollowingAlarms++
		} else if t := j.doubtful[a.element]; t != nil && a.kind == "train-vanished" && t.row == nil && j.Now-t.movedAt < lingering {
			j.report.Doubts++
		} else {
			j.falseAlarm(a, out)
		}
	}
}

// placeOf is the surroundings of an element or section.
func (w *world) placeOf(name string) place {
	near := place{name: true}
	for _, c := range w.cellsNamed(name) {
		near.addAround(w, c)
	}
	return near
}

func (p place) scene(since time.Duration) story.Scene {
	scene := story.Scene{}
	for name := range p {
		scene.Add(name, since)
	}
	return scene
}

func (j *judge) falseAlarm(a alarm, out *messages.Output) {
	near := j.placeOf(a.element)
	problem := story.Problem{Title: "False alarm: nothing is wrong at " + a.element + ".", Scene: near.scene(j.Now - 30*time.Second),
		Words: []string{"alarm", a.element, a.kind}, At: j.timeOf(out)}
	for _, t := range j.trains {
		if slices.ContainsFunc(t.body, func(s step) bool { return near[s.node.Name] }) {
			t.addScene(problem.Scene)
		}
	}
	j.report.FalseAlarms++
	j.complain(sim.FalseAlarm, journal.FormatOutput(out)+j.circumstances(&problem, near), problem)
}

// circumstances tells the incidents that may have had a part in a problem, and adds them to its story.
func (j *judge) circumstances(problem *story.Problem, at place) string {
	var stories []string
	for _, i := range j.incidents {
		if i.until < min(problem.At, j.Now)-2*time.Minute || !i.touches(at) {
			continue
		}
		stories = append(stories, i.story)
		for name := range i.place {
			if at[name] {
				problem.Scene.Add(name, i.from-toBeKnown)
			}
		}
	}
	if len(stories) == 0 {
		return ""
	}
	text := strings.Join(stories, "; ")
	problem.Title += " Before: " + text + "."
	return " (before: " + text + ")"
}

// doubled tells that two faults were at work on a scene together, at some time since a moment.
func (j *judge) doubled(scene place, since time.Duration) bool {
	var faults []*incident
	for _, i := range j.incidents {
		if i.kind == "" || i.until < since-toBeKnown || !i.touches(scene) {
			continue
		}
		if slices.ContainsFunc(faults, func(earlier *incident) bool { return earlier.until+toBeKnown >= i.from }) {
			return true
		}
		faults = append(faults, i)
	}
	return false
}

// demand says that the fault is unsafe and its reports show it. One of some kinds of alarm must name
// one of some elements, within the grace time after a wait. With no kinds, any will do.
// Where a second fault or a lost link muddles the reports, any alarm at the place will do.
func (i *incident) demand(wait time.Duration, names []string, kinds ...string) {
	if i.demanded {
		return
	}
	i.demanded = true
	from := i.Now
	i.After(wait+i.config.Times.Grace+i.config.Bob+longestDelay+i.heartbeatInterval(), func() {
		muddled := i.place != nil && i.doubled(i.place, from)
		suits := func(a alarm) bool {
			wanted := slices.Contains(names, a.element) && (len(kinds) == 0 || slices.Contains(kinds, a.kind))
			return wanted || muddled && (i.place[a.element] || i.nodes[a.element] == nil)
		}
		caught := slices.ContainsFunc(i.standing, suits)
		for a, at := range i.heard {
			caught = caught || at >= i.from && suits(a)
		}
		i.conclude(caught, muddled, append([]string{"alarm", names[0]}, kinds[:min(len(kinds), 1)]...))
	})
}

func (i *incident) conclude(caught, muddled bool, words []string) {
	count := i.report.CountOf(i.kind)
	if !caught && muddled {
		count.Masked++
		return
	}
	count.Injected++
	if i.report.FaultsInjected++; caught {
		count.Caught++
		i.report.FaultsCaught++
		i.announce(sim.Caught, i.story)
		return
	}
	problem := story.Problem{Title: "Missed fault: " + i.story + ".", Scene: i.placeOf(words[1]).scene(i.from - toBeKnown), Words: words, Missing: true, At: i.from}
	if i.kind == pointMoves { // which is an alarm only while the primary is supervised
		problem.Scene.Add(messages.PrimarySource, i.from-toBeKnown)
	}
	i.complain(sim.MissedFault, i.story+"; wanted "+strings.Join(words, " "), problem)
}

func (j *judge) complain(kind sim.EventKind, text string, problem story.Problem) {
	j.announce(kind, text)
	j.report.Complain(j.Now, j.sequence, kind, text, func() string { return j.recorder.Scenario(problem) })
}
