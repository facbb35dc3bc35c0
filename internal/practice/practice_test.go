package practice_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/practice"
)

const fork = `tappet: 1
elements: {West: open-end, E1: end, E2: end, Line: line, T1: track, T2: track, W1: point, Home: main-signal, P1: main-signal, P2: main-signal}
links:
  - [West, Line, Home>, W1.tip-left, <P1, T1, E1]
  - [W1.right, <P2, T2, E2]
routes:
  in1: {from: Home, to: E1, points: {W1: left}, flank: [{by: P2, for: W1}]}
  in2: {from: Home, to: E2, points: {W1: right}}
  out1: {from: P1, to: West}
`

const everyKey = `practice: 1
automatic: [Home]
permissive: [Home]
announce-only: [P1]
late-replacement: {"*": 5s, "P?": last-vehicle}
approach: {Home: 1500m, P1: [T1, T2]}
standing: [in1]
onto-vehicles: all
calling-on: ["in*"]
turning-back: [P1]
following-trains: [Home]
occupied-track: {"*": refuse, in2: wait}
overlap-timer: {in2: occupancy}
bob: {"T*": 2s, T2: 500ms}
`

func forkWith(t testing.TB, more string) *facts.Station {
	t.Helper()
	s, err := station.Parse("fork.yaml", []byte(fork+more))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func parsed(t testing.TB, text string) facts.Practice {
	t.Helper()
	p, err := practice.Parse("p.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEveryKeyReachesWhatItNamesAndTheLastPatternWins(t *testing.T) {
	s := forkWith(t, "")
	got, err := practice.Apply(s, parsed(t, everyKey))
	if err != nil {
		t.Fatal(err)
	}
	node := map[string]*facts.Node{}
	for _, n := range append(s.Elements, s.Sections...) { // so a section hides the track of its name
		node[n.Name] = n
	}
	entry := practice.Route{OntoVehicles: true, FollowingTrains: true, RefusedWhenOccupied: true}
	exit := practice.Route{OntoVehicles: true, TurningBack: true, RefusedWhenOccupied: true}
	want := practice.Applied{
		Signals: map[*facts.Node]practice.Signal{
			node["Home"]: {Automatic: true, Permissive: true, StaysClearFor: 5 * time.Second, ApproachMetres: 1500},
			node["P1"]:   {AnnouncesOnly: true, StaysClearToTail: true, ApproachSections: []*facts.Node{node["T1"], node["T2"]}},
			node["P2"]:   {StaysClearToTail: true},
		},
		Routes: map[*facts.Route]practice.Route{
			s.Routes[0]: {Standing: true, OntoVehicles: true, CallingOn: true, FollowingTrains: true, RefusedWhenOccupied: true},
			s.Routes[1]: {OntoVehicles: true, CallingOn: true, FollowingTrains: true, OverlapFromOccupancy: true},
			s.Routes[2]: exit,
		},
		From: map[*facts.Node]practice.Route{node["Home"]: entry, node["P1"]: exit, node["P2"]: {OntoVehicles: true, RefusedWhenOccupied: true}},
		Bobs: map[*facts.Node]time.Duration{node["T1"]: 2 * time.Second, node["T2"]: 500 * time.Millisecond},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestAMistakeIsNamedWithItsPlace(t *testing.T) {
	s := forkWith(t, "")
	for text, want := range map[string]string{
		"automatik: [Home]":               `"automatic"`,
		"automatic: [Hume]":               `"Hume" matches no signal; did you mean "Home"?`,
		"automatic: [T1]":                 `"T1" matches no signal`,
		"automatic: [H.me]":               `"H.me" matches no signal`,
		"standing: [out2]":                `"out2" matches no route or signal; did you mean "out1"?`,
		`bob: {"X*": 1s}`:                 `"X*" matches no section`,
		"bob:":                            "bob has nothing after it",
		"bob: {T1: []}":                   "bob takes a time such as 2s",
		"bob: soon":                       "write a time with its unit",
		"bob: 11s":                        "11s is not between 0 and 10s",
		"late-replacement: 121s":          "is not between 0 and 2m0s",
		"approach: 0m":                    "more than 0",
		"approach: NaN":                   "more than 0",
		"approach: {Home: [Lime]}":        `"Lime" is neither a distance nor a section; did you mean "Line"?`,
		"occupied-track: queue":           `"queue" is neither wait nor refuse`,
		"permissive: [P2]":                "P2 protects the flank of in1, so it must hold trains",
		"announce-only: all":              "P2 protects the flank of in1",
		"practice: 2":                     "version 2 of the practice format",
		"standing: ['" + long(257) + "']": "of 256 bytes each",
		"standing: [" + strings.Repeat("in1, ", 2000) + "in2]": "at most 2000 patterns",
	} {
		p, err := practice.Parse("p.yaml", []byte("# A comment.\n"+text+"\n"))
		if err == nil {
			_, err = practice.Apply(s, p)
		}
		if err == nil || !strings.HasPrefix(err.Error(), "p.yaml:2") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %.200v, want p.yaml:2 and %s", text, err, want)
		}
	}
}

func long(n int) string { return strings.Repeat("*", n-3) + "in1" }

func TestWhatIsAtALimitIsTaken(t *testing.T) {
	text := fmt.Sprintf("bob: 10s\nlate-replacement: 2m\nstanding: [%s%q]", strings.Repeat("in1, ", 1997), long(256))
	if _, err := practice.Apply(forkWith(t, ""), parsed(t, text)); err != nil {
		t.Error(err)
	}
}

func TestAFileThatIsTooLargeIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.yaml")
	if err := os.WriteFile(path, bytes.Repeat([]byte("# x\n"), 1<<18+1), 0o644); err != nil {
		t.Fatal(err)
	}
	if _, err := practice.Load(path); err == nil || !strings.Contains(err.Error(), "large.yaml") {
		t.Errorf("got %v", err)
	}
}

func TestAStationKeepsItsPracticeThroughItsWriter(t *testing.T) {
	s := forkWith(t, "practice:\n  "+strings.ReplaceAll(strings.TrimPrefix(everyKey, "practice: 1\n"), "\n", "\n  "))
	var saved bytes.Buffer
	if err := station.Save(&saved, s); err != nil {
		t.Fatal(err)
	}
	again, err := station.Parse("saved.yaml", saved.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	if want := practice.Hash(parsed(t, everyKey)); practice.Hash(s.Practice) != want || practice.Hash(again.Practice) != want {
		t.Errorf("it reads back otherwise:\n%s", &saved)
	}
	if station.Hash(s) != station.Hash(again) || station.Hash(s) == station.Hash(forkWith(t, "")) {
		t.Error("the station's hash does not go by its practice")
	}
}

// Logs record the hash, so that of a text never changes.
func TestTheHashGoesByWhatIsSaid(t *testing.T) {
	const want = "5b4a69f3e1b1c391"
	for text, same := range map[string]bool{
		"automatic: [A, B]\nbob: 2s":                                        true,
		"practice: 1\n# Why.\nbob: {'*': 2s}\nautomatic:\n  - A\n  - \"B\"": true,
		"\ufeffautomatic: [A, B]\r\nbob: 2s\r\n":                            true,
		"automatic: [A, B]\nbob: 3s":                                        false,
		"automatic: [A]\nbob: 2s":                                           false,
		"automatic: ['A, B']\nbob: 2s":                                      false,
		"permissive: [A, B]\nbob: 2s":                                       false,
	} {
		if got := practice.Hash(parsed(t, text)); (got == want) != same {
			t.Errorf("%q has the hash %s", text, got)
		}
	}
	if got := practice.Hash(nil); got != "" {
		t.Errorf("no practice has the hash %s", got)
	}
}

// Whatever is read can be applied without a panic, and reads back the same from what Write makes of it.
func FuzzPractice(f *testing.F) {
	for _, seed := range []string{everyKey, "bob: 2s", "automatic: all", `approach: {"a\"b\\ é": [x, "y\n"]}`, "standing: []"} {
		f.Add([]byte(seed))
	}
	s := forkWith(f, "")
	f.Fuzz(func(t *testing.T, text []byte) {
		p, err := practice.Parse("p.yaml", text)
		if err != nil || len(p) == 0 {
			return
		}
		if _, err := practice.Apply(s, p); err != nil && !strings.HasPrefix(err.Error(), "p.yaml:") {
			t.Errorf("%v names no place", err)
		}
		var written strings.Builder
		practice.Write(&written, p)
		if again := parsed(t, strings.TrimPrefix(written.String(), "\npractice:\n")); practice.Hash(again) != practice.Hash(p) {
			t.Errorf("%+v reads back as %+v", p, again)
		}
	})
}
