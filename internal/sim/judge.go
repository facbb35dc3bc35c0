package sim

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/internal/sim/story"
	"github.com/tappet-rail/tappet/messages"
)

// alarmName is an alarm's kind and what it names.
type alarmName struct{ kind, element string }

const trainVanished = "train-vanished"

// injection is the simulator's own record of one fault.
type injection struct {
	kind  string
	story string
	// wanted is the one alarm that catches it.
	wanted alarmName
	// follows lists the other alarms that are true while it lasts. Any further one is false.
	follows []alarmName
	// shows tells the first message from which the fault can be known, after `timeout` more.
	shows   func(*messages.Input) bool
	timeout time.Duration
	// lasts, if not nil, tells whether the fault is still unsafe.
	lasts func() bool

	shown, caught bool
	shownAt       time.Duration
	raised        []alarmName
}

// judge holds Tappet's alarms against the faults that were injected.
type judge struct {
	*world
	fault    *injection // at most one at a time
	active   map[alarmName]bool
	doubtful map[string]*facts.Node      // sections that a train has left in a way that looks like vanishing
	allowed  map[alarmName]time.Duration // until when each is true without a fault
}

func (j *judge) noteInput(in *messages.Input) {
	if f := j.fault; f != nil && !f.shown && f.shows(in) {
		f.shown, f.shownAt = true, j.Now
		j.announce(Fault, f.story)
	}
}

// allow takes some alarms for true, for as long as they may take to come.
func (j *judge) allow(kind string, nodes []*facts.Node) {
	for _, name := range alarmsOn(kind, nodes...) {
		j.allowed[name] = j.Now + j.settleTime() + 2*j.times.Grace + j.allowance
	}
}

// deadline is the last moment at which an alarm catches the fault.
func (j *judge) deadline() time.Duration {
	return j.fault.shownAt + j.fault.timeout + j.times.Grace + j.allowance
}

func (j *judge) noteOutput(at time.Duration, out *messages.Output) {
	alarm := out.GetAlarm()
	if alarm == nil {
		return
	}
	name, f := alarmName{alarm.GetKind(), alarm.GetElement()}, j.fault
	if alarm.GetCleared() {
		delete(j.active, name)
		return
	}
	if j.active[name] = true; at < j.allowed[name] {
		j.report.FollowingAlarms++
		return
	}
	if section := j.doubtful[name.element]; section != nil && name.kind == trainVanished {
		j.report.Doubts++
		delete(j.doubtful, name.element)
		j.Start(func() { j.desk.reset([]*facts.Node{section}) })
		return
	}
	if name.kind == trainVanished {
		j.Start(func() { j.desk.search(j.nodes[name.element]) })
	}
	if f == nil || !f.shown || name != f.wanted && !slices.Contains(f.follows, name) {
		j.report.FalseAlarms++
		j.complain(at, FalseAlarm, journal.FormatOutput(out), "alarm", name)
		return
	}
	f.raised = append(f.raised, name)
	if name != f.wanted || f.caught || at > j.deadline() {
		j.report.FollowingAlarms++
		return
	}
	f.caught = true
	j.count(f).Caught++
	j.report.FaultsCaught++
	j.announce(Caught, journal.FormatOutput(out))
}

// count enters a fault when its outcome is known, so that one that the end of the run cuts short is left out.
func (j *judge) count(f *injection) *FaultCount {
	j.report.FaultsInjected++
	count := j.report.CountOf(f.kind)
	count.Injected++
	return count
}

// awaitOutcome lets a fault last until any alarm that is in time must have come.
func (j *judge) awaitOutcome(patience time.Duration) {
	f := j.fault
	if !j.Await(patience, func() bool { return f.shown }) {
		return
	}
	if f.lasts != nil && j.Await(j.deadline()-j.Now, func() bool { return !f.lasts() }) && !f.caught {
		j.report.CountOf(f.kind).Harmless++
		j.Sleep(j.deadline() - j.Now)
		return
	}
	j.Sleep(j.deadline() + j.heartbeatInterval() + longestDelay - j.Now)
	if !f.caught {
		j.count(f)
		j.complain(f.shownAt, MissedFault, f.story+"; wanted alarm "+journal.Quote(f.wanted.element)+" "+f.wanted.kind, "alarm", f.wanted)
	}
}

// closeCase comes after the repair. The operator acknowledges what is left, and then no alarm of the fault may stand.
func (j *judge) closeCase() {
	j.Sleep(j.settleTime() + j.heartbeatInterval() + j.allowance)
	for i := 0; i < len(j.fault.raised); i++ {
		if name := j.fault.raised[i]; j.active[name] {
			j.desk.give(&messages.Command{Verb: messages.Verb_VERB_ACKNOWLEDGE, Element: name.element})
			j.Sleep(j.allowance)
		}
	}
	if j.config.Follow { // a clearing that could not be judged stays in alarm until its train has gone
		j.allStopped = false
		j.Await(chancePatience, func() bool {
			return !slices.ContainsFunc(j.fault.raised, func(name alarmName) bool { return j.active[name] })
		})
	}
	for _, name := range j.fault.raised {
		if j.active[name] {
			j.report.FalseAlarms++
			j.complain(j.Now, FalseAlarm, "alarm "+journal.Quote(name.element)+" "+name.kind+" outlasts its cause", "cleared", name)
		}
	}
	if j.fault.shown {
		j.tell("the fault is mended")
	}
	j.fault = nil
}

// complain takes the first word of the output that came or is missing, and its alarm.
func (j *judge) complain(at time.Duration, kind EventKind, text, word string, name alarmName) {
	j.announce(kind, text)
	j.report.Complain(at, j.sequence, kind, text, func() string {
		const lead = time.Minute
		problem := story.Problem{Title: string(kind) + ": " + text, Words: []string{word, name.element, name.kind},
			Missing: kind == MissedFault || word == "cleared", Remedies: word == "cleared", At: at, Scene: story.Scene{}}
		if f := j.fault; problem.Missing && f != nil {
			problem.At = f.shownAt
		}
		for near := range j.around(name.element) {
			problem.Scene.Add(near, problem.At-lead)
		}
		return j.recorder.Scenario(problem)
	})
}

// around names an element or section, its neighbours, and all that the set routes over it hold.
func (j *judge) around(name string) map[string]bool {
	scene := map[string]bool{name: true}
	node := j.nodes[name]
	if node == nil {
		return scene
	}
	for _, section := range append(slices.Clone(node.Sections), node) {
		for _, near := range j.layout.neighbours[section] {
			scene[near.Name] = true
		}
	}
	for _, row := range j.primary.Set() {
		if slices.ContainsFunc(row.Claims, func(claim primary.Claim) bool { return claim.Node.Name == name }) {
			for _, claim := range row.Claims {
				scene[claim.Node.Name] = true
			}
		}
	}
	return scene
}
