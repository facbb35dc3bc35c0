package station_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/walk"
)

// tangle joins random elements port to port, which makes loops that no engineer would draw.
func tangle(t *testing.T, seed uint64) *facts.Station {
	random := rand.New(rand.NewPCG(seed, 0))
	var kinds []facts.Kind
	for _, c := range []struct {
		kind facts.Kind
		most int
	}{
		{facts.KindPoint, 5}, {facts.KindDoubleSlip, 1}, {facts.KindSingleSlip, 1}, {facts.KindDerailer, 1}, {facts.KindCrossing, 2},
		{facts.KindMainSignal, 9}, {facts.KindShuntingSignal, 2}, {facts.KindInsulatedTrack, 9}, {facts.KindPlainTrack, 1}, {facts.KindTrackEnd, 4},
	} {
		kinds = append(kinds, slices.Repeat([]facts.Kind{c.kind}, random.IntN(c.most+1))...)
	}
	text, ports := "elements:\n  T: track\n", []string{"T.west", "T.east"}
	for i, kind := range kinds {
		more := ""
		if kind == facts.KindPoint && i%2 == 1 && random.IntN(2) == 0 {
			more = fmt.Sprintf(", coupled: n%d, opposite: %t", i-1, random.IntN(2) == 0)
		} else if kind == facts.KindPoint {
			more = fmt.Sprintf(", movable-frog: %t", random.IntN(5) == 0)
		}
		text += fmt.Sprintf("  n%d: {kind: %s, length: %d%s}\n", i, kind, 50*random.IntN(4), more)
		for _, port := range kind.Ports() {
			ports = append(ports, fmt.Sprintf("n%d.%s", i, port))
		}
	}
	if len(ports)%2 == 1 {
		text, ports = text+"  O: open-end\n", append(ports, "O")
	}
	random.Shuffle(len(ports), func(i, j int) { ports[i], ports[j] = ports[j], ports[i] })
	text += "links:\n"
	for pair := range slices.Chunk(ports, 2) {
		text += fmt.Sprintf("  - [%s, %s]\n", pair[0], pair[1])
	}
	return mustParse(t, text)
}

var tangles = flag.Uint64("tangles", 120, "how many random layouts the property tests try")

func eachTangle(t *testing.T, check func(s *facts.Station)) {
	for seed := range *tangles {
		s := tangle(t, seed)
		if check(s); t.Failed() {
			t.Fatalf("seed %d:\n%s", seed, savedText(t, s))
		}
	}
}

// The oracle lays the points in every possible way, and lets a train run from each signal.
func TestDerivationAgreesWithRunningTrains(t *testing.T) {
	eachTangle(t, func(s *facts.Station) {
		moving := slices.DeleteFunc(slices.Clone(s.Elements), func(n *facts.Node) bool { return !n.Kind.Moves() })
		runs := map[string]bool{}
		for bits := range 1 << len(moving) {
			lie := map[*facts.Node]facts.Position{}
			for i, node := range moving {
				lie[node] = []facts.Position{facts.Left, facts.Right}[bits>>i&1]
			}
			if slices.ContainsFunc(moving, func(n *facts.Node) bool { return n.Coupled != nil && (lie[n] != lie[n.Coupled]) != n.CoupledOpposite }) {
				continue
			}
			for _, start := range s.Elements {
				if run := runTrain(start, lie); run != "" {
					runs[run] = true
				}
			}
		}
		var derived []string
		for _, route := range s.Routes {
			path, _ := walk.Route(route)
			run := route.Start.Name
			for _, step := range path {
				run += fmt.Sprint(" ", step.Node.Name, ".", step.In)
			}
			derived = append(derived, run)
		}
		slices.Sort(derived)
		wantEqual(t, "routes", derived, slices.Sorted(maps.Keys(runs)))
	})
}

// runTrain lists the places up to the goal, or gives "" if the run makes no route.
func runTrain(start *facts.Node, lie map[*facts.Node]facts.Position) string {
	if start.Kind != facts.KindMainSignal {
		return ""
	}
	run, detected, passed := start.Name, false, map[*facts.Node]bool{}
	for at := start.Beyond(facts.Back); at != (facts.Place{Node: start, Port: facts.Front}); {
		node := at.Node
		if passed[node] && node.Kind != facts.KindCrossing {
			break
		}
		run, detected, passed[node] = run+fmt.Sprint(" ", node.Name, ".", at.Port), detected || len(node.Sections) > 0, true
		if node.Kind == facts.KindTrackEnd || node.Kind == facts.KindMainSignal && at.Port == facts.Front {
			if detected {
				return run
			}
			break
		}
		ways := node.Kind.Passages(at.Port)
		way := slices.IndexFunc(ways, func(p facts.Passage) bool { return p.Position == lie[node] })
		if way < 0 {
			break
		}
		at = node.Beyond(ways[way].Out)
	}
	return ""
}

// The oracle drives a vehicle forwards from every section that need not be free.
func TestNoVehicleGetsPastSearchedFlankProtection(t *testing.T) {
	eachTangle(t, func(s *facts.Station) {
		for _, route := range s.Routes {
			course, _ := walk.CourseOf(route)
			lie, atStop, own := course.Whole().Positions(), map[*facts.Node]bool{}, map[facts.Place]bool{{Node: route.Start, Port: facts.Front}: true}
			free := slices.Concat(course.Whole().Sections(), route.Approach())
			for _, p := range course.Flank() {
				setting := facts.Setting{Node: p.By, Position: p.Position}
				if !lie.Allow(setting) || slices.Contains(course.Cleared(), p.By) {
					t.Errorf("%s contradicts route %s", p.By.Name, route.Name)
				}
				lie.Set(setting)
				atStop[p.By], free = true, append(free, p.Space...)
			}
			onRoute := map[*facts.Node]bool{}
			for _, step := range course.Whole() {
				own[facts.Place{Node: step.Node, Port: step.In}], own[facts.Place{Node: step.Node, Port: step.Out}] = true, true
				onRoute[step.Node] = len(step.Node.Kind.Ports()) > 2
			}
			seen := map[facts.Place]bool{}
			var drive func(from *facts.Node, at facts.Place)
			drive = func(from *facts.Node, at facts.Place) {
				if at.Node == nil || seen[at] || own[at] || atStop[at.Node] && at.Port == facts.Front {
					return
				}
				if seen[at] = true; onRoute[at.Node] && !warnsOfLoop(t, s, route, at.Node) {
					t.Errorf("a vehicle from %s reaches %s of route %s", from.Name, at.Node.Name, route.Name)
				}
				for _, step := range walk.Steps(at) {
					if lie.Allow(step.Setting()) {
						drive(from, step.Next())
					}
				}
			}
			for _, node := range s.Elements {
				if node.Kind.IsTrack() && len(node.Sections) > 0 && !slices.Contains(free, node.Sections[0]) {
					drive(node, node.Beyond(facts.West))
					drive(node, node.Beyond(facts.East))
				}
			}
		}
	})
}

func warnsOfLoop(t *testing.T, s *facts.Station, route *facts.Route, crossing *facts.Node) bool {
	report, err := station.Inspect(filepath.Join(folderOf(t, "s", savedText(t, s)), "s"), station.Options{Derive: true})
	return err == nil && slices.ContainsFunc(report.Findings, func(f station.Finding) bool {
		return strings.HasPrefix(f.Message, "route "+route.Name+" is crossed at "+crossing.Name+" by a loop")
	})
}

func TestDerivedStationsSurviveSavingAndTheAudit(t *testing.T) {
	eachTangle(t, func(s *facts.Station) {
		mustSurviveSaving(t, s)
		if report := inspectText(t, savedText(t, s)); report.Count(station.Error) > 0 {
			t.Error(findingLines(report))
		}
	})
}
