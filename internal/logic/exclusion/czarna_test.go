package exclusion_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/internal/logic/exclusion"
)

const czarna = "../../../examples/czarna/"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func permitted(chooser *exclusion.Chooser, state exclusion.State) (decisions []string) {
	for _, outcome := range must(chooser.Choose(state)) {
		if outcome.Permitted {
			decisions = append(decisions, strings.Join(outcome.Decision, ","))
		}
	}
	return decisions
}

func TestThePapersCases(t *testing.T) {
	system := must(exclusion.Load(czarna + "exclusions.rules"))
	if len(system.Attributes) != 20 || len(system.Decisions) != 18 || len(system.Rules) != 30 {
		t.Errorf("%d attributes, %d decisions, %d rules", len(system.Attributes), len(system.Decisions), len(system.Rules))
	}
	chooser := must(exclusion.NewChooser(system))
	for _, c := range [][2]string{
		{"JT=b TT=1", "b1,m1d b2,l1d b3,n1d b4,k1d b1,none b2,none b3,none b4,none"},
		{"JT=b TT=1 B1=1", ""},
		{"JT=b TT=2", "b1,none b2,none"}, // they come back
		{"JT=r TT=1 JT2=1", "r4,g2w r4,none"},
		{"JT=m JT1=1", "none,m1d"}, // TT is undefined, and does not matter at an exit signal
		{"JT=b", "b1,none b2,none"},
		{"TT=1", ""},
	} {
		state := must(system.ParseState(strings.Fields(c[0])))
		if err := system.Complete(state, "0"); err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(permitted(chooser, state), " "); got != c[1] {
			t.Errorf("%s permits %q, want %q", c[0], got, c[1])
		}
	}
}

func TestTheSixCounts(t *testing.T) {
	system := must(exclusion.Load(czarna + "exclusions.rules"))
	c := must(system.Compare("table.csv", must(os.ReadFile(czarna+"table.csv")), system.Never))
	got := fmt.Sprint(c.Acceptable, c.TableDecides, c.TableAmbiguous, c.TableExcluded, c.ExclusionPermits, c.ExclusionSeveral, c.OnlyExclusion)
	if want := "97280 6920 0 0 11592 1136 4672"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// The engine, one session through every acceptable state, must count what the BDDs count.
func TestTheEngineGivesTheSameCounts(t *testing.T) {
	system := must(exclusion.Load(czarna + "exclusions.rules"))
	chooser := must(exclusion.NewChooser(system))
	var acceptable, one, several int
	state := exclusion.State{}
	var vary func(rest []*exclusion.Attribute)
	vary = func(rest []*exclusion.Attribute) {
		if slices.ContainsFunc(system.Never, func(c exclusion.Condition) bool { return c.Holds(state) }) {
			return
		}
		if len(rest) == 0 {
			n := len(permitted(chooser, state))
			acceptable, one, several = acceptable+1, one+min(n, 1), several+min(n/2, 1)
			return
		}
		for _, value := range rest[0].Values {
			state[rest[0]] = value
			vary(rest[1:])
		}
		delete(state, rest[0])
	}
	vary(system.Attributes) // the first are those that most rules ask about, so they change least often
	if acceptable != 97280 || one != 11592 || several != 1136 {
		t.Errorf("%d states, %d with a decision, %d with several", acceptable, one, several)
	}
}

// A rule strikes exactly if some values of the undefined attributes make it hold, whatever came before.
func TestUndefinedPermitsOnlyWhatEveryValueWould(t *testing.T) {
	system := must(exclusion.Load(czarna + "exclusions.rules"))
	var mayHold func(c exclusion.Condition, state exclusion.State, terms []exclusion.Term) bool
	mayHold = func(c exclusion.Condition, state exclusion.State, terms []exclusion.Term) bool {
		if len(terms) == 0 {
			return c.Holds(state)
		}
		attribute := terms[0].Attribute
		if _, defined := state[attribute]; defined {
			return mayHold(c, state, terms[1:])
		}
		defer delete(state, attribute)
		return slices.ContainsFunc(attribute.Values, func(value string) bool {
			state[attribute] = value
			return mayHold(c, state, terms[1:])
		})
	}
	rapid.Check(t, func(t *rapid.T) {
		chooser, state := must(exclusion.NewChooser(system)), exclusion.State{}
		if err := system.Complete(state, "0"); err != nil {
			t.Fatal(err)
		}
		for range 20 {
			attribute := rapid.SampledFrom(system.Attributes).Draw(t, "attribute")
			if state[attribute] = rapid.SampledFrom(append([]string{""}, attribute.Values...)).Draw(t, "value"); state[attribute] == "" {
				delete(state, attribute)
			}
			for _, outcome := range must(chooser.Choose(state)) {
				var got, want []string
				for _, reason := range outcome.StruckBy {
					got = append(got, fmt.Sprint(reason.Rule.Name, reason.Undefined == nil))
				}
				for _, rule := range system.Rules {
					names := slices.ContainsFunc(rule.Strikes, func(p exclusion.Pattern) bool { return p.Matches(outcome.Decision) })
					if names && mayHold(rule.When, state, slices.Concat(rule.When...)) {
						want = append(want, fmt.Sprint(rule.Name, rule.When.Holds(state)))
					}
				}
				if !slices.Equal(got, want) || outcome.Permitted != (want == nil) {
					t.Fatalf("%v: permitted %v, struck by %v; want %v", outcome.Decision, outcome.Permitted, got, want)
				}
			}
		}
	})
}
