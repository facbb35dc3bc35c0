package rules

import (
	"fmt"
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/logic/exclusion"
	"github.com/tappet-rail/tappet/messages"
)

// maxOfferedElements keeps the admission checks of one question within a step's firing limit.
const maxOfferedElements = 5000

type (
	// enquiry asks which routes a train at a signal could take now.
	enquiry struct {
		facts.Ticket
		System *exclusion.Generated
		Call   messages.Call
	}

	// offer is routes that no exclusion strikes out.
	offer struct {
		facts.Ticket
		exclusion.Itinerary
		Checks []*request // the admission check of each route
	}

	// obstacle is a reason why something is not offered.
	obstacle struct{ Finding facts.Finding }
)

// Owner is the command that asked.
func (o *obstacle) Owner() facts.Ticket { return o.Finding.Ticket }

func firstRoute(o *offer) *facts.Route { return o.Routes[0] }

var offerRules = []Definition{
	rule(walking, "excludeRoutes", "The routes from a signal that no exclusion strikes out go on to the admission check.", func(r *Rule) {
		question := When[*enquiry](r)
		set := Collect[*setRoute](r)
		r.Then(func(f *Firing) {
			exclude(f, question.Get(f), set.Get(f))
		})
	}),

	rule(deciding, "takeUpEnquiry", "A question for offers is answered once the admission checks are.", func(r *Rule) {
		question := When[*enquiry](r)
		command := When(r, of[*request](question), undecided)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict, q.Answered = answered, true
		})
	}),

	rule(answering, "dropInadmissibleOffer", "Nothing is offered that has not passed the admission check.", func(r *Rule) {
		r.Salience(early + 1)
		proposal := When[*offer](r)
		check := When(r, checkOf(proposal), Test("was not accepted", func(q *request) bool { return q.Verdict != accepted }))
		findings := Collect(r, of[*facts.Finding](check))
		r.Then(func(f *Firing) {
			for _, found := range findings.Get(f) {
				reason := *found
				reason.Ticket = proposal.Get(f).Ticket
				f.Insert(&obstacle{reason})
			}
			proposal.Retract(f)
		})
	}),

	rule(answering, "preferThroughRoute", "A train that runs through is offered an entry alone only if no exit can follow it.", func(r *Rule) {
		r.Salience(early)
		When(r, Test("is for a train that runs through", func(e *enquiry) bool { return e.Call == messages.Call_CALL_THROUGH }))
		alone := When(r, Test("is one route", func(o *offer) bool { return len(o.Routes) == 1 }))
		Exists(r, Test("is an entry and an exit", func(o *offer) bool { return len(o.Routes) > 1 }), Equal("has the same entry", firstRoute, alone, firstRoute))
		r.Then(func(f *Firing) { alone.Retract(f) })
	}),

	rule(answering, "answerOffers", "What remains is offered.", func(r *Rule) {
		question := When[*enquiry](r)
		command := When(r, of[*request](question))
		Exists(r, of[*offer](question))
		offers := Collect(r, of[*offer](question))
		r.Then(func(f *Firing) {
			reply := command.Get(f).reply(nil)
			for _, o := range offers.Get(f) {
				reply.Offers = append(reply.Offers, o.message())
			}
			send(f, replyOutput(reply))
			question.Retract(f)
		})
	}),

	rule(answering, "answerNoOffer", "If nothing remains, the answer says what stands in the way.", func(r *Rule) {
		question := When[*enquiry](r)
		command := When(r, of[*request](question))
		Not(r, of[*offer](question))
		obstacles := Collect(r, of[*obstacle](question))
		r.Then(func(f *Firing) {
			var findings []*facts.Finding
			for _, o := range obstacles.Get(f) {
				findings = append(findings, &o.Finding)
			}
			reply := command.Get(f).reply(findings)
			reply.Sentences = []string{"none"}
			send(f, replyOutput(reply))
			question.Retract(f)
		})
	}),
}

func checkOf(proposal Var[*offer]) Cond[*request] {
	return Relate("checks one of its routes", proposal, func(q *request, o *offer) bool { return slices.Contains(o.Checks, q) })
}

func (o *offer) message() *messages.Offer {
	message := &messages.Offer{}
	for _, route := range o.Routes {
		message.Routes = append(message.Routes, route.Name)
	}
	if o.Track != nil {
		message.Track = o.Track.Name
	}
	return message
}

func (d *desk) decodeOffers(q *request, call messages.Call, insert func(fact any)) *misfit {
	if q.Element == nil {
		return nil // refused like any command about something unknown
	}
	if _, known := messages.Call_name[int32(call)]; !known {
		return &misfit{Subject: q.Subject, Kind: kindUnusable, State: "a train runs through or stops"}
	}
	system, err := exclusion.Generate(d.station, q.Element.Node())
	switch {
	case err != nil:
		return &misfit{Subject: q.Subject, Kind: kindUnusable, State: err.Error()}
	case system.Elements > maxOfferedElements || len(system.Decisions) > maxOfferedElements:
		return &misfit{Subject: q.Subject, Kind: kindTooMany, State: fmt.Sprintf("the limit is %d elements in all its routes and their exits", maxOfferedElements)}
	}
	insert(&enquiry{q.Ticket, system, call})
	return nil
}
