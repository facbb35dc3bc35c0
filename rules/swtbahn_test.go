package rules

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// tableRoute is read straight from the published table, so that the importer is no part of the oracle.
type tableRoute struct {
	ID        string `yaml:"id"`
	Source    string
	Path      []tableEntry
	Signals   []tableEntry
	Points    []tableEntry
	Conflicts []tableEntry
}

type tableEntry struct {
	ID       string `yaml:"id"`
	Position string
}

func (r tableRoute) sections() (names []string) {
	for _, entry := range r.Path {
		if strings.HasPrefix(entry.ID, "seg") {
			names = append(names, entry.ID)
		}
	}
	return names
}

// operator talks to a channel in scenario text.
type operator struct {
	*testing.T
	channel *Channel
}

func (o operator) say(words ...string) []*messages.Output {
	o.Helper()
	in, err := journal.ParseInput(strings.Join(words, " "))
	if err != nil {
		o.Fatal(err)
	}
	return o.channel.Step(in)
}

// ask returns the command's own reply, which must have the verdict.
func (o operator) ask(want messages.Verdict, words ...string) *messages.Reply {
	o.Helper()
	var reply *messages.Reply
	for _, output := range o.say(words...) {
		if output.GetReply() != nil {
			reply = output.GetReply()
		}
	}
	if reply.GetVerdict() != want {
		o.Fatalf("%v: want %v, got %v", words, want, reply)
	}
	return reply
}

func (o operator) wantFindings(route string, want ...string) {
	o.Helper()
	var got []string
	for _, finding := range o.ask(vocabulary.Pending, "subsidiary", route).GetFindings() {
		got = append(got, finding.GetElement()+" "+finding.GetKind())
	}
	if !slices.Equal(got, want) {
		o.Errorf("route %s: findings %v, want %v", route, got, want)
	}
	o.ask(vocabulary.Accepted, "confirm", route)
}

func (o operator) layPoints(route tableRoute) {
	o.say("all clear")
	for _, point := range route.Points {
		o.say("status", point.ID, point.Position)
	}
}

func eachLayout(t *testing.T, test func(o operator, routes []tableRoute, conflicts int)) {
	folder := os.Getenv("TAPPET_STATIONS")
	if folder == "" && os.Getenv("CI") == "" {
		t.Skip("TAPPET_STATIONS does not name the public station files")
	}
	for _, layout := range []struct {
		name              string
		routes, conflicts int
	}{{"lite", 75, 4582}, {"standard", 263, 62830}} {
		t.Run(layout.name, func(t *testing.T) {
			t.Parallel()
			dir := filepath.Join(folder, "swtbahn", layout.name)
			text, err := os.ReadFile(filepath.Join(dir, "interlocking_table.yml"))
			if err != nil {
				t.Fatal(err)
			}
			var table map[string][]tableRoute
			if err := yaml.Unmarshal(text, &table); err != nil || len(table["interlocking-table"]) != layout.routes {
				t.Fatalf("%d routes, %v", len(table["interlocking-table"]), err)
			}
			loaded, err := station.Load(filepath.Join(dir, "config.bahn"))
			if err != nil {
				t.Fatal(err)
			}
			channel, err := NewChannel(loaded, Config{})
			if err != nil {
				t.Fatal(err)
			}
			test(operator{t, channel}, table["interlocking-table"], layout.conflicts)
			if left := channel.Stats().WorkingFacts; left != 0 {
				t.Errorf("%d working facts are left", left)
			}
		})
	}
}

func TestMovementWalksEverySWTbahnRoute(t *testing.T) {
	eachLayout(t, func(o operator, routes []tableRoute, _ int) {
		for _, route := range routes {
			o.layPoints(route)
			if got := o.ask(vocabulary.Pending, "subsidiary", route.ID).GetSections(); !slices.Equal(got, route.sections()) {
				o.Errorf("route %s: sections %v, want %v", route.ID, got, route.sections())
			}
			o.wantFindings(route.ID)
			for _, section := range route.sections() {
				o.say("status", section, "occupied")
				o.wantFindings(route.ID, section+" not-free")
				o.layPoints(route)
			}
			for _, point := range route.Points {
				o.say("status", point.ID, map[string]string{"normal": "reverse", "reverse": "normal"}[point.Position])
				o.wantFindings(route.ID, point.ID+" wrong-position")
				o.layPoints(route)
			}
		}
	})
}

func TestCheckAgreesWithEverySWTbahnConflict(t *testing.T) {
	eachLayout(t, func(o operator, routes []tableRoute, conflicts int) {
		refused := 0
		for _, first := range routes {
			o.layPoints(first)
			o.ask(vocabulary.Accepted, "route", first.ID)
			for _, second := range routes {
				if slices.Contains(first.Conflicts, tableEntry{ID: second.ID}) {
					o.ask(vocabulary.Rejected, "check", second.ID)
					refused++
				} else if second.ID != first.ID {
					o.ask(vocabulary.Accepted, "check", second.ID)
				}
			}
			o.ask(vocabulary.Accepted, "cancel", first.ID)
		}
		if refused != conflicts {
			o.Errorf("%d conflicts, want %d", refused, conflicts)
		}
	})
}

func TestATrainClearsAndReleasesEverySWTbahnRoute(t *testing.T) {
	eachLayout(t, func(o operator, routes []tableRoute, _ int) {
		for _, route := range routes {
			o.layPoints(route)
			var got, want []string
			for _, output := range o.say("route", route.ID)[1:] {
				got = append(got, output.GetConsent().GetElement())
			}
			for _, signal := range route.Signals[:len(route.Signals)-1] { // the last is the goal
				want = append(want, signal.ID)
			}
			if !slices.Equal(distinct(got), distinct(want)) {
				o.Errorf("route %s: consents for %v, want %v", route.ID, got, want)
			}
			sections := route.sections()
			for i, section := range sections {
				if len(o.channel.View().Routes) != 1 {
					o.Fatalf("route %s is gone before the train is in %s", route.ID, section)
				}
				o.say("status", section, "occupied")
				if i > 0 {
					o.say("status", sections[i-1], "free")
				}
			}
			if view := o.channel.View(); len(view.Routes)+len(view.Consents)+len(view.Alarms) != 0 {
				o.Fatalf("after the train on route %s: %v %v %v", route.ID, view.Routes, view.Consents, view.Alarms)
			}
		}
		o.say("all clear") // the last train is on the record until then
	})
}
