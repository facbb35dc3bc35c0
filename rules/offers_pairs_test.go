package rules_test

import (
	"slices"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/logic/exclusion"
	"github.com/tappet-rail/tappet/messages"
)

// Generated exclusions and the admission check are worked out apart. They must agree on every ordered pair of routes.
func TestAdmissionAgreesWithGeneratedExclusions(t *testing.T) {
	public := slices.DeleteFunc(slices.Clone(publicStations), func(file string) bool { return file == "swtbahn/standard/config.bahn" })
	onEveryStation(t, public, func(t *testing.T, s *facts.Station) {
		generated, err := exclusion.Generate(s, nil)
		if err != nil {
			t.Fatal(err)
		}
		excludes := map[[2]string]bool{}
		for _, rule := range generated.Rules {
			for _, pattern := range rule.Strikes {
				excludes[[2]string{rule.Name, pattern[0]}] = true
			}
		}
		for _, first := range s.Routes {
			channel := openChannel(t, s, false)
			ask(t, channel, "all clear")
			if reply := ask(t, channel, "route %s", journal.Quote(first.Name)); reply.GetVerdict() != messages.Verdict_VERDICT_ACCEPTED {
				t.Errorf("alone: %v", reply)
				continue
			}
			for _, second := range trainRoutes(s) {
				reply := ask(t, channel, "check %s", journal.Quote(second.Name))
				excluded := excludes[[2]string{first.Name + ".set", second.Name}]
				if excluded == (reply.GetVerdict() == messages.Verdict_VERDICT_ACCEPTED) {
					t.Errorf("with %s set, and excluded %v: %s", first.Name, excluded, journal.FormatOutput(&messages.Output{Body: &messages.Output_Reply{Reply: reply}}))
				}
			}
		}
	})
}
