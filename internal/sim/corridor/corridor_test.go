package corridor

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/engine"
)

func run(t rapid.TB, config Config, policy Policy) Result {
	t.Helper()
	result, err := Run(config, policy)
	if err != nil {
		t.Fatal(err)
	}
	if result.Collisions != 0 || result.Deadlocks != 0 {
		t.Fatalf("policy %d: %d collisions and %d deadlocks", policy, result.Collisions, result.Deadlocks)
	}
	return result
}

func TestTheLineIsThePapers(t *testing.T) {
	var got []string
	for _, b := range newLine(Default()).blocks {
		got = append(got, fmt.Sprintf("%d%s:%g", b.number, map[blockKind]string{siding: "s"}[b.kind], b.east))
	}
	want := "1:2.5 2:4 3s:4 4:6.5 5:9 6:10.5 7s:10.5 8:13 9:15.5 10:17 11s:17 12:19.5 13:22 14:23.5 15s:23.5 16:26"
	if strings.Join(got, " ") != want {
		t.Errorf("blocks and their east ends:\n%s\nwant\n%s", strings.Join(got, " "), want)
	}
}

// One train of each class starts at time zero. The empty one is before siding 11
// after 9 miles, with the loaded one in sight. It runs the siding and its own
// length at 10 mph, and is clear before the loaded one has come 17 miles.
func TestOneMeetTakesTheTimeWorkedOutByHand(t *testing.T) {
	config := Default()
	config.Days, config.LoadedPerDay, config.EmptyPerDay = 0.001, 0.001, 0.001
	result := run(t, config, Priority)

	const length = 6500.0 / 5280
	atExit := 60 * (9.0/45 + 1.5/10)
	loadedClear := 60 * (15.5 + length) / 45
	want := 60*(1.5+length)*(1.0/10-1.0/45) + loadedClear - atExit
	if result.Trains != 2 || result.Loaded.Mean != 0 || math.Abs(result.Empty.Mean-want) > 0.001 {
		t.Errorf("%d trains lost %v and %v minutes; want 2, 0 and %v", result.Trains, result.Loaded.Mean, result.Empty.Mean, want)
	}
}

func TestATrainAloneLosesNothing(t *testing.T) {
	config := Default()
	config.Days, config.LoadedPerDay, config.EmptyPerDay, config.StraightMPH = 0.001, 0, 0.001, 10
	if result := run(t, config, Priority); result.Trains != 1 || result.Empty.Mean != 0 {
		t.Errorf("%d trains lost %v minutes", result.Trains, result.Empty.Mean)
	}
}

func TestLongRunsAreSafeAndFavourTheLoaded(t *testing.T) {
	for _, perDay := range []float64{25, 50} {
		t.Run(fmt.Sprint(perDay), func(t *testing.T) {
			config := Default()
			config.Days, config.LoadedPerDay, config.EmptyPerDay = 1000, perDay, perDay
			if perDay == 50 { // a line that is always full asks five times as often
				config.Days = 100
			}
			priority, baseline := run(t, config, Priority), run(t, config, FirstCome)
			expected := 2 * perDay * config.Days
			if priority.Trains != baseline.Trains || math.Abs(float64(priority.Trains)-expected) > 4*math.Sqrt(expected) {
				t.Errorf("%d and %d trains ran; want the same, about %v", priority.Trains, baseline.Trains, expected)
			}
			if priority.Loaded.Mean >= priority.Empty.Mean || priority.Loaded.Mean >= baseline.Loaded.Mean {
				t.Errorf("loaded trains lost %v minutes, empty ones %v, and loaded ones of the baseline %v",
					priority.Loaded.Mean, priority.Empty.Mean, baseline.Loaded.Mean)
			}
			if queued := priority.Empty.LongestQueue > 20; queued != (perDay == 50) {
				t.Errorf("the longest queue is %d", priority.Empty.LongestQueue)
			}
		})
	}
}

func TestAnyLineIsSafe(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := Default()
		c.Seed, c.Days = rapid.Uint64().Draw(t, "seed"), 1
		c.Sidings, c.Blocks = rapid.IntRange(1, 7).Draw(t, "sidings"), rapid.IntRange(1, 4).Draw(t, "blocks")
		c.LookAhead = rapid.IntRange(0, 4).Draw(t, "look-ahead")
		c.TrainFeet = rapid.Float64Range(500, 7920).Draw(t, "feet")
		c.Miles = 5 + 1.5*float64(c.Sidings) + rapid.Float64Range(1.5, 4).Draw(t, "block")*float64(c.Blocks*(c.Sidings-1))
		c.SidingMPH, c.StraightMPH = rapid.Float64Range(2, 45).Draw(t, "siding"), rapid.Float64Range(2, 45).Draw(t, "straight")
		c.LoadedPerDay, c.EmptyPerDay = float64(rapid.IntRange(0, 150).Draw(t, "loaded")), float64(rapid.IntRange(0, 150).Draw(t, "empty"))
		if a, b := run(t, c, Priority), run(t, c, FirstCome); a.Trains != b.Trains {
			t.Fatalf("%d trains against %d", a.Trains, b.Trains)
		}
	})
}

// The model must notice by itself when a rule is missing.
func TestEveryRuleIsNeeded(t *testing.T) {
	collides := func(r, _ Result) bool { return r.Collisions > 0 }
	deadlocks := func(r, _ Result) bool { return r.Deadlocks > 0 }
	slowsLoaded := func(r, whole Result) bool { return r.Loaded.Mean > whole.Loaded.Mean }
	for _, c := range []struct {
		without string
		policy  Policy
		shows   func(r, whole Result) bool
	}{
		{"keep-a-block-apart", Priority, collides},
		{"wait-for-the-stretch", Priority, collides},
		{"main-is-taken", Priority, collides},
		{"keep-a-track-for-meets", FirstCome, func(r, _ Result) bool { return r.Collisions+r.Deadlocks > 0 }},
		{"follow-one-way-only", FirstCome, deadlocks},
		{"empty-needs-a-track", Priority, deadlocks},
		{"enter-the-stretch", Priority, deadlocks},
		{"run-through", Priority, deadlocks},
		{"hold-the-main", Priority, deadlocks},
		{"empty-takes-the-siding", Priority, slowsLoaded},
		{"empty-gives-way", Priority, slowsLoaded},
		{"take-turns", FirstCome, func(r, whole Result) bool { return r.Loaded.Mean != whole.Loaded.Mean }},
	} {
		config := Default()
		config.Days, config.LoadedPerDay, config.EmptyPerDay = 10, 40, 40
		rules := rulesFor(c.policy, config.LookAhead)
		d, err := newRuleDispatcher(slices.DeleteFunc(rules, func(d engine.Definition) bool { return nameOf(t, d) == c.without }))
		if err != nil {
			t.Fatal(err)
		}
		if result, err := simulate(config, d); err != nil || !c.shows(result, run(t, config, c.policy)) {
			t.Errorf("nothing shows without %s: %+v, %v", c.without, result, err)
		}
	}
}

func nameOf(t *testing.T, rule engine.Definition) string {
	base, err := engine.Compile(rule)
	if err != nil {
		t.Fatal(err)
	}
	return base.Rules()[0].Name
}

func TestTheEngineHearsOfEveryChange(t *testing.T) {
	config := Default()
	config.Days = 2
	base, err := engine.Compile(rulesFor(Priority, config.LookAhead)...)
	if err != nil {
		t.Fatal(err)
	}
	d := &ruleDispatcher{}
	d.session = base.NewSession(engine.Options{Env: &d.answer, Checking: true})
	if _, err := simulate(config, d); err != nil || d.session.Len() != 0 {
		t.Errorf("%d facts are left, with error %v", d.session.Len(), err)
	}
}

func TestUnusableLinesAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Config){
		"does not fit block 2":  func(c *Config) { c.TrainFeet = 8000 },
		"no line between":       func(c *Config) { c.Miles = 10 },
		"number of days is NaN": func(c *Config) { c.Days = math.NaN() },
		"number of sidings":     func(c *Config) { c.Sidings = 0 },
		"siding speed":          func(c *Config) { c.SidingMPH = 50 },
		"trains in the run":     func(c *Config) { c.Days, c.LoadedPerDay = 10_000, 1000 },
		"years to clear":        func(c *Config) { c.Days, c.Miles, c.LineMPH, c.SidingMPH = 40, 5000, 1, 1 },
	} {
		config := Default()
		change(&config)
		if _, err := Run(config, Priority); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheDiagramHasEveryTrainOfItsWindow(t *testing.T) {
	config := Default()
	config.Days, config.Trace = 1, Window{0, 30 * time.Hour}
	draw := func() (Result, []byte) {
		result := run(t, config, Priority)
		var picture bytes.Buffer
		if err := result.Draw(&picture); err != nil {
			t.Fatal(err)
		}
		return result, picture.Bytes()
	}
	result, picture := draw()
	var svg struct {
		Trains []string `xml:"g>g>title"`
	}
	if err := xml.Unmarshal(picture, &svg); err != nil || len(svg.Trains) != result.Trains {
		t.Errorf("%d of %d trains are drawn, with error %v", len(svg.Trains), result.Trains, err)
	}
	if _, again := draw(); !bytes.Equal(picture, again) {
		t.Error("the same seed drew another picture")
	}
}
