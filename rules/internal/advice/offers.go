package advice

import (
	"fmt"
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/logic/exclusion"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// maxOfferedElements keeps the admission checks of one question within a step's firing limit.
const maxOfferedElements = 5000

type (
	// enquiry asks which routes a train at a signal could take now.
	enquiry struct {
		facts.Ticket
		System *exclusion.Generated
		Call   messages.Call
		Set    []*facts.Route
	}

	// offer is routes that no exclusion strikes out.
	offer struct {
		facts.Ticket
		exclusion.Itinerary
	}

	// inadmissible is a route that has failed the channel's admission check.
	inadmissible struct {
		facts.Ticket
		Route    *facts.Route
		Findings []*messages.Finding
	}

	// obstacle is a reason why something is not offered.
	obstacle struct{ Finding facts.Finding }
)

// Owner is the command that asked.
func (o *obstacle) Owner() facts.Ticket { return o.Finding.Ticket }

func firstRoute(o *offer) *facts.Route { return o.Routes[0] }

var offerRules = []Definition{
	RuleIn(Walking, "excludeRoutes", "The routes from a signal that no exclusion strikes out are proposed.", func(r *Rule) {
		question := When[*enquiry](r)
		r.Then(func(f *Firing) { exclude(f, question.Get(f)) })
	}),

	RuleIn(Deciding, "takeUpEnquiry", "A question for offers is answered, whatever remains to offer.", func(r *Rule) {
		question := When[*enquiry](r)
		command := When(r, Of[*Request](question), Undecided)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict, q.Answered = Answered, true
		})
	}),

	RuleIn(Answering, "dropInadmissibleOffer", "Nothing is offered that has not passed the admission check.", func(r *Rule) {
		r.Salience(Early + 1)
		proposal := When[*offer](r)
		check := When(r, Relate("is one of its routes", proposal, func(c *inadmissible, o *offer) bool { return slices.Contains(o.Routes, c.Route) }))
		r.Then(func(f *Firing) {
			place := 1 + slices.Index(DeskOf(f).Station.Routes, check.Get(f).Route)
			for _, found := range check.Get(f).Findings {
				f.Insert(&obstacle{facts.Finding{Ticket: proposal.Get(f).Ticket, Step: place, Subject: found.GetElement(),
					Kind: found.GetKind(), State: found.GetState(), Rule: found.GetRule(), Attributes: found.GetAttributes()}})
			}
			proposal.Retract(f)
		})
	}),

	RuleIn(Answering, "preferThroughRoute", "A train that runs through is offered an entry alone only if no exit can follow it.", func(r *Rule) {
		r.Salience(Early)
		When(r, Test("is for a train that runs through", func(e *enquiry) bool { return e.Call == messages.Call_CALL_THROUGH }))
		alone := When(r, Test("is one route", func(o *offer) bool { return len(o.Routes) == 1 }))
		Exists(r, Test("is an entry and an exit", func(o *offer) bool { return len(o.Routes) > 1 }), Equal("has the same entry", firstRoute, alone, firstRoute))
		r.Then(func(f *Firing) { alone.Retract(f) })
	}),

	RuleIn(Answering, "answerOffers", "What remains is offered.", func(r *Rule) {
		question := When[*enquiry](r)
		command := When(r, Of[*Request](question))
		Exists(r, Of[*offer](question))
		offers := Collect(r, Of[*offer](question))
		r.Then(func(f *Firing) {
			reply := command.Get(f).Reply(nil)
			for _, o := range offers.Get(f) {
				reply.Offers = append(reply.Offers, o.Message())
			}
			Send(f, ReplyOutput(reply))
			question.Retract(f)
		})
	}),

	RuleIn(Answering, "answerNoOffer", "If nothing remains, the answer says what stands in the way.", func(r *Rule) {
		question := When[*enquiry](r)
		command := When(r, Of[*Request](question))
		Not(r, Of[*offer](question))
		obstacles := Collect(r, Of[*obstacle](question))
		r.Then(func(f *Firing) {
			var findings []*facts.Finding
			for _, o := range obstacles.Get(f) {
				findings = append(findings, &o.Finding)
			}
			reply := command.Get(f).Reply(findings)
			reply.Sentences = []string{"none"}
			Send(f, ReplyOutput(reply))
			question.Retract(f)
		})
	}),
}

func (o *offer) Message() *messages.Offer {
	message := &messages.Offer{}
	for _, route := range o.Routes {
		message.Routes = append(message.Routes, route.Name)
	}
	if o.Track != nil {
		message.Track = o.Track.Name
	}
	return message
}

func decodeOffers(d *Desk, q *Request, call messages.Call, channel channelView, insert func(fact any)) *misfit {
	if q.Element == nil {
		return nil // refused like any command about something unknown
	}
	if _, known := messages.Call_name[int32(call)]; !known {
		return &misfit{Subject: q.Subject, Kind: kindUnusable, State: "a train runs through or stops"}
	}
	system, err := exclusion.Generate(d.Station, q.Element.Node())
	switch {
	case err != nil:
		return &misfit{Subject: q.Subject, Kind: kindUnusable, State: err.Error()}
	case system.Elements > maxOfferedElements || len(system.Decisions) > maxOfferedElements:
		return &misfit{Subject: q.Subject, Kind: kindTooMany, State: fmt.Sprintf("the limit is %d elements in all its routes and their exits", maxOfferedElements)}
	}
	checked := map[*facts.Route]bool{}
	for _, itinerary := range system.Itineraries {
		for _, route := range itinerary.Routes {
			if checked[route] {
				continue
			}
			checked[route] = true
			if reply := channel.Check(route); reply.GetVerdict() != Accepted {
				insert(&inadmissible{q.Ticket, route, reply.GetFindings()})
			}
		}
	}
	insert(&enquiry{q.Ticket, system, call, channel.SetRoutes()})
	return nil
}
