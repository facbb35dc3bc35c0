package impolite

import (
	"crypto/sha256"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func defaultTimes() sim.Times {
	d := rules.DefaultTimes()
	return sim.Times{Confirm: d.Confirm, Point: d.Point, Approach: d.Approach, Overlap: d.Overlap, Grace: d.Grace, Source: d.Source, Subsidiary: d.Subsidiary}
}

func channelOf(t *testing.T, plant *facts.Station) journal.Step {
	t.Helper()
	channel, err := rules.NewChannel(plant, rules.Config{})
	if err != nil {
		t.Fatal(err)
	}
	return channel.Step
}

func simulate(t *testing.T, plant *facts.Station, config sim.Config, tappet journal.Step) sim.Report {
	t.Helper()
	config.Times = defaultTimes()
	report, err := Run(t.Context(), plant, config, tappet)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// blindTo is a Tappet that takes some sections for free whatever they report.
func blindTo(step journal.Step, sections ...string) journal.Step {
	return func(in *messages.Input) []*messages.Output {
		if name := in.GetStatus().GetElement(); in.GetStatus().GetOccupancy() != nil && slices.Contains(sections, name) {
			free := &messages.Status{Element: name, Occupancy: &messages.OccupancyBits{Free: true}}
			in = &messages.Input{TimeUnixNano: in.GetTimeUnixNano(), Source: in.GetSource(), SourceSequence: in.GetSourceSequence(), Body: &messages.Input_Status{Status: free}}
		}
		return step(in)
	}
}

func TestAWrongChannelHasAccidentsThatReplay(t *testing.T) {
	plant := parse(t, fork)
	fresh := func() journal.Step { return blindTo(channelOf(t, plant), "T1", "T2") }
	report := simulate(t, plant, sim.Config{Seed: 1, Duration: 2 * time.Hour, Trains: 3, Fresh: fresh}, fresh())
	if report.Accidents == 0 || report.Passed() {
		t.Fatalf("%+v", report)
	}
	for _, problem := range report.Problems {
		var failure *journal.Failure
		if err := journal.RunScenario(strings.NewReader(problem.Scenario), fresh(), io.Discard); !errors.As(err, &failure) {
			t.Errorf("%s: the scenario must fail, and got %v", problem.Text, err)
		}
		if lines := strings.Count(problem.Scenario, "\n"); problem.Kind == sim.Accident && lines > 150 {
			t.Errorf("%s: %d lines", problem.Text, lines)
		}
	}
}

func TestTheJudgeIsStrict(t *testing.T) {
	plant := examples.Station()
	spoilt := func(spoil func(*messages.Output)) sim.Report {
		step := channelOf(t, plant)
		config := sim.Config{Seed: 1, Duration: time.Hour, Faults: []string{"signal-stuck", "passed-at-stop", "loss-of-shunt"}, FaultInterval: 2 * time.Minute}
		return simulate(t, plant, config, func(in *messages.Input) []*messages.Output {
			outputs := step(in)
			for _, out := range outputs {
				if out.GetAlarm() != nil {
					spoil(out)
				}
			}
			return outputs
		})
	}
	if r := spoilt(func(out *messages.Output) { out.Body = nil }); r.FaultsInjected < 5 || r.FaultsCaught > 0 || r.FalseAlarms > 0 {
		t.Errorf("with no alarms: %+v", r)
	}
	if r := spoilt(func(out *messages.Output) { out.GetAlarm().Element = "End5" }); r.FaultsCaught > 1 || r.FalseAlarms < 5 {
		t.Errorf("with alarms at the wrong place: %+v", r)
	}
	r := spoilt(func(out *messages.Output) {
		if out.GetAlarm().GetCleared() {
			out.Body = nil
		}
	})
	if !slices.ContainsFunc(r.Problems, func(p sim.Problem) bool { return strings.Contains(p.Text, "outlasts its cause") }) {
		t.Errorf("with alarms that never end: %+v", r)
	}
}

func TestASeedFixesTheRun(t *testing.T) {
	digest := func(seed uint64) string {
		sum, step := sha256.New(), channelOf(t, examples.Station())
		config := sim.Config{Seed: seed, Duration: time.Hour, Faults: FaultKinds(), FaultInterval: time.Minute}
		simulate(t, examples.Station(), config, func(in *messages.Input) []*messages.Output {
			sum.Write([]byte(journal.Stamp(in.GetSequence(), in.GetTimeUnixNano()) + journal.FormatInput(in)))
			return step(in)
		})
		return string(sum.Sum(nil))
	}
	if first := digest(1); first != digest(1) || first == digest(2) {
		t.Error("one seed must give one run, and another seed another")
	}
}
