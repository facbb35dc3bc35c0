package rules

import (
	"bufio"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

var rewrite = flag.Bool("update", false, "rewrite the transcripts")

// A transcript is scenario text in which each line is followed by all its outputs,
// as comments that start with "#> ". So "tappet replay" can run it too. A line
// "# station: NAME" starts a new channel on testdata/stations/NAME.yaml, or on one of builtStations.
// "# facts" counts the working facts, and "# empty input" sends what scenario text cannot say.
type transcript struct {
	path, text string
}

const (
	outputMark  = "#> "
	stationMark = "# station: "
)

func transcripts(t testing.TB) (all []transcript) {
	t.Helper()
	paths, _ := filepath.Glob("testdata/scenarios/*.scenario")
	if len(paths) == 0 {
		t.Fatal("no transcripts")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, transcript{path, string(text)})
	}
	return all
}

var testStations = map[string]*facts.Station{}

func testStation(t testing.TB, name string) *facts.Station {
	t.Helper()
	if testStations[name] == nil {
		load := func() (*facts.Station, error) { return station.Load("testdata/stations/" + name + ".yaml") }
		if built := builtStations[name]; built != nil {
			load = built
		}
		loaded, err := load()
		if err != nil {
			t.Fatal(err)
		}
		testStations[name] = loaded
	}
	return testStations[name]
}

// player runs transcripts on some rule base.
type player struct {
	base   bases
	config Config
	resume *Channel // to go on with, until a line names a station
	// after may inspect the channel after each step, or replace it.
	after func(c *Channel) *Channel
}

func shippedPlayer(t testing.TB) player {
	base, err := shippedBases()
	if err != nil {
		t.Fatal(err)
	}
	return player{base: base}
}

// play returns the transcript as it should read.
func (p player) play(t testing.TB, script transcript) string {
	t.Helper()
	var (
		out     strings.Builder
		channel = p.resume
		now     int64
	)
	for lines := bufio.NewScanner(strings.NewReader(script.text)); lines.Scan(); {
		text := lines.Text()
		if strings.HasPrefix(text, outputMark) {
			continue
		}
		fmt.Fprintln(&out, text)
		if name, ok := strings.CutPrefix(text, stationMark); ok {
			var err error
			if channel, err = newChannel(testStation(t, name), p.config, p.base, engine.Options{}); err != nil {
				t.Fatal(err)
			}
		}
		line, err := journal.ParseLine(text)
		if err != nil || line.Expect != nil {
			t.Fatalf("%s: cannot use %q: %v", script.path, text, err)
		}
		if line.Wait > 0 {
			now += int64(line.Wait)
			line.Input = &messages.Input{Body: &messages.Input_Tick{Tick: &messages.Tick{}}}
		}
		if text == "# empty input" {
			line.Input = &messages.Input{}
		}
		if line.Input == nil {
			if text == "# facts" {
				fmt.Fprintf(&out, "%s%d working facts\n", outputMark, channel.Stats().WorkingFacts)
			}
			continue
		}
		line.Input.TimeUnixNano = now
		for _, output := range channel.Step(line.Input) {
			fmt.Fprintln(&out, outputMark+journal.FormatOutput(output))
		}
		if p.after != nil {
			channel = p.after(channel)
		}
	}
	return out.String()
}

func (p player) check(t *testing.T, script transcript) {
	t.Helper()
	if got := p.play(t, script); got != script.text {
		t.Errorf("%s", diff.Diff(script.path, []byte(script.text), "now", []byte(got)))
	}
}

func TestTranscripts(t *testing.T) {
	p := shippedPlayer(t)
	p.config.Checking = true
	for _, script := range transcripts(t) {
		t.Run(filepath.Base(script.path), func(t *testing.T) {
			if *rewrite {
				script.text = p.play(t, script)
				if err := os.WriteFile(script.path, []byte(script.text), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			p.check(t, script)
		})
	}
}
