package prove_test

import (
	"bytes"
	"context"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/prove"
	"github.com/tappet-rail/tappet/internal/prove/machine"
	"github.com/tappet-rail/tappet/rules"
)

const (
	aldwick  = "../../examples/aldwick.yaml"
	millford = "../../examples/millford.yaml"
	fork     = "testdata/fork.yaml"
)

// load reads a station, with each pair of texts replaced.
func load(t *testing.T, path string, edits ...string) *facts.Station {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for edit := range slices.Chunk(edits, 2) {
		if !bytes.Contains(data, []byte(edit[0])) {
			t.Fatalf("%s has no %q", path, edit[0])
		}
		data = bytes.Replace(data, []byte(edit[0]), []byte(edit[1]), 1)
	}
	s, err := station.Parse(path, data)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// run searches the named routes, or all. Any story must play as a scenario.
func run(t *testing.T, s *facts.Station, options prove.Options, routes ...string) prove.Result {
	t.Helper()
	for _, route := range s.Routes {
		if slices.Contains(routes, route.Name) {
			options.Routes = append(options.Routes, route)
		}
	}
	options.MaxMemory = 2 << 30
	result, err := prove.Run(context.Background(), s, options)
	if err != nil {
		t.Fatal(err)
	}
	if v := result.Violation; v != nil {
		channel, _, err := machine.NewChannel(s, options.Config, options.Without)
		if err == nil {
			err = journal.RunScenario(strings.NewReader(v.Scenario), channel.Step, io.Discard)
		}
		if err != nil {
			t.Errorf("%v in:\n%s", err, v.Scenario)
		}
	}
	return result
}

func printed(result prove.Result) string {
	var text strings.Builder
	result.Print(&text, "It", prove.Options{})
	return text.String()
}

// wantStory fails unless the result is a violation whose story has some words in order.
func wantStory(t *testing.T, result prove.Result, words ...string) {
	t.Helper()
	rest, found := printed(result), result.Violation != nil && !result.Holds
	for i := 0; i < len(words) && found; i++ {
		_, rest, found = strings.Cut(rest, words[i])
	}
	if !found {
		t.Errorf("want a story with %q, got:\n%s", words, printed(result))
	}
}

func TestAldwickHolds(t *testing.T) {
	if os.Getenv("CI") == "" {
		t.Skip("it takes half a minute; set CI to run it")
	}
	if testing.Short() {
		t.Skip("under the race detector it takes minutes, and the other searches use the same goroutines")
	}
	if result := run(t, load(t, aldwick), prove.Options{}); !result.Holds || result.Routes != 27 || len(result.Unusable) > 0 {
		t.Error(printed(result))
	}
}

func TestApproachLockingMustLastAsLongAsATrainRunsOn(t *testing.T) {
	with := func(approach time.Duration) prove.Result {
		return run(t, load(t, fork), prove.Options{Config: rules.Config{Times: rules.Times{Approach: approach}}}, "A-E1")
	}
	wantStory(t, with(time.Second), "comes up to A", "cancel A-E1", "W1 moves in front of train 1")
	wantStory(t, with(prove.DefaultStopTime-time.Second), "cancel A-E1", "59s", "W1 moves in front of train 1")
	if result := with(prove.DefaultStopTime); !result.Holds {
		t.Error(printed(result))
	}
}

func TestApproachLockingMustLookAsFarAsATrainRelies(t *testing.T) {
	far := load(t, fork, "length: 50}", "length: 1100}")
	wantStory(t, run(t, far, prove.Options{StopDistance: 1200}, "A-E1"), "on L0", "cancel A-E1", "W1 moves in front of train 1")
}

func TestTheResultDoesNotDependOnTheWorkers(t *testing.T) {
	options := prove.Options{Workers: 1, Config: rules.Config{Times: rules.Times{Approach: time.Second}}}
	alone := run(t, load(t, fork), options)
	options.Workers = 3
	if together := run(t, load(t, fork), options); !reflect.DeepEqual(alone.Violation, together.Violation) {
		t.Errorf("one worker:\n%s\nthree:\n%s", printed(alone), printed(together))
	}
}

func TestASearchThatIsCutShortNeverHolds(t *testing.T) {
	interrupted, cancel := context.WithCancel(context.Background())
	cancel()
	for reason, limits := range map[string]prove.Limits{
		"limit of 50 states": {MaxStates: 50}, "time limit": {MaxTime: time.Nanosecond}, "memory limit": {MaxMemory: 1}, "interrupt": {},
	} {
		ctx := context.Background()
		if limits == (prove.Limits{}) {
			ctx = interrupted
		}
		result, err := prove.Run(ctx, load(t, fork), prove.Options{Limits: limits})
		if text := printed(result); err != nil || result.Holds || result.Routes > 0 || !strings.Contains(text, reason) || strings.Contains(text, "holds") {
			t.Errorf("%s: %v\n%s", reason, err, text)
		}
	}
}

func TestRefusingEverythingIsNoProof(t *testing.T) {
	for without, words := range map[string]string{"admit": "it is rejected", "permitSignal": "A does not clear", "dissolveRoute": "it is not released"} {
		result := run(t, load(t, fork), prove.Options{Without: []string{without}, Interventions: 1}, "A-E1")
		if wantStory(t, result, "A-E1 cannot be used: "+words); len(result.Unusable) != 1 {
			t.Errorf("without %s: %v", without, result.Unusable)
		}
	}
}

func TestARouteWithNoDetectionIsReported(t *testing.T) {
	s := load(t, fork, "  E1: end", "  S: main-signal\n  Stub: {kind: plain, length: 80}\n  E1: end", "T1, E1]", "T1, S>, Stub, E1]",
		"A-E1: {from: A, to: E1,", "S-E1: {from: S, to: E1}\n  A-S: {from: A, to: S,")
	result := run(t, s, prove.Options{}, "S-E1")
	if want := []prove.Unusable{{Route: "S-E1", Reason: "no section detects trains on it", ByDetection: true}}; !result.Holds || !slices.Equal(result.Unusable, want) {
		t.Error(printed(result))
	}
}

// The search is told nothing of these holes. Each comes back when its rules are taken out.
func TestKnownHolesAreFoundAgain(t *testing.T) {
	for name, hole := range map[string]struct {
		without string
		fault   bool
		story   []string
	}{
		"vanished train":             {"watchVanishing", true, []string{"a wagon stands in", "loses its shunt", "the wagon"}},
		"cancel with a train inside": {"enterRoute enterUnseen", false, []string{"passes A", "cancel A-E1", "W1 moves"}},
		"approach locking bypassed":  {"markApproachingTrain", true, []string{"fails, and shows occupied", "release A-E1", "confirm A-E1", "W1 moves"}},
		"subsidiary holds nothing":   {"holdForOperator", false, []string{"subsidiary A-E1", "confirm A-E1", "W1 moves"}},
		"occupied track":             {"superviseOccupancy superviseGoalTrack", false, []string{"wagon stands in", "the wagon"}},
	} {
		t.Run(name, func(t *testing.T) {
			options := prove.Options{Without: strings.Fields(hole.without), DetectionFault: hole.fault}
			result := run(t, load(t, fork), options, "A-E1")
			if wantStory(t, result, hole.story...); result.Violation != nil && result.Violation.Kind == prove.UnusableRoute {
				t.Error("that is no accident")
			}
		})
	}
}

func TestATrainReliesOnTheExitBeforeItEnters(t *testing.T) {
	s := load(t, aldwick, "length: 520", "length: 1200") // so that the exit's own look-back ends in the platform
	result := run(t, s, prove.Options{Without: []string{"markApproachInRear"}, AnyWill: true}, "A-N3")
	wantStory(t, result, "route N3-", "cancel N3-", "moves in front of train 1")
}

func TestEquipmentMustBeInOrder(t *testing.T) {
	for _, c := range [][3]string{
		{"relyOnCrossing", "A-N1", "Mill is open to the road"},
		{"relyOnBlock", "P1-West", "ToWest may have another train"},
		{"superviseDespatch", "P2-West", "train 2 sets off on P2-West while ToWest"},
	} {
		wantStory(t, run(t, load(t, millford), prove.Options{Without: c[:1], Interventions: 1, AnyWill: true}, c[1]), c[2])
	}
}

func TestWrongDataGivesAnAccidentOrIsRefused(t *testing.T) {
	data, err := os.ReadFile(fork)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := station.Parse(fork, bytes.Replace(data, []byte("{W1: left}"), []byte("{W1: right}"), 1)); err == nil {
		t.Error("a route with its point the wrong way was loaded")
	}
	blind := load(t, fork, "T0: {kind: track,", "T0: {kind: plain,")
	wantStory(t, run(t, blind, prove.Options{}, "A-E1"), "train 1 passes A and runs into T0", "train 2 passes A", "runs into the rear of train 1")
}
