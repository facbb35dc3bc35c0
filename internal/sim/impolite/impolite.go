// Package impolite is a railway that does not wait for Tappet, and relies on nothing else.
//
// Its primary has no logic: it obeys Tappet's consents. Its operator gives any command at any
// instant. Its trains have brakes, follow the points as they really lie, split, couple and turn
// back. An accident is therefore a fact of physics, and not one program's opinion of another.
package impolite

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim"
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
	config  sim.Config
	station *facts.Station
	nodes   map[string]*facts.Node

	// A route's row tells the operator and the drivers where it leads. Nothing interlocks by it.
	rows    map[string]*primary.Row
	table   []*primary.Row // those that start at a signal with lamps
	from    map[*facts.Node][]*primary.Row
	entries []*facts.Node

	cells       map[*facts.Node][]*cell
	around      map[*cell][]string
	circuits    map[*facts.Node]*circuit
	points      map[*facts.Node]*point
	signals     map[*facts.Node]*signal
	controllers []*link
	trains      []*train
	lineside    *lineside.Lineside
	gated       map[*facts.Node][]*primary.Row // the routes that need each piece of equipment

	primary  *obedient
	desk     *desk
	judge    *judge
	tappet   journal.Step
	recorder *story.Recorder
	sequence uint64
	report   sim.Report
}

// Run simulates as fast as it can, from [journal.ScenarioStart]. If ctx ends first, it reports the part that ran.
func Run(ctx context.Context, station *facts.Station, config sim.Config, tappet journal.Step) (sim.Report, error) {
	w, err := newWorld(station, config, tappet)
	if err != nil {
		return sim.Report{}, err
	}
	w.switchOn()
	for done := ctx.Done(); w.NextAt() <= config.Duration; w.RunNext() {
		select {
		case <-done:
			return w.finalReport(), nil
		default:
		}
	}
	w.Now = config.Duration
	return w.finalReport(), nil
}

func newWorld(station *facts.Station, config sim.Config, tappet journal.Step) (*world, error) {
	if err := config.Complete(station, FaultKinds()); err != nil {
		return nil, err
	}
	table, err := primary.NewTable(station)
	if err != nil {
		return nil, err
	}
	w := &world{Dice: clock.NewDice(config.Seed), config: config, station: station, nodes: station.NodesByName(),
		rows: map[string]*primary.Row{}, from: map[*facts.Node][]*primary.Row{}, cells: map[*facts.Node][]*cell{}, around: map[*cell][]string{},
		circuits: map[*facts.Node]*circuit{}, points: map[*facts.Node]*point{}, signals: map[*facts.Node]*signal{},
		gated: map[*facts.Node][]*primary.Row{}, tappet: tappet, recorder: story.NewRecorder(config.Fresh), report: sim.NewReport(station, config)}
	for _, row := range table {
		if w.rows[row.Name] = row; row.Start.Kind.IsSignal() {
			w.table, w.from[row.Start] = append(w.table, row), append(w.from[row.Start], row)
		}
	}
	for _, node := range station.Elements {
		if node.Open {
			w.entries = append(w.entries, node)
		}
	}
	w.config.Trains = cmp.Or(config.Trains, min(2+len(w.from)/5, 30))
	w.install()
	w.layTrack()
	w.installEquipment()
	w.primary = &obedient{link: &link{world: w, source: messages.PrimarySource}}
	w.desk = &desk{link: &link{world: w}, bookings: map[*primary.Row]*booking{}, calling: map[*primary.Row]bool{},
		asking: map[*primary.Row]bool{}, barred: map[*facts.Node]int{}}
	w.judge = &judge{world: w, heard: map[alarm]time.Duration{}, doubtful: map[string]*train{}}
	return w, nil
}

func (w *world) switchOn() {
	w.deliver(&messages.Input{Body: &messages.Input_AllClear{AllClear: &messages.AllClear{}}})
	for _, controller := range w.controllers {
		controller.keepAlive()
		controller.reportAll()
	}
	w.lineside.Run()
	w.After(toBeKnown, w.primary.keepAlive)
	w.After(2*toBeKnown, func() {

		w.Start(w.dispatch)
		w.Start(w.desk.meddle)
		w.Start(w.desk.attend)
		if len(w.config.Faults) > 0 {
			w.Start(w.sabotage)
		}
	})
}

// deliver gives Tappet a message, and passes on what it says.
func (w *world) deliver(in *messages.Input) []*messages.Output {
	w.sequence++
	in.Sequence, in.TimeUnixNano = w.sequence, journal.ScenarioStart.Add(w.Now).UnixNano()
	outputs := w.tappet(in)
	w.recorder.Note(w.Now, in, outputs)
	w.primary.hear(in, outputs)
	w.judge.hear(outputs)
	return outputs
}

func (w *world) timeOf(out *messages.Output) time.Duration {
	return time.Duration(out.GetTimeUnixNano() - journal.ScenarioStart.UnixNano())
}

// cellsNamed lists the cells of an element or section.
func (w *world) cellsNamed(name string) []*cell {
	if c := w.circuits[w.nodes[name]]; c != nil {
		return c.cells[:len(c.cells):len(c.cells)]
	}
	cells := w.cells[w.nodes[name]]
	if node := w.nodes[name]; node != nil && node.Equipment != nil {
		for _, at := range slices.Concat(node.Equipment.On, node.Equipment.Signals) {
			cells = append(cells, w.cells[at]...)
		}
		for _, proved := range node.Equipment.Proves {
			cells = append(cells, w.cells[proved.Node]...)
		}
	}
	return cells[:len(cells):len(cells)]
}

func (w *world) tell(format string, values ...any) {
	if w.config.Narrate != nil {
		w.announce(sim.Traffic, fmt.Sprintf(format, values...))
	}
}

func (w *world) announce(kind sim.EventKind, text string) {
	if w.config.Narrate != nil {
		w.config.Narrate(sim.Event{At: w.Now, Kind: kind, Text: text})
	}
}

func (w *world) finalReport() sim.Report {
	w.StopScripts()
	w.report.Hours, w.report.Inputs = w.Now.Hours(), w.sequence
	return w.report
}
