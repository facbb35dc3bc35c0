// Package rules holds the [Channel] that runs Tappet's railway rules: one input in, outputs out.
//
// The rules are in the rooms under internal, one for each subject. A rule is a list of
// conditions and an action. "tappet rules list" prints every rule in words.
package rules

import (
	"slices"
	"sync"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/rules/internal/advice"
	"github.com/tappet-rail/tappet/rules/internal/alarms"
	"github.com/tappet-rail/tappet/rules/internal/commands"
	"github.com/tappet-rail/tappet/rules/internal/consents"
	"github.com/tappet-rail/tappet/rules/internal/equipment"
	"github.com/tappet-rail/tappet/rules/internal/primary"
	"github.com/tappet-rail/tappet/rules/internal/reports"
	"github.com/tappet-rail/tappet/rules/internal/routes"
	"github.com/tappet-rail/tappet/rules/internal/vehicles"
)

// Version changes whenever the same inputs may give other outputs. Logs and snapshots record it.
const Version = 2

// definitions are the rules that decide.
func definitions() []engine.Definition {
	return slices.Concat(
		reports.Rules(), vehicles.Rules(), commands.Rules(), routes.Rules(), consents.Rules(), equipment.Rules(), alarms.Rules(), primary.Rules(),
		[]engine.Definition{everyRoute, everySource},
	)
}

// adviceDefinitions are the rules that only advise, and the life of a command, which they share.
func adviceDefinitions() []engine.Definition {
	return slices.Concat(commands.RequestRules, advice.TrafficRules)
}

// bases are the rules of a channel's two working memories.
type bases struct {
	deciding, advising           *engine.RuleBase
	decidingNames, advisingNames func() []string
}

func compile(deciding, advising []engine.Definition) (b bases, err error) {
	if b.deciding, err = engine.Compile(deciding...); err == nil {
		b.advising, err = engine.Compile(advising...)
	}
	b.decidingNames, b.advisingNames = namesOf(b.deciding), namesOf(b.advising)
	return b, err
}

// namesOf lists the rules' names when first asked: describing the rules is slow, and metrics ask often.
func namesOf(base *engine.RuleBase) func() []string {
	return sync.OnceValue(func() (names []string) {
		for _, info := range base.Rules() {
			names = append(names, info.Name)
		}
		return names
	})
}

// Each is compiled once and serves every channel.
var (
	shippedBases = sync.OnceValues(func() (bases, error) { return compile(definitions(), adviceDefinitions()) })
	// ruleBase has all the rules, to list or draw.
	ruleBase = sync.OnceValues(func() (*engine.RuleBase, error) {
		return engine.Compile(slices.Concat(definitions(), advice.TrafficRules)...)
	})
)
