package prove_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/prove"
	"github.com/tappet-rail/tappet/internal/rulehook"
	"github.com/tappet-rail/tappet/rules"
)

var (
	takeOut = flag.String("take-out", "", "take out each rule and clause that matches this `regexp`, and print what the search finds")
	wholes  = flag.Int("wholes", 2, "random stations on which to compare the slices with a whole search")
)

// TestTakeOut is a study. It asserts that its slices hold with every rule, and that each search comes to an end.
func TestTakeOut(t *testing.T) {
	if *takeOut == "" {
		t.Skip("give -take-out")
	}
	search := func(without ...string) (result prove.Result) {
		options := prove.Options{Without: without, AnyWill: true, Limits: prove.Limits{MaxStates: 100_000}}
		if result = run(t, load(t, fork), options, "A-E1"); result.Holds {
			result = run(t, load(t, aldwick), options, "N3-Branch")
		}
		return result
	}
	if result := search(); !result.Holds {
		t.Fatal(printed(result))
	}
	ruleNames, clauses := rulehook.Parts()
	for _, name := range slices.Concat(clauses, ruleNames) {
		if !regexp.MustCompile(*takeOut).MatchString(name) {
			continue
		}
		switch result := search(name); {
		case result.Violation != nil:
			fmt.Printf("%s\t%s\t%s\n", name, result.Violation.Kind, result.Violation.Sentence)
		case result.Holds:
			fmt.Printf("%s\tnothing\n", name)
		default:
			t.Errorf("without %s: %s", name, printed(result))
		}
	}
}

// tinyStation is one point, with a signal in front of two or three of its ends, and derived routes.
func tinyStation(t *testing.T, random *rand.Rand) *facts.Station {
	t.Helper()
	var elements, links strings.Builder
	unsignalled := random.IntN(4)
	for i, port := range []string{"tip", "left", "right"} {
		end := []string{"end", "open-end"}[random.IntN(2)]
		fmt.Fprintf(&elements, "  T%d: {kind: track, length: %d}\n", i, 1000+random.IntN(500))
		signal := ""
		if i != unsignalled && (i == 0 || unsignalled == 0 || i == 1 || unsignalled == 1) {
			fmt.Fprintf(&elements, "  S%d: main-signal\n", i)
			signal = fmt.Sprintf("<S%d, ", i)
		} else {
			end = "end" // no train may come from there
		}
		fmt.Fprintf(&elements, "  E%d: %s\n", i, end)
		fmt.Fprintf(&links, "  - [W.%s, %sT%d, E%d]\n", port, signal, i, i)
	}
	s, err := station.Parse("tiny.yaml", fmt.Appendf(nil, "tappet: 1\nelements:\n  W: {kind: point, length: 40}\n%slinks:\n%s", &elements, &links))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// The slices claim to cover the station. So wherever a search with no budget finds an accident
// within its limit, the slices must find one too. Faults in the rules provide the accidents.
func TestSlicesFindWhatAWholeSearchFinds(t *testing.T) {
	faults := []prove.Options{
		{Config: rules.Config{Times: rules.Times{Approach: 20 * time.Second}}},
		{Without: []string{"superviseOccupancy", "superviseGoalTrack"}},
		{Without: []string{"markApproach"}},
		{Without: []string{"UMBP/3.2a"}},
		{Without: []string{"UMBP/3.2a", "checkNotClaimed"}},
		{Without: []string{"ZPZ-Fahrweg/2.2.1", "superviseOpposing"}},
		{Without: []string{"supervisePosition"}},
		{Without: []string{"withdrawFromSignal"}},
		{Without: []string{"withdrawFromPoint"}},
		{Without: []string{"markHeldSections"}},
		{Without: []string{"enterRoute", "enterUnseen"}},
		{},
	}
	accidents, onlySlices := 0, 0
	for seed := range *wholes {
		s, options := tinyStation(t, rand.New(rand.NewPCG(uint64(seed), 15))), faults[seed%len(faults)]
		options.AnyWill = true
		slicesFound := isAccident(run(t, s, options))
		options.Whole, options.MaxStates = true, 30_000
		whole := run(t, s, options)
		switch {
		case isAccident(whole) && !slicesFound:
			t.Errorf("seed %d: the slices miss this:\n%s", seed, printed(whole))
		case isAccident(whole):
			accidents++
		case slicesFound:
			onlySlices++
		}
	}
	t.Logf("of %d stations, both find an accident on %d, and only the slices on %d", *wholes, accidents, onlySlices)
	if accidents == 0 {
		t.Error("no whole search found an accident, so nothing was compared")
	}
}

func isAccident(result prove.Result) bool {
	return result.Violation != nil && result.Violation.Kind != prove.UnusableRoute
}
