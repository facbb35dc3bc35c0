package rules_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/logic/exclusion"
	"github.com/tappet-rail/tappet/internal/walk"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

var offeringStations = []string{"swtbahn/lite/config.bahn", "planpro/ABC_01_01_Ibn-Zustand_DT.planpro"}

// onEveryStation runs a test on the example, on a station with derived routes, on some awkward ones, and on public ones.
func onEveryStation(t *testing.T, public []string, test func(*testing.T, *facts.Station)) {
	run := func(name string, load func() (*facts.Station, error)) {
		t.Run(name, func(t *testing.T) {
			loaded, err := load()
			if err != nil {
				t.Fatal(err)
			}
			test(t, loaded)
		})
	}
	run("example", func() (*facts.Station, error) { return station.Load("../examples/aldwick.yaml") })
	run("derived", func() (*facts.Station, error) { return stationgen.Station(2 * stationgen.ElementsPerLoop) })
	for _, name := range []string{"balloon", "crossover", "merge"} {
		run(name, func() (*facts.Station, error) { return station.Load("testdata/stations/" + name + ".yaml") })
	}
	for _, file := range public {
		if os.Getenv("TAPPET_STATIONS") == "" && os.Getenv("CI") == "" {
			t.Run(file, func(t *testing.T) { t.Skip("TAPPET_STATIONS does not name the public stations") })
			continue
		}
		run(file, func() (*facts.Station, error) { return station.Load(filepath.Join(os.Getenv("TAPPET_STATIONS"), file)) })
	}
}

func trainRoutes(s *facts.Station) []*facts.Route {
	return slices.DeleteFunc(slices.Clone(s.Routes), func(r *facts.Route) bool { return r.Shunting })
}

func disturb(t *rapid.T, s *facts.Station, channel *rules.Channel) {
	for range rapid.IntRange(0, 12).Draw(t, "disturbances") {
		route := journal.Quote(rapid.SampledFrom(s.Routes).Draw(t, "route").Name)
		element := journal.Quote(rapid.SampledFrom(s.Elements).Draw(t, "element").Name)
		section := journal.Quote(rapid.SampledFrom(s.Sections).Draw(t, "section").Name)
		ask(t, channel, "%s", rapid.SampledFrom([]string{
			"route " + route, "route " + route, "cancel " + route, "lock " + element, "block " + element, "throw " + element + " right",
			"status " + element + " right", "status " + element + " stale", "status " + element + " moving", "status " + element + " proceed",
			"status " + section + " occupied", "status " + section + " train-route", "status " + section + " overlap",
		}).Draw(t, "line"))
	}
}

// The routes of an offer must be admitted one after the other, not merely each alone.
func TestWhateverIsOfferedPassesZPZ(t *testing.T) {
	onEveryStation(t, offeringStations, func(t *testing.T, s *facts.Station) {
		offered := 0
		rapid.Check(t, func(t *rapid.T) {
			channel := openChannel(t, s, false)
			ask(t, channel, "all clear")
			disturb(t, s, channel)
			signal := rapid.SampledFrom(trainRoutes(s)).Draw(t, "at").Start
			before := channel.Stats().WorkingFacts
			reply := ask(t, channel, "offers %s %s", journal.Quote(signal.Name), rapid.SampledFrom([]string{"", "through", "stopping"}).Draw(t, "call"))
			if reply.GetVerdict() != messages.Verdict_VERDICT_ANSWERED || channel.Stats().WorkingFacts != before {
				t.Fatalf("%v, and %d working facts after %d", reply, channel.Stats().WorkingFacts, before)
			}
			if len(reply.GetOffers()) == 0 {
				return
			}
			offered++
			offer := rapid.SampledFrom(reply.GetOffers()).Draw(t, "offer")
			for _, name := range offer.GetRoutes() {
				if verdict := ask(t, channel, "route %s", journal.Quote(name)); verdict.GetVerdict() != messages.Verdict_VERDICT_ACCEPTED {
					t.Fatalf("%v was offered: %v", offer, verdict)
				}
			}
		})
		if offered < 3 { // the smallest station has about 25
			t.Errorf("only %d cases had an offer", offered)
		}
	})
}

// The converse, so that offering nothing cannot pass. It holds while no train runs and nothing is locked.
func TestEveryAdmissibleRouteIsOffered(t *testing.T) {
	onEveryStation(t, offeringStations, func(t *testing.T, s *facts.Station) {
		rapid.Check(t, func(t *rapid.T) {
			channel := openChannel(t, s, false)
			ask(t, channel, "all clear")
			for _, route := range rapid.SliceOfN(rapid.SampledFrom(s.Routes), 0, 2).Draw(t, "set") {
				ask(t, channel, "route %s", journal.Quote(route.Name))
			}
			route := rapid.SampledFrom(trainRoutes(s)).Draw(t, "route")
			offered := slices.ContainsFunc(ask(t, channel, "offers %s", journal.Quote(route.Start.Name)).GetOffers(),
				func(o *messages.Offer) bool { return slices.Equal(o.GetRoutes(), []string{route.Name}) })
			if check := ask(t, channel, "check %s", journal.Quote(route.Name)); offered != (check.GetVerdict() == messages.Verdict_VERDICT_ACCEPTED) {
				t.Fatalf("offered: %v; %v", offered, check)
			}
		})
	})
}

// A generated file has no admission check behind it, so its rules must be enough by themselves.
func TestGeneratedExclusionsPermitOnlyWhatPassesZPZ(t *testing.T) {
	onEveryStation(t, offeringStations, func(t *testing.T, s *facts.Station) {
		generated, err := exclusion.Generate(s, nil)
		if err != nil {
			t.Fatal(err)
		}
		system, err := exclusion.Parse("generated", []byte(generated.String()))
		if err != nil {
			t.Fatal(err)
		}
		chooser, err := exclusion.NewChooser(system)
		if err != nil {
			t.Fatal(err)
		}
		rapid.Check(t, func(t *rapid.T) {
			channel := openChannel(t, s, false)
			ask(t, channel, "all clear")
			route := rapid.SampledFrom(trainRoutes(s)).Draw(t, "near")
			words := append(obstruct(t, s, route, channel), "Signal="+route.Start.Name, "Call=through")
			state := exclusion.State{}
			for _, word := range words {
				known, _ := system.ParseState([]string{word}) // what no rule asks about is no attribute
				for attribute, value := range known {
					state[attribute] = value
				}
			}
			if err := system.Complete(state, exclusion.No); err != nil {
				t.Fatal(err)
			}
			outcomes, err := chooser.Choose(state)
			if err != nil {
				t.Fatal(err)
			}
			for _, outcome := range outcomes {
				for _, name := range outcome.Decision {
					if !outcome.Permitted || name == "none" {
						continue
					}
					if check := ask(t, channel, "check %s", journal.Quote(name)); check.GetVerdict() != messages.Verdict_VERDICT_ACCEPTED {
						t.Fatalf("%v permits %v: %v", words, outcome.Decision, check)
					}
				}
			}
		})
	})
}

// obstruct locks or blocks something near a route and may set another. It tells the same as attributes.
func obstruct(t *rapid.T, s *facts.Station, near *facts.Route, channel *rules.Channel) (words []string) {
	course, _ := walk.CourseOf(near)
	nodes := []*facts.Node{near.Start}
	for _, step := range course.Whole() {
		nodes = append(nodes, step.Node)
	}
	for _, protection := range course.Flank() {
		nodes = append(nodes, protection.By)
	}
	node, other := rapid.SampledFrom(nodes).Draw(t, "element"), rapid.SampledFrom(s.Routes).Draw(t, "other")
	locked := node.Name + ".locked=1"
	if node.Kind.Moves() {
		locked = node.Name + ".locked=left"
	}
	for _, c := range [][3]string{{"lock", node.Name, locked}, {"block", node.Name, node.Name + ".blocked=1"}, {"route", other.Name, other.Name + ".set=1"}} {
		if rapid.IntRange(0, 2).Draw(t, c[0]) == 0 && ask(t, channel, "%s %s", c[0], journal.Quote(c[1])).GetVerdict() == messages.Verdict_VERDICT_ACCEPTED {
			words = append(words, c[2])
		}
	}
	return words
}
