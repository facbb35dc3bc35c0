package console

import (
	"slices"
	"sync"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

type rule struct {
	Name       string   `json:"name"`
	Phase      string   `json:"phase"`
	Sentence   string   `json:"sentence"`
	Conditions []string `json:"conditions"`
}

// listRules gives the rules by phase, in the order in which the phases fire.
var listRules = sync.OnceValues(func() ([]rule, error) {
	base, err := rules.Base()
	if err != nil {
		return nil, err
	}
	infos := base.Rules()
	slices.SortStableFunc(infos, func(a, b engine.RuleInfo) int { return a.Phase.Order - b.Phase.Order })
	return mapped(infos, func(info engine.RuleInfo) rule {
		return rule{info.Name, info.Phase.Name, info.Description, mapped(info.Conditions, engine.Condition.String)}
	}), nil
})

// firing is one rule that fired. The page has its sentence from the list of rules.
type firing struct {
	Rule    string  `json:"rule"`
	Matches []match `json:"matches"`
}

// match is a condition and the facts that met it.
type match struct {
	Condition string   `json:"condition"`
	Facts     []string `json:"facts"`
}

func trace(channel *rules.Channel, in *messages.Input) ([]*messages.Output, []firing) {
	traced := channel.Trace(in)
	return traced.Outputs, mapped(traced.Firings, func(why *engine.Explanation) firing {
		return firing{why.Rule, mapped(why.Reasons, func(reason engine.Reason) match {
			m := match{reason.Condition, mapped(reason.Facts, func(fact engine.Evidence) string { return fact.Text })}
			if reason.Result != "" {
				m.Condition += " = " + reason.Result
			}
			return m
		})}
	})
}
