package rules

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

var (
	asksCancel  = asks(messages.Verb_VERB_CANCEL)
	asksRelease = asks(messages.Verb_VERB_RELEASE)

	notCancelling = Test("is not being cancelled", func(s *setRoute) bool { return !s.Cancelling })
	entered       = Test("is entered", func(s *setRoute) bool { return s.Entered })
)

// cancellable matches the route of a cancel command if no train is in it: none
// has entered, or the first section has only flickered.
func cancellable(r *Rule) (Var[*request], Var[*setRoute]) {
	command := When(r, asksCancel)
	route := When(r, namedRoute(command), notCancelling, Test("has seen no train move", func(s *setRoute) bool { return !s.Moved }))
	Not(r, claimOf(route), ownTrain)
	return command, route
}

// cancel bars the route's signals, and has it released after a wait.
func cancel(f *Firing, route *setRoute, why string, wait time.Duration) {
	route.Barred, route.Entered, route.Cancelling, route.ReleaseAt = why, false, true, after(f, wait)
}

func acceptFor(q *request, route *setRoute) { q.Verdict, q.Subject = accepted, route.Route.Name }

var cancelRules = []Definition{
	rule(walking, "markApproach", "A cancel command looks at the approach to the route.", func(r *Rule) {
		command := When(r, asksCancel, hasRoute)
		r.Then(func(f *Firing) { markAll(f, command.Get(f), command.Get(f).Route.Approach()) })
	}),

	rule(checking, "checkSet", "Only a set route can be cancelled or released.", func(r *Rule) {
		command := When(r, asks(messages.Verb_VERB_CANCEL, messages.Verb_VERB_RELEASE), hasRoute)
		Not(r, namedRoute(command))
		r.Then(func(f *Firing) { object(f, command.Get(f), command.Get(f).Subject, "not-set", "") })
	}),

	rule(deciding, "cancelAtOnce", "With the approach free, a cancelled route is released at once.", func(r *Rule) {
		r.Salience(early)
		command, route := cancellable(r)
		Where(r, route, Test("was never approach-locked", func(s *setRoute) bool { return s.ReleaseAt.IsZero() }))
		Exists(r, of[*facts.Token](command))
		ForAllGroup(r, "the approach is free", func(each, must *Rule) {
			When(must, markedBy[facts.Monitoring](When(each, of[*facts.Token](command))), free)
		})
		r.Then(func(f *Firing) {
			acceptFor(command.Modify(f), route.Get(f))
			cancel(f, route.Modify(f), "cancelled", 0)
		})
	}),

	rule(deciding, "cancelAfterTime", "Otherwise it is held for the approach-locking time.", func(r *Rule) {
		command, route := cancellable(r)
		r.Then(func(f *Firing) {
			acceptFor(command.Modify(f), route.Get(f))
			cancel(f, route.Modify(f), "cancelled", times(f).Approach)
			object(f, command.Get(f), route.Get(f).Route.Name, "approach-locked", "held for "+times(f).Approach.String())
		})
	}),

	rule(deciding, "refuseCancel", "A route with a train in it, or one already cancelled, is not released by cancel, but its signals go to stop.", func(r *Rule) {
		r.Salience(late)
		command := When(r, asksCancel)
		route := When(r, namedRoute(command))
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = rejected
			route.Modify(f).Barred = "cancelled"
			object(f, command.Get(f), route.Get(f).Route.Name, "not-cancellable", route.Get(f).state())
		})
	}),

	rule(releasing, "releaseCancelled", "A cancelled route is released when its time is over.", func(r *Rule) {
		route := When(r, Test("is being cancelled", func(s *setRoute) bool { return s.Cancelling }),
			Due("has waited long enough", func(s *setRoute) time.Time { return s.ReleaseAt }))
		r.Then(func(f *Firing) { route.Retract(f) })
	}),

	rule(walking, "markHeldSections", "An emergency release looks at the sections that the route still holds.", func(r *Rule) {
		command := When(r, asksRelease)
		c := When(r, claimOf(When(r, namedRoute(command), entered)), runOver)
		When(r, claimedBy[facts.Monitoring](c))
		r.Then(func(f *Firing) { mark(f, command.Get(f), c.Get(f).Use) })
	}),

	rule(checking, "checkEntered", "A route that no train has entered is cancelled, so that approach locking applies.", func(r *Rule) {
		command := When(r, asksRelease)
		route := When(r, namedRoute(command), Test("is not entered", func(s *setRoute) bool { return !s.Entered }))
		r.Then(func(f *Firing) { object(f, command.Get(f), route.Get(f).Route.Name, "not-entered", "use cancel") })
	}),

	rule(deciding, "offerRelease", "An emergency release puts the signals to stop and waits for the operator.", func(r *Rule) {
		command := When(r, asksRelease)
		route := When(r, namedRoute(command), entered)
		Not(r, of[*facts.Finding](command), barring)
		r.Then(func(f *Firing) {
			q, s := command.Modify(f), route.Modify(f)
			q.Route, q.Subject, q.ByEnds = s.Route, s.Route.Name, false
			awaitConfirmation(f, q)
			s.Barred = "emergency-release"
		})
	}),

	rule(checking, "noticeRouteGone", "An emergency release lapses if its route goes by itself.", func(r *Rule) {
		command := When(r, isPending, Test("is an emergency release", func(q *request) bool { return q.Verb == messages.Verb_VERB_RELEASE }))
		Not(r, namedRoute(command), entered)
		r.Then(func(f *Firing) { object(f, command.Get(f), command.Get(f).Subject, "not-set", "") })
	}),

	rule(releasing, "releaseInEmergency", "A confirmed emergency release frees the whole route.", func(r *Rule) {
		route := When(r, namedRoute(When(r, confirmed(messages.Verb_VERB_RELEASE))))
		r.Then(func(f *Firing) { route.Retract(f) })
	}),
}
