package rules

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/practice"
	"github.com/tappet-rail/tappet/messages"
)

var rewrite = flag.Bool("update", false, "rewrite the transcripts")

// A transcript is scenario text in which each line is followed by all its outputs,
// as comments that start with "#> ". So "tappet replay" can run it too, and its expectations are checked.
//
//	# station: NAME   starts a new channel on testdata/stations/NAME.yaml, on one of builtStations,
//	                  or on the station of a case, such as safety/wrong-leg
//	# follow          starts it again, following
//	# practice: YAML  starts it again, with the practice on that line
//	# facts           counts the working facts
//	# internal fault  halts the channel, as a fault in the rules would
//	# empty input     sends what scenario text cannot say
//
// A case in testdata/cases needs none of these: its station and practice lie beside it, and its folder says whether to follow.
type transcript struct {
	path, text string
}

const (
	outputMark   = "#> "
	stationMark  = "# station: "
	followMark   = "# follow"
	practiceMark = "# practice: "
	casesFolder  = "testdata/cases/"
	// changeMark goes on with a new channel, and carries the restrictions over to it.
	changeMark = "# change to: "
)

func transcripts(t testing.TB) (all []transcript) {
	t.Helper()
	for _, pattern := range []string{"testdata/scenarios/*.scenario", casesFolder + "*/*/test.scenario"} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			t.Fatal("no transcripts in", pattern)
		}
		for _, file := range paths {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, transcript{filepath.ToSlash(file), string(text)})
		}
	}
	return all
}

// episodes cuts a transcript before each line that names a station.
func (s transcript) episodes() (all []transcript) {
	for i, text := range strings.Split(s.text, "\n"+stationMark) {
		if i > 0 {
			text = stationMark + text
		}
		all = append(all, transcript{s.path, strings.TrimSuffix(text, "\n") + "\n"})
	}
	return all
}

var testStations = map[string]*facts.Station{}

func testStation(t testing.TB, name string) *facts.Station {
	t.Helper()
	if testStations[name] == nil {
		file := "testdata/stations/" + name + ".yaml"
		if strings.Contains(name, "/") {
			file = casesFolder + name + "/station.yaml"
		}
		load := func() (*facts.Station, error) { return station.Load(file) }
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

// setting is what a transcript's channel is started with.
type setting struct {
	station  string
	follow   bool
	practice *Practice
}

// caseSetting finds the setting of a case from where it lies.
func caseSetting(t testing.TB, script transcript) (s setting, isCase bool) {
	t.Helper()
	if s.station, isCase = strings.CutPrefix(path.Dir(script.path), casesFolder); !isCase {
		return setting{}, false
	}
	s.follow = path.Dir(s.station) == "follow"
	if path.Dir(s.station) == "practice" {
		var err error
		if s.practice, err = LoadPractice(casesFolder + s.station + "/practice.yaml"); err != nil && !errors.Is(err, fs.ErrNotExist) {
			t.Fatal(err)
		}
	}
	return s, true
}

// changeBy takes in a line, and tells whether that was about the setting.
func (s *setting) changeBy(t testing.TB, line string) bool {
	t.Helper()
	if name, ok := strings.CutPrefix(line, stationMark); ok {
		*s = setting{station: name}
		return true
	}
	if text, ok := strings.CutPrefix(line, practiceMark); ok {
		customs, err := practice.Parse(line, []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		s.practice = &Practice{customs}
		return true
	}
	s.follow = s.follow || line == followMark
	return line == followMark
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

func (p player) open(t testing.TB, s setting) *Channel {
	t.Helper()
	p.config.Follow, p.config.Practice = s.follow, s.practice
	channel, err := newChannel(testStation(t, s.station), p.config, p.base, engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return channel
}

// play returns the transcript as it should read. An expectation that fails is followed by unmetMark.
func (p player) play(t testing.TB, script transcript) string {
	t.Helper()
	var (
		out     strings.Builder
		channel = p.resume
		outputs []*messages.Output
		now     int64
	)
	set, isCase := caseSetting(t, script)
	if isCase {
		channel = p.open(t, set)
	}
	for lines := bufio.NewScanner(strings.NewReader(script.text)); lines.Scan(); {
		text := lines.Text()
		if strings.HasPrefix(text, outputMark) {
			continue
		}
		fmt.Fprintln(&out, text)
		if set.changeBy(t, text) {
			channel = p.open(t, set)
		}
		if name, ok := strings.CutPrefix(text, changeMark); ok {
			set.station = name
			channel = carryOver(t, &out, channel, p.open(t, set), now)
		}
		line, err := journal.ParseLine(text)
		switch {
		case err != nil:
			t.Fatalf("%s: cannot use %q: %v", script.path, text, err)
		case line.Expect != nil && !line.Expect.Holds(outputs):
			out.WriteString(unmetMark)
		case line.Wait > 0:
			now += int64(line.Wait)
			line.Input = &messages.Input{Body: &messages.Input_Tick{Tick: &messages.Tick{}}}
		case text == "# empty input":
			line.Input = &messages.Input{}
		case text == "# internal fault":
			channel.failure = errors.New("provoked")
			fmt.Fprintf(&out, "%shalted with %d outputs\n", outputMark, len(channel.halt(&messages.Input{})))
		case text == "# facts":
			fmt.Fprintf(&out, "%s%d working facts\n", outputMark, channel.Stats().WorkingFacts)
		}
		if line.Input == nil {
			continue
		}
		line.Input.TimeUnixNano = now
		outputs = channel.Step(line.Input)
		for _, output := range outputs {
			fmt.Fprintln(&out, outputMark+journal.FormatOutput(output))
		}
		if p.after != nil {
			channel = p.after(channel)
		}
	}
	return out.String()
}

const unmetMark = outputMark + "THIS EXPECTATION IS NOT MET\n"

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
		t.Run(strings.TrimPrefix(script.path, "testdata/"), func(t *testing.T) {
			if *rewrite {
				script.text = p.play(t, script)
				if err := os.WriteFile(script.path, []byte(script.text), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			p.check(t, script)
			// No rewriting can make these pass.
			if strings.Contains(script.text, unmetMark) || strings.Contains(script.text, "alarm tappet internal-fault") {
				t.Error("it records an expectation that is not met, or an internal fault")
			}
			if strings.HasPrefix(script.path, casesFolder) && !strings.Contains(script.text, "\nexpect ") {
				t.Error("the case expects nothing")
			}
		})
	}
}
