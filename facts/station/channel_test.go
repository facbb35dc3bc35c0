package station_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// The conflicts that loading works out must be the pairs that the rules refuse in both orders.
func TestConflictsAreWhatTheRulesRefuse(t *testing.T) {
	compareWithRules(t, examples.Station())
	eachTangle(t, func(s *facts.Station) {
		compareWithRules(t, s)
		withShunting := strings.ReplaceAll(savedText(t, s), "1\n    to:", "1\n    shunting: true\n    to:")
		if withShunting != savedText(t, s) {
			compareWithRules(t, inspectText(t, withShunting).Station)
		}
	})
}

func compareWithRules(t *testing.T, s *facts.Station) {
	refused := map[[2]*facts.Route]bool{}
	for _, first := range s.Routes {
		channel, err := rules.NewChannel(s, rules.Config{})
		if err != nil {
			t.Fatal(err)
		}
		say(t, channel, "all clear")
		if !say(t, channel, "route "+first.Name) {
			t.Errorf("route %s is refused in an empty station", first.Name)
		}
		for _, second := range s.Routes {
			refused[[2]*facts.Route{first, second}] = !say(t, channel, "check "+second.Name)
		}
	}
	for i, a := range s.Routes {
		for _, b := range s.Routes[:i] {
			ab, ba := refused[[2]*facts.Route{a, b}], refused[[2]*facts.Route{b, a}]
			if listed := slices.Contains(a.Conflicts, b); listed != (ab && ba) {
				t.Errorf("%s and %s: listed as conflicting %t, but refused %t and %t", a.Name, b.Name, listed, ab, ba)
			}
		}
	}
}

// say tells whether the channel accepts a scenario line.
func say(t *testing.T, channel *rules.Channel, line string) bool {
	in, err := journal.ParseInput(line)
	if err != nil {
		t.Fatal(err)
	}
	return slices.ContainsFunc(channel.Step(in), func(out *messages.Output) bool {
		return out.GetReply().GetVerdict() == messages.Verdict_VERDICT_ACCEPTED
	})
}
