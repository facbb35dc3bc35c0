package routes

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var (
	asksCancel  = Asks(messages.Verb_VERB_CANCEL)
	asksRelease = Asks(messages.Verb_VERB_RELEASE)

	notCancelling = Test("is not being cancelled", func(s *SetRoute) bool { return !s.Cancelling })
)

// cancellable matches the route of a cancel command if no train is in it: none
// has entered, or the first section has only flickered.
func cancellable(r *Rule) (Var[*Request], Var[*SetRoute]) {
	command := When(r, asksCancel)
	route := When(r, namedRoute(command), notCancelling, Test("has seen no train move", func(s *SetRoute) bool { return !s.Moved }))
	Not(r, ClaimOf(route), OwnTrain)
	return command, route
}

func acceptFor(q *Request, route *SetRoute) { q.Verdict, q.Subject = Accepted, route.Route.Name }

var CancelRules = []Definition{
	RuleIn(Walking, "markApproach", "A cancel command looks at the approach to the route.", func(r *Rule) {
		command := When(r, asksCancel, HasRoute)
		r.Then(func(f *Firing) { MarkAll(f, command.Get(f), command.Get(f).Route.Approach()) })
	}),

	RuleIn(Checking, "checkSet", "Only a set route can be cancelled or released.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_CANCEL, messages.Verb_VERB_RELEASE), HasRoute)
		Not(r, namedRoute(command))
		r.Then(func(f *Firing) { Object(f, command.Get(f), command.Get(f).Subject, "not-set", "") })
	}),

	RuleIn(Deciding, "cancelAtOnce", "With the approach free, a cancelled route is released at once.", func(r *Rule) {
		r.Salience(Early)
		command, route := cancellable(r)
		Where(r, route, Test("was never approach-locked", func(s *SetRoute) bool { return s.ReleaseAt.IsZero() }))
		Exists(r, Of[*facts.Token](command))
		ForAllGroup(r, "the approach is free", func(each, must *Rule) {
			When(must, MarkedBy[facts.Monitoring](When(each, Of[*facts.Token](command))), Free)
		})
		r.Then(func(f *Firing) {
			acceptFor(command.Modify(f), route.Get(f))
			Cancel(f, route.Modify(f), "cancelled", 0)
		})
	}),

	RuleIn(Deciding, "cancelAfterTime", "Otherwise it is held for the approach-locking time.", func(r *Rule) {
		command, route := cancellable(r)
		r.Then(func(f *Firing) {
			acceptFor(command.Modify(f), route.Get(f))
			Cancel(f, route.Modify(f), "cancelled", TimesOf(f).Approach)
			Object(f, command.Get(f), route.Get(f).Route.Name, "approach-locked", "held for "+TimesOf(f).Approach.String())
		})
	}),

	RuleIn(Deciding, "refuseCancel", "A route with a train in it, or one already cancelled, is not released by cancel, but its signals go to stop.", func(r *Rule) {
		r.Salience(Late)
		command := When(r, asksCancel)
		route := When(r, namedRoute(command))
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = Rejected
			route.Modify(f).Barred = "cancelled"
			Object(f, command.Get(f), route.Get(f).Route.Name, "not-cancellable", route.Get(f).State())
		})
	}),

	RuleIn(Releasing, "releaseCancelled", "A cancelled route is released when its time is over.", func(r *Rule) {
		route := When(r, Test("is being cancelled", func(s *SetRoute) bool { return s.Cancelling }),
			Due("has waited long enough", func(s *SetRoute) time.Time { return s.ReleaseAt }))
		r.Then(func(f *Firing) { route.Retract(f) })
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
