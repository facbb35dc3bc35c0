package advice

import (
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// TrafficRules answer the questions about trains and their choice of routes.
// Each begins with a fact of such a question, so they cost nothing in between.
var TrafficRules = slices.Concat([]Definition{
	RuleIn(Checking, "checkQuestion", "A question about trains that cannot be understood is refused.", func(r *Rule) {
		flaw := When[*misfit](r)
		r.Then(func(f *Firing) {
			m := flaw.Get(f)
			Object(f, m, m.Subject, m.Kind, m.State)
		})
	}),
}, placementRules, reachRules, collisionRules, offerRules)

// misfit is a part of a question that does not fit the station, or passes a limit.
type misfit struct {
	facts.Ticket
	Subject, Kind, State string
}

const (
	kindUnknown  = "unknown"
	kindUnusable = "unusable"
	kindTooMany  = "too-many"
)

// decodeTraffic inserts what those questions carry beyond the request itself.
func decodeTraffic(d *Desk, q *Request, command *messages.Command, channel channelView, insert func(fact any)) {
	var flaw *misfit
	switch q.Verb {
	case messages.Verb_VERB_TRAIN:
		flaw = decodeTrain(d, q, command.GetTrain(), insert)
	case messages.Verb_VERB_COLLISIONS:
		flaw = decodeAssumptions(d, q, command.GetAssumptions(), insert)
	case messages.Verb_VERB_OFFERS:
		flaw = decodeOffers(d, q, command.GetCall(), channel, insert)
	}
	if flaw != nil {
		flaw.Ticket = q.Ticket
		insert(flaw)
	}
}

func unknownName(p *Plant, name string) *misfit {
	return &misfit{Subject: Clip(name), Kind: kindUnknown, State: p.UnknownElement(name)}
}
