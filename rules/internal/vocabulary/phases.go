package vocabulary

import (
	. "github.com/tappet-rail/tappet/engine"
)

// The phases. An earlier one always goes first, so a later one sees only settled facts.
var (
	Screening   = Phase{Name: "screen", Order: 1}    // is the input usable, and is its source in order?
	Watching    = Phase{Name: "watch", Order: 2}     // compare a notification with the state before it
	Updating    = Phase{Name: "update", Order: 3}    // apply it
	Walking     = Phase{Name: "walk", Order: 4}      // leave tokens on what a command concerns
	Deriving    = Phase{Name: "derive", Order: 5}    // objections and causes, which last while they are true
	Checking    = Phase{Name: "check", Order: 6}     // findings
	Deciding    = Phase{Name: "decide", Order: 7}    // verdicts
	Progressing = Phase{Name: "progress", Order: 8}  // routes lock, and follow their trains
	Answering   = Phase{Name: "answer", Order: 9}    // replies
	Withdrawing = Phase{Name: "withdraw", Order: 10} // consents end
	Releasing   = Phase{Name: "release", Order: 11}  // cancelled routes go, once their consents have
	Consenting  = Phase{Name: "consent", Order: 12}  // consents begin, when nothing more can change
	Alarming    = Phase{Name: "alarm", Order: 13}    // alarms begin and end
	Tidying     = Phase{Name: "tidy", Order: 14}     // working facts go
)

// Within a phase, these go before and after the other rules.
const (
	Early = 1
	Late  = -1
	Last  = -2
)

// RuleIn defines a rule in a phase.
func RuleIn(phase Phase, name, sentence string, build func(r *Rule)) Definition {
	return Define(name, sentence, func(r *Rule) {
		r.Phase(phase)
		build(r)
	})
}
