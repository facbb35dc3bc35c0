package rules

import (
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// trafficRules answer the questions about trains and their choice of routes.
// Each begins with a fact of such a question, so they cost nothing in between.
var trafficRules = slices.Concat([]Definition{
	rule(checking, "checkQuestion", "A question about trains that cannot be understood is refused.", func(r *Rule) {
		flaw := When[*misfit](r)
		r.Then(func(f *Firing) {
			m := flaw.Get(f)
			object(f, m, m.Subject, m.Kind, m.State)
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
func decodeTraffic(d *desk, q *request, command *messages.Command, insert func(fact any)) {
	var flaw *misfit
	switch q.Verb {
	case messages.Verb_VERB_TRAIN:
		flaw = d.decodeTrain(q, command.GetTrain(), insert)
	case messages.Verb_VERB_COLLISIONS:
		flaw = d.decodeAssumptions(q, command.GetAssumptions(), insert)
	case messages.Verb_VERB_OFFERS:
		flaw = d.decodeOffers(q, command.GetCall(), insert)
	}
	if flaw != nil {
		flaw.Ticket = q.Ticket
		insert(flaw)
	}
}

func (p *plant) unknownName(name string) *misfit {
	return &misfit{Subject: clip(name), Kind: kindUnknown, State: p.unknownElement(name)}
}

// trafficFacts are the types of fact that outlast a step, by their names in a snapshot.
var trafficFacts = factTypes{"train": typeOf[train]}
