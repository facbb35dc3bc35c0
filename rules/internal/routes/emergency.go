package routes

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var asksRelease = Asks(messages.Verb_VERB_RELEASE)

var emergencyRules = []Definition{
	RuleIn(Walking, "markApproachingTrain", "An emergency release looks for a train that may have seen the signal clear.", func(r *Rule) {
		command := When(r, asksRelease)
		route := When(r, namedRoute(command), Entered, Test("has released nothing", func(s *SetRoute) bool { return s.Released == 0 }))
		r.Then(func(f *Firing) { MarkAll(f, command.Get(f), lookBack(DeskOf(f), route.Get(f).Route)) })
	}),

	RuleIn(Walking, "markHeldSections", "An emergency release looks at the sections that the route still holds.", func(r *Rule) {
		command := When(r, asksRelease)
		c := When(r, ClaimOf(When(r, namedRoute(command), Entered)), RunOver)
		When(r, ClaimedBy[facts.Monitoring](c))
		r.Then(func(f *Firing) { Mark(f, command.Get(f), c.Get(f).Use) })
	}),

	RuleIn(Checking, "checkEntered", "A route that no train has entered is cancelled, so that approach locking applies.", func(r *Rule) {
		command := When(r, asksRelease)
		route := When(r, namedRoute(command), Test("is not entered", func(s *SetRoute) bool { return !s.Entered }))
		r.Then(func(f *Firing) { Object(f, command.Get(f), route.Get(f).Route.Name, "not-entered", "use cancel") })
	}),

	RuleIn(Deciding, "offerRelease", "An emergency release puts the signals to stop and waits for the operator.", func(r *Rule) {
		command := When(r, asksRelease)
		route := When(r, namedRoute(command), Entered)
		Not(r, Of[*facts.Finding](command), Barring)
		r.Then(func(f *Firing) {
			q, s := command.Modify(f), route.Modify(f)
			q.Route, q.Subject, q.ByEnds = s.Route, s.Route.Name, false
			AwaitConfirmation(f, q)
			s.Barred = "emergency-release"
		})
	}),

	RuleIn(Checking, "noticeRouteGone", "An emergency release lapses if its route goes by itself.", func(r *Rule) {
		command := When(r, IsPending, Test("is an emergency release", func(q *Request) bool { return q.Verb == messages.Verb_VERB_RELEASE }))
		Not(r, namedRoute(command), Entered)
		r.Then(func(f *Firing) { Object(f, command.Get(f), command.Get(f).Subject, "not-set", "") })
	}),

	RuleIn(Releasing, "releaseInEmergency", "A confirmed emergency release frees the whole route.", func(r *Rule) {
		route := When(r, namedRoute(When(r, Confirmed(messages.Verb_VERB_RELEASE))))
		r.Then(func(f *Firing) { route.Retract(f) })
	}),
}
