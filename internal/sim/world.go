package sim

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// world is one simulation.
type world struct {
	clock
	config  Config
	times   Times // in simulated time
	random  *rand.Rand
	station *facts.Station
	nodes   map[string]*facts.Node
	layout  layout
	plan    plan

	field       *field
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
}

// newWorld takes how many simulated seconds pass in one of Tappet's.
func newWorld(station *facts.Station, config Config, speed float64) (*world, error) {
	if err := config.complete(station); err != nil {
		return nil, err
	}
	scale := func(d time.Duration) time.Duration { return time.Duration(float64(d) * speed) }
	t := config.Times
	w := &world{
		clock: clock{scripts: map[*script]bool{}}, config: config,
		times:  Times{scale(t.Confirm), scale(t.Point), scale(t.Approach), scale(t.Overlap), scale(t.Grace), scale(t.Source)},
		random: rand.New(rand.NewPCG(config.Seed, 0)), station: station, nodes: station.NodesByName(), layout: newLayout(station),
		owners: map[*primary.Row]*train{}, promised: map[*facts.Node]*train{},
		report: Report{Station: station.Name, Seed: config.Seed, Faults: []FaultCount{}, Problems: []Problem{}},
	}
	w.config.Trains = cmp.Or(config.Trains, min(1+len(w.layout.starts)/5, 30))
	w.field = newField(w)
	var err error
	timers := primary.Times{Confirm: w.times.Confirm, Approach: w.times.Approach, Overlap: w.times.Overlap, Scale: scale}
	if w.primary, err = primary.New(station, timers, w.field); err != nil {
		return nil, err
	}
	w.primaryLink = &link{world: w, source: messages.PrimarySource, reportAll: w.primary.ReportAll}
	w.desk = &desk{world: w, link: &link{world: w}}
	w.judge = &judge{world: w, active: map[alarmName]bool{}}
	for _, kind := range config.Faults {
		w.report.Faults = append(w.report.Faults, FaultCount{Kind: kind})
	}
	w.makePlan()
	w.after(0, w.switchOn)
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
		w.primary.Pass(w.now)
		w.after(scanCycle, scan)
	}
	scan()
	w.after(w.settleTime(), func() {
		w.start(w.dispatch)
		w.start(w.desk.chores)
		if len(w.config.Faults) > 0 {
			w.start((&saboteur{world: w}).run)
		}
	})
}

// deliver puts a message on the bus.
func (w *world) deliver(in *messages.Input) {
	w.sequence++
	if in.GetSource() != messages.PrimarySource {
		w.primary.Hear(w.now, in)
	}
	w.judge.noteInput(in)
	w.tappet(in)
}

func (w *world) tell(format string, values ...any) {
	if w.config.Narrate != nil {
		w.announce(Traffic, fmt.Sprintf(format, values...))
	}
}

func (w *world) announce(kind EventKind, text string) {
	if w.config.Narrate != nil {
		w.config.Narrate(Event{w.now, kind, text})
	}
}

func (w *world) finalReport() Report {
	w.stopScripts()
	w.report.Hours, w.report.Inputs = w.now.Hours(), w.sequence
	return w.report
}

func (w *world) chance(probability float64) bool { return w.random.Float64() < probability }

// uniform rounds its product, so that no processor fuses it with the sum and a seed means the same everywhere.
func (w *world) uniform(least, most float64) float64 {
	return least + float64((most-least)*w.random.Float64())
}

func (w *world) between(least, most time.Duration) time.Duration {
	return least + time.Duration(w.random.Int64N(int64(most-least)+1))
}

func pick[T any](w *world, options []T) T { return options[w.random.IntN(len(options))] }

// pickWhere takes the first option that suits, looking from a random place on.
func pickWhere[T any](w *world, options []T, suits func(T) bool) (option T, found bool) {
	if len(options) == 0 {
		return option, false
	}
	offset := w.random.IntN(len(options))
	for i := range options {
		if candidate := options[(offset+i)%len(options)]; suits(candidate) {
			return candidate, true
		}
	}
	return option, false
}
