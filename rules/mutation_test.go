package rules

import (
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/rules/internal/commands"
	"github.com/tappet-rail/tappet/rules/internal/conditions"
)

// shortestFirst lists the episodes of all transcripts, so that a search for one that notices a change ends soon.
func shortestFirst(t *testing.T) (all []transcript) {
	t.Helper()
	for _, script := range transcripts(t) {
		all = append(all, script.episodes()...)
	}
	slices.SortStableFunc(all, func(a, b transcript) int { return len(a.text) - len(b.text) })
	return all
}

// witnesses finds, for each rule, the episodes in which it fires.
func witnesses(t *testing.T) map[string][]transcript {
	t.Helper()
	fired := map[string][]transcript{}
	for _, script := range append(shortestFirst(t), limitTranscript()) {
		var channels []*Channel
		p := shippedPlayer(t)
		p.after = func(c *Channel) *Channel {
			if !slices.Contains(channels, c) {
				channels = append(channels, c)
			}
			return c
		}
		p.check(t, script)
		names := map[string]bool{}
		for _, c := range channels {
			for name, count := range c.countFirings() {
				names[name] = names[name] || count > 0
			}
		}
		for name, hasFired := range names {
			if hasFired {
				fired[name] = append(fired[name], script)
			}
		}
	}
	return fired
}

func (p player) noticesIn(t *testing.T, scripts []transcript) bool {
	t.Helper()
	return slices.ContainsFunc(scripts, func(script transcript) bool { return p.play(t, script) != script.text })
}

func TestEveryRuleFiresAndIsMissedIfRemoved(t *testing.T) {
	fired := witnesses(t)
	shipped := shippedPlayer(t).base
	// try takes out one rule after the other, from some rule on. The queries come after the rules.
	try := func(all []engine.Definition, names []string, first int, with func(*engine.RuleBase) bases) {
		for i := first; i < len(names); i++ {
			if len(fired[names[i]]) == 0 {
				t.Errorf("%s fires in no transcript", names[i])
				continue
			}
			base, err := engine.Compile(slices.Delete(slices.Clone(all), i, i+1)...)
			if err != nil {
				t.Fatal(err)
			}
			if slices.Contains(namesOf(base)(), names[i]) {
				t.Fatalf("definition %d is not %s", i, names[i])
			}
			if !(player{base: with(base)}).noticesIn(t, fired[names[i]]) {
				t.Errorf("no transcript changes without %s", names[i])
			}
		}
	}
	try(definitions(), shipped.decidingNames(), 0, func(b *engine.RuleBase) bases { return bases{b, shipped.advising, namesOf(b), shipped.advisingNames} })
	try(adviceDefinitions(), shipped.advisingNames(), len(commands.RequestRules), func(b *engine.RuleBase) bases { return bases{shipped.deciding, b, shipped.decidingNames, namesOf(b)} })
}

func TestEveryClauseIsMissedIfRemoved(t *testing.T) {
	scripts := shortestFirst(t)
	for _, name := range conditions.DefaultSet().ClauseNames() {
		p := shippedPlayer(t)
		set, err := conditions.DefaultSet().Without(name)
		if err != nil {
			t.Fatal(err)
		}
		p.config.Conditions = &Conditions{*set}
		// Those that name the clause are the likeliest to notice.
		naming := slices.DeleteFunc(slices.Clone(scripts), func(s transcript) bool { return !strings.Contains(s.text, name) })
		if !p.noticesIn(t, naming) && !p.noticesIn(t, scripts) {
			t.Errorf("no transcript changes without %s", name)
		}
	}
}
