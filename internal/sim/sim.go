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
type Times struct{ Confirm, Point, Approach, Overlap, Grace, Source time.Duration }

// Config is what to simulate.
type Config struct {
	Seed          uint64
	Duration      time.Duration
	Times         Times
	Trains        int           // at most, at one time; 0 suits the station's size
	Faults        []string      // out of FaultKinds
	FaultInterval time.Duration // the mean pause between faults; 0 for DefaultFaultInterval
	FirstFault    time.Duration // the pause before the first; 0 for one like the others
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
)

// DefaultFaultInterval tries every kind of fault in about an hour.
const DefaultFaultInterval = 4 * time.Minute

func (c *Config) complete(station *facts.Station) error {
	if len(station.Elements) == 0 {
		return errors.New("the station has no elements")
	}
	for _, kind := range c.Faults {
		if !slices.Contains(FaultKinds(), kind) {
			return fmt.Errorf("unknown fault %q%s\nfaults: %s", kind, textfile.Suggest(kind, FaultKinds()), strings.Join(FaultKinds(), " "))
		}
	}
	c.Faults = slices.DeleteFunc(FaultKinds(), func(kind string) bool { return !slices.Contains(c.Faults, kind) })
	c.FaultInterval = cmp.Or(c.FaultInterval, DefaultFaultInterval)
	return nil
}

// Report is what came of a run.
type Report struct {
	Station  string  `json:"station"`
	Seed     uint64  `json:"seed"`
	Hours    float64 `json:"hours"`
	Inputs   uint64  `json:"inputs"`
	Commands int     `json:"commands"`

	Trains    int `json:"trains"`
	Left      int `json:"trains_left"`    // over an open end
	Stabled   int `json:"trains_stabled"` // taken off at the end of their journey
	Deadlocks int `json:"deadlocks"`      // taken off because they could get no further
	Routes    int `json:"routes_run"`
	Reversals int `json:"reversals"`
	Releases  int `json:"emergency_releases"`
	Accidents int `json:"accidents"` // a train met another, or a point that lay wrong

	FalseAlarms     int          `json:"false_alarms"`
	FaultsInjected  int          `json:"faults_injected"`
	FaultsCaught    int          `json:"faults_caught"`
	FollowingAlarms int          `json:"following_alarms"` // true consequences of a fault
	Faults          []FaultCount `json:"faults"`
	Problems        []Problem    `json:"problems"` // the first false alarms and missed faults
}

// FaultCount is the outcome for one kind of fault.
type FaultCount struct {
	Kind     string `json:"kind"`
	Injected int    `json:"injected"`
	Caught   int    `json:"caught"`
}

// Problem is a false alarm or a missed fault.
type Problem struct {
	At       string    `json:"at"`
	Sequence uint64    `json:"sequence"` // of the input at which it was noticed
	Kind     EventKind `json:"kind"`
	Text     string    `json:"text"`
}

// Passed tells a run with no false alarm, missed fault or accident.
func (r Report) Passed() bool {
	return r.FalseAlarms == 0 && r.FaultsCaught == r.FaultsInjected && r.Accidents == 0
}

// Run simulates as fast as it can, from [journal.ScenarioStart]. If ctx ends first, it reports the part that ran.
func Run(ctx context.Context, station *facts.Station, config Config, tappet journal.Step) (Report, error) {
	w, err := newWorld(station, config, 1)
	if err != nil {
		return Report{}, err
	}
	start := journal.ScenarioStart.UnixNano()
	w.tappet = func(in *messages.Input) {
		in.Sequence, in.TimeUnixNano = w.sequence, start+int64(w.now)
		for _, out := range tappet(in) {
			w.judge.noteOutput(time.Duration(out.GetTimeUnixNano()-start), out)
		}
	}
	for done := ctx.Done(); w.nextAt() <= config.Duration; w.runNext() {
		select {
		case <-done:
			return w.finalReport(), nil
		default:
		}
	}
	w.now = config.Duration
	return w.finalReport(), nil
}
