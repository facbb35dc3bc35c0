package sim

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/lineside"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/internal/sim/story"
	"github.com/tappet-rail/tappet/messages"
)

// world is one simulation.
type world struct {
	clock.Clock
	clock.Dice
	config  Config
	times   Times // in simulated time
	station *facts.Station
	nodes   map[string]*facts.Node
	layout  layout
	plan    plan

	field       *field
	lineside    *lineside.Lineside
	awaited     map[*lineside.Device]time.Duration // until when a train waits for each level crossing
	primary     *primary.Interlocking
	primaryLink *link
	desk        *desk
	judge       *judge

	trains     []*train
	owners     map[*primary.Row]*train // for whom each route was last set
	promised   map[*facts.Node]*train  // sections that a train is bound for without a route
	allStopped bool

	tappet    func(*messages.Input) // hears the bus
	allowance time.Duration         // for a real network and a real clock
	sequence  uint64
	report    Report
	recorder  *story.Recorder
}

// newWorld takes how many simulated seconds pass in one of Tappet's.
func newWorld(station *facts.Station, config Config, speed float64) (*world, error) {
	if err := config.Complete(station, FaultKinds()); err != nil {
		return nil, err
	}
	scale := func(d time.Duration) time.Duration { return time.Duration(float64(d) * speed) }
	t := config.Times
	w := &world{
		config: config,
		times:  Times{scale(t.Confirm), scale(t.Point), scale(t.Approach), scale(t.Overlap), scale(t.Grace), scale(t.Source), scale(t.Subsidiary)},
		Dice:   clock.NewDice(config.Seed), station: station, nodes: station.NodesByName(), layout: newLayout(station),
		owners: map[*primary.Row]*train{}, promised: map[*facts.Node]*train{},
		report: NewReport(station, config), recorder: story.NewRecorder(config.Fresh),
	}
	w.config.Trains = cmp.Or(config.Trains, min(1+len(w.layout.starts)/5, 30))
	w.field = newField(w)
	w.lineside, w.awaited = lineside.New(station, &w.Clock, w.Dice, w.field), map[*lineside.Device]time.Duration{}
	var err error
	timers := primary.Times{Confirm: w.times.Confirm, Approach: w.times.Approach, Overlap: w.times.Overlap, Scale: scale}
	if w.primary, err = primary.New(station, timers, w.field); err != nil {
		return nil, err
	}
	w.primaryLink = &link{world: w, source: messages.PrimarySource, reportAll: w.primary.ReportAll}
	w.desk = &desk{world: w, link: &link{world: w}}
	w.judge = &judge{world: w, active: map[alarmName]bool{}, doubtful: map[string]*facts.Node{}, allowed: map[alarmName]time.Duration{}}
	w.makePlan()
	w.After(0, w.switchOn)
	return w, nil
}

// scanCycle is how often the primary looks at its timers when it hears nothing.
const scanCycle = 400 * time.Millisecond

func (w *world) switchOn() {
	for _, l := range append([]*link{w.primaryLink}, w.field.controllers...) {
		l.keepAlive()
		l.reportAll()
	}
	var scan func()
	scan = func() {
		w.primary.Pass(w.Now)
		w.After(scanCycle, scan)
	}
	scan()
	w.lineside.Run()
	w.After(w.settleTime(), func() {
		w.Start(w.dispatch)
		w.Start(w.desk.chores)
		if len(w.config.Faults) > 0 {
			w.Start((&saboteur{world: w}).run)
		}
	})
}

// deliver puts a message on the bus.
func (w *world) deliver(in *messages.Input) {
	if in.GetSource() != messages.PrimarySource {
		w.primary.Hear(w.Now, in)
	}
	if w.judge.noteInput(in); w.config.Follow && IsForPrimary(in.GetCommand()) {
		return
	}
	w.sequence++
	w.tappet(in)
}

// IsForPrimary tells the commands that work the railway from those that only put Tappet's own records right.
func IsForPrimary(command *messages.Command) bool {
	switch command.GetVerb() {
	case messages.Verb_VERB_THROW, messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK, messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK:
		return true
	}
	return command.GetRoute() != ""
}

func (w *world) tell(format string, values ...any) {
	if w.config.Narrate != nil {
		w.announce(Traffic, fmt.Sprintf(format, values...))
	}
}

func (w *world) announce(kind EventKind, text string) {
	if w.config.Narrate != nil {
		w.config.Narrate(Event{w.Now, kind, text})
	}
}

func (w *world) finalReport() Report {
	w.StopScripts()
	w.report.Hours, w.report.Inputs = w.Now.Hours(), w.sequence
	return w.report
}
