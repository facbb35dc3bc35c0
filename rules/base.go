// Package rules holds Tappet's railway rules, one file per subject, and the
// [Channel] that runs them: one input in, outputs out.
//
// A rule is a list of conditions and an action. "tappet rules list" prints
// every rule in words. Rules fire phase by phase, in the order below, and an
// earlier phase always goes first, so a later one sees only settled facts.
package rules

import (
	"slices"
	"sync"

	. "github.com/tappet-rail/tappet/engine"
)

// Version changes whenever the same inputs may give other outputs. Logs and snapshots record it.
const Version = 1

var (
	screening   = Phase{Name: "screen", Order: 1}    // is the input usable, and is its source in order?
	watching    = Phase{Name: "watch", Order: 2}     // compare a notification with the state before it
	updating    = Phase{Name: "update", Order: 3}    // apply it
	walking     = Phase{Name: "walk", Order: 4}      // leave tokens on what a command concerns
	deriving    = Phase{Name: "derive", Order: 5}    // objections and causes, which last while they are true
	checking    = Phase{Name: "check", Order: 6}     // findings
	deciding    = Phase{Name: "decide", Order: 7}    // verdicts
	progressing = Phase{Name: "progress", Order: 8}  // routes lock, and follow their trains
	answering   = Phase{Name: "answer", Order: 9}    // replies
	withdrawing = Phase{Name: "withdraw", Order: 10} // consents end
	releasing   = Phase{Name: "release", Order: 11}  // cancelled routes go, once their consents have
	consenting  = Phase{Name: "consent", Order: 12}  // consents begin, when nothing more can change
	alarming    = Phase{Name: "alarm", Order: 13}    // alarms begin and end
	tidying     = Phase{Name: "tidy", Order: 14}     // working facts go
)

// Within a phase, these go before and after the other rules.
const (
	early = 1
	late  = -1
	last  = -2
)

func definitions() []Definition {
	return slices.Concat(
		sourceRules, statusRules, requestRules, asdRules, walkRules, protectionRules,
		subsidiaryRules, confirmRules, admissionRules, routeRules, supervisionRules,
		pointRules, throwRules, consentRules, releaseRules, cancelRules, lockRules,
		alarmRules, plantAlarmRules, trainAlarmRules, verdictRules, lockReportRules,
		trafficRules, []Definition{everyRoute, everySource},
	)
}

// ruleBase is compiled once and serves every channel.
var ruleBase = sync.OnceValues(func() (*RuleBase, error) { return Compile(definitions()...) })

// rule defines a rule in a phase.
func rule(phase Phase, name, sentence string, build func(r *Rule)) Definition {
	return Define(name, sentence, func(r *Rule) {
		r.Phase(phase)
		build(r)
	})
}
