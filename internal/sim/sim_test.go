package sim

import (
	"context"
	"crypto/sha256"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func newChannel(t *testing.T, plant *facts.Station) *rules.Channel {
	t.Helper()
	channel, err := rules.NewChannel(plant, rules.Config{})
	if err != nil {
		t.Fatal(err)
	}
	return channel
}

func simulate(t *testing.T, plant *facts.Station, config Config, tappet journal.Step) Report {
	t.Helper()
	d := rules.DefaultTimes()
	config.Times = Times{d.Confirm, d.Point, d.Approach, d.Overlap, d.Grace, d.Source, d.Subsidiary}
	report, err := Run(t.Context(), plant, config, tappet)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func withFaults(seed uint64, duration time.Duration) Config {
	return Config{Seed: seed, Duration: duration, Faults: FaultKinds(), FaultInterval: time.Minute}
}

func TestEveryFaultIsCaught(t *testing.T) {
	plant := examples.Station()
	report := simulate(t, plant, withFaults(1, 3*time.Hour), newChannel(t, plant).Step)
	if !report.Passed() || len(report.Faults) != len(FaultKinds()) {
		t.Errorf("%+v", report)
	}
	for _, count := range report.Faults[:len(report.Faults)-len(equipmentFaults())] {
		if count.Caught < 3 {
			t.Errorf("too few to tell: %+v", count)
		}
	}
}

func TestOrdinaryTrafficRaisesNoAlarm(t *testing.T) {
	plant := examples.Station()
	channel := newChannel(t, plant)
	seen := map[string]int{}
	report := simulate(t, plant, Config{Seed: 2, Duration: 4 * time.Hour}, func(in *messages.Input) []*messages.Output {
		outputs := channel.Step(in)
		for _, out := range outputs {
			if reply := out.GetReply(); reply != nil {
				seen[reply.GetVerdict().Word()+" "+reply.GetVerb().Word()]++
			}
			if out.GetAlarm() != nil {
				t.Error(journal.FormatOutput(out))
			}
		}
		return outputs
	})
	if !report.Passed() || report.Left < 80 || report.Reversals < 10 || report.Deadlocks > 2 {
		t.Errorf("%+v", report)
	}
	for _, reply := range []string{"accepted route", "rejected route", "accepted cancel", "accepted throw", "accepted lock", "accepted unblock"} {
		if seen[reply] == 0 {
			t.Errorf("the traffic has no %q: %v", reply, seen)
		}
	}
}

func TestOtherStations(t *testing.T) {
	run := func(t *testing.T, plant *facts.Station, duration time.Duration) {
		report := simulate(t, plant, withFaults(3, duration), newChannel(t, plant).Step)
		if !report.Passed() || report.Routes < 10 || report.FaultsCaught < 3 {
			t.Errorf("%+v", report)
		}
	}
	t.Run("generated", func(t *testing.T) {
		plant, err := stationgen.Station(200)
		if err != nil {
			t.Fatal(err)
		}
		run(t, plant, 30*time.Minute)
	})
	for name, text := range map[string]string{
		"short tracks": `
elements: {E0: end, T0: {kind: track, length: 30}, A: main-signal, T1: {kind: track, length: 30}, B: main-signal, T2: track, E1: end}
links: [[E0, T0, A>, T1, B>, T2, E1]]`,
		"a circle": `
elements: {A: main-signal, T1: track, B: main-signal, T2: track, C: main-signal, T3: track}
links: [[A>, T1, B>, T2, C>, T3, A>]]`,
	} {
		t.Run(name, func(t *testing.T) {
			plant, err := station.Parse(name, []byte("tappet: 1"+text))
			if err != nil {
				t.Fatal(err)
			}
			run(t, plant, 2*time.Hour)
		})
	}
	for _, name := range []string{"swtbahn/lite/config.bahn", "swtbahn/standard/config.bahn", "planpro/ABC_01_01_Ibn-Zustand_DT.planpro",
		"railml3/Example_3.railml", "railml2/holmlia.railml"} {
		t.Run(name, func(t *testing.T) {
			dir := os.Getenv("TAPPET_STATIONS")
			if dir == "" && os.Getenv("CI") != "true" {
				t.Skip("TAPPET_STATIONS does not name the public station files")
			}
			plant, err := station.Load(filepath.Join(dir, name))
			if err != nil {
				t.Fatal(err)
			}
			run(t, plant, time.Hour)
		})
	}
}

// The judge must be able to fail: each of these channels is wrong in one way.
func TestTheJudgeIsStrict(t *testing.T) {
	plant := examples.Station()
	for name, c := range map[string]struct {
		spoil       func(*messages.Output)
		falseAlarms bool
	}{
		"silent":        {func(out *messages.Output) { out.Body = nil }, false},
		"late":          {func(out *messages.Output) { out.TimeUnixNano += int64(rules.DefaultTimes().Grace) + 1 }, false},
		"wrong element": {func(out *messages.Output) { out.GetAlarm().Element += "x" }, true},
		"wrong kind":    {func(out *messages.Output) { out.GetAlarm().Kind = "trailed" }, true},
	} {
		channel := newChannel(t, plant)
		report := simulate(t, plant, withFaults(1, 30*time.Minute), func(in *messages.Input) []*messages.Output {
			outputs := channel.Step(in)
			for _, out := range outputs {
				if out.GetAlarm() != nil {
					c.spoil(out)
				}
			}
			return outputs
		})
		if report.Passed() || report.FaultsInjected < 10 || report.FaultsCaught != 0 || (report.FalseAlarms > 0) != c.falseAlarms {
			t.Errorf("%s: %+v", name, report)
		}
	}
}

func TestAnAlarmThatNeverEndsIsFalse(t *testing.T) {
	plant := examples.Station()
	channel := newChannel(t, plant)
	report := simulate(t, plant, withFaults(1, 10*time.Minute), func(in *messages.Input) []*messages.Output {
		return slices.DeleteFunc(channel.Step(in), func(out *messages.Output) bool { return out.GetAlarm().GetCleared() })
	})
	if report.FaultsCaught == 0 || report.FalseAlarms == 0 {
		t.Errorf("%+v", report)
	}
}

func TestASeedFixesTheRun(t *testing.T) {
	digest := func(seed uint64) string {
		sum := sha256.New()
		simulate(t, examples.Station(), withFaults(seed, time.Hour), func(in *messages.Input) []*messages.Output {
			sum.Write([]byte(journal.Stamp(in.GetSequence(), in.GetTimeUnixNano()) + journal.FormatInput(in)))
			return nil
		})
		return string(sum.Sum(nil))
	}
	if first := digest(1); first != digest(1) || first == digest(2) {
		t.Error("one seed must give one run, and another seed another")
	}
}

func TestMemoryIsFlat(t *testing.T) {
	plant := examples.Station()
	channel := newChannel(t, plant)
	var heap []uint64
	next := journal.ScenarioStart.Add(2 * time.Hour)
	simulate(t, plant, withFaults(4, 8*time.Hour+time.Minute), func(in *messages.Input) []*messages.Output {
		if in.GetTimeUnixNano() > next.UnixNano() {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heap, next = append(heap, stats.HeapAlloc), next.Add(6*time.Hour)
		}
		return channel.Step(in)
	})
	// In between come some 60,000 inputs, 180 trains and 200 faults.
	if len(heap) != 2 || heap[1] > heap[0]+400<<10 {
		t.Errorf("live bytes after 2 and 8 hours: %d", heap)
	}
}

func TestARunLeavesNoScriptBehind(t *testing.T) {
	w, err := newWorld(examples.Station(), Config{Times: Times{Grace: time.Second, Source: time.Second}}, 1)
	if err != nil {
		t.Fatal(err)
	}
	w.tappet = func(*messages.Input) {}
	for w.Now < time.Minute {
		w.RunNext()
	}
	running, before := w.Scripts(), runtime.NumGoroutine()
	if w.finalReport(); running < 3 || runtime.NumGoroutine() > before-running {
		t.Errorf("%d scripts; %d goroutines before and %d after", running, before, runtime.NumGoroutine())
	}
}

func TestAnInterruptedRunReportsItsPart(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	config := Config{Duration: time.Hour, Times: Times{Grace: time.Second, Source: time.Second}}
	report, err := Run(ctx, examples.Station(), config, func(in *messages.Input) []*messages.Output {
		if in.GetSequence() == 500 {
			cancel()
		}
		return nil
	})
	if err != nil || report.Inputs != 500 || report.Hours >= 1 {
		t.Errorf("%+v, %v", report, err)
	}
}
