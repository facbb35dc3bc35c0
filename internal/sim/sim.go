// Package sim runs trains through a station under a simulated primary, lets
// Tappet listen, and holds its alarms against the faults that were injected.
//
// The same station, seed and settings give the same run.
package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
)

// Times must be those that Tappet runs with. None may be zero.
type Times struct{ Confirm, Point, Approach, Overlap, Grace, Source, Subsidiary time.Duration }

// Config is what to simulate.
type Config struct {
	Seed          uint64
	Duration      time.Duration
	Times         Times
	Trains        int           // at most, at one time; 0 suits the station's size
	Faults        []string      // out of FaultKinds
	FaultInterval time.Duration // the mean pause between faults; 0 for DefaultFaultInterval
	FirstFault    time.Duration // the pause before the first; 0 for one like the others
	// Follow keeps the operator's commands and the primary's verdicts from Tappet.
	Follow bool
	// Bob is for how long Tappet has been told that a track circuit may bob.
	Bob time.Duration
	// Fresh, if not nil, makes channels like the one under test, so that each problem gets a scenario.
	// The run then keeps all its inputs in memory.
	Fresh func() journal.Step
	// Narrate, if not nil, is told what happens.
	Narrate func(Event)
}

// Event is one line of a run's story.
type Event struct {
	At   time.Duration
	Kind EventKind
	Text string
}

// EventKind is what an event is about.
type EventKind string

// The kinds of event. The text of Caught and FalseAlarm is the alarm's line.
const (
	Traffic     EventKind = "traffic"
	Fault       EventKind = "fault"
	Caught      EventKind = "caught"
	FalseAlarm  EventKind = "false alarm"
	MissedFault EventKind = "missed fault"
	Accident    EventKind = "accident"
)

// DefaultFaultInterval tries every kind of fault in about an hour.
const DefaultFaultInterval = 4 * time.Minute

// Complete fills in the defaults, and holds the faults against the kinds that a world has.
func (c *Config) Complete(station *facts.Station, kinds []string) error {
	if len(station.Elements) == 0 {
		return errors.New("the station has no elements")
	}
	for _, kind := range c.Faults {
		if !slices.Contains(kinds, kind) {
			return fmt.Errorf("unknown fault %q%s\nfaults: %s", kind, textfile.Suggest(kind, kinds), strings.Join(kinds, " "))
		}
	}
	c.Faults = slices.DeleteFunc(slices.Clone(kinds), func(kind string) bool { return !slices.Contains(c.Faults, kind) })
	c.FaultInterval = cmp.Or(c.FaultInterval, DefaultFaultInterval)
	return nil
}

// Run simulates as fast as it can, from [journal.ScenarioStart]. If ctx ends first, it reports the part that ran.
func Run(ctx context.Context, station *facts.Station, config Config, tappet journal.Step) (Report, error) {
	w, err := newWorld(station, config, 1)
	if err != nil {
		return Report{}, err
	}
	start := journal.ScenarioStart.UnixNano()
	w.tappet = func(in *messages.Input) {
		in.Sequence, in.TimeUnixNano = w.sequence, start+int64(w.Now)
		outputs := tappet(in)
		w.recorder.Note(w.Now, in, outputs)
		for _, out := range outputs {
			w.judge.noteOutput(time.Duration(out.GetTimeUnixNano()-start), out)
		}
	}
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
