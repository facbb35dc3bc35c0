package rules

import (
	"slices"
	"testing"

	"github.com/tappet-rail/tappet/engine"
)

// witnesses finds, for each rule, the transcripts in which it fires.
func witnesses(t *testing.T) map[string][]transcript {
	t.Helper()
	fired := map[string][]transcript{}
	for _, script := range append(transcripts(t), limitTranscript()) {
		var channels []*Channel
		p := shippedPlayer(t)
		p.after = func(c *Channel) *Channel {
			if !slices.Contains(channels, c) {
				channels = append(channels, c)
			}
			return c
		}
		p.check(t, script)
		for i, info := range p.base.Rules() {
			if slices.ContainsFunc(channels, func(c *Channel) bool { return c.countFirings()[i] > 0 }) {
				fired[info.Name] = append(fired[info.Name], script)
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
	all, rules := definitions(), shippedPlayer(t).base.Rules()
	for i, info := range rules { // the queries come after the rules
		if len(fired[info.Name]) == 0 {
			t.Errorf("%s fires in no transcript", info.Name)
			continue
		}
		base, err := engine.Compile(slices.Delete(slices.Clone(all), i, i+1)...)
		if err != nil {
			t.Fatal(err)
		}
		if slices.ContainsFunc(base.Rules(), func(r engine.RuleInfo) bool { return r.Name == info.Name }) {
			t.Fatalf("definition %d is not %s", i, info.Name)
		}
		if !(player{base: base}).noticesIn(t, fired[info.Name]) {
			t.Errorf("no transcript changes without %s", info.Name)
		}
	}
}

func TestEveryClauseIsMissedIfRemoved(t *testing.T) {
	for _, name := range shippedClauses() {
		p := shippedPlayer(t)
		p.config.Conditions = conditionsWithout(t, name)
		if !p.noticesIn(t, transcripts(t)) {
			t.Errorf("no transcript changes without %s", name)
		}
	}
}
