package routes

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var (
	asksCancel = Asks(messages.Verb_VERB_CANCEL)

	asksCancelOrRelease = Asks(messages.Verb_VERB_CANCEL, messages.Verb_VERB_RELEASE)

	notCancelling = Test("is not being cancelled", func(s *SetRoute) bool { return !s.Cancelling || s.MayGo })
	vacant        = Test("is free", func(e facts.Element) bool {
		return e.State().Occupancy == facts.Free || !IsSection(e) && !e.Record().Presumed
	})
)

// cancellable matches the route of a cancel command if no train is in it: none
// has entered, or the first section has only flickered.
func cancellable(r *Rule) (Var[*Request], Var[*SetRoute]) {
	command := When(r, asksCancel)
	route := When(r, namedRoute(command), notCancelling, Test("has seen no train move", func(s *SetRoute) bool { return !s.Moved }))
	Not(r, ClaimOf(route), OwnTrain)
	return command, route
}

// inRearOf matches a route that may have sent a train towards the start of a command's.
func inRearOf(command Var[*Request]) Cond[*SetRoute] {
	return And(Equal("ends at its start", func(s *SetRoute) *facts.Node { return s.Route.Goal }, command, func(q *Request) *facts.Node { return q.Route.Start }),
		Test("was cleared, and its train has not arrived", func(s *SetRoute) bool { return (s.Cleared || s.Entered) && !s.Arrived() }))
}

func submitCancel(f *Firing, route *SetRoute) {
	Submit(f, Request{Verb: messages.Verb_VERB_CANCEL, Route: route.Route})
}

// cancelFreely is for a route that no train relies on. One that the primary alone holds is real until the primary lets go too.
func cancelFreely(f *Firing, q *Request, route *SetRoute, wait time.Duration) {
	acceptFor(q, route)
	if route.MayGo = route.Holder == ByPrimary && !route.Followed; route.MayGo {
		wait = TimesOf(f).Approach
	}
	Cancel(f, route, "cancelled", wait)
}

func acceptFor(q *Request, route *SetRoute) { q.Verdict, q.Subject = Accepted, route.Route.Name }

var cancelRules = []Definition{
	RuleIn(Walking, "markApproach", "A cancel command looks at the approach to the route.", func(r *Rule) {
		command := When(r, asksCancel, HasRoute)
		r.Then(func(f *Firing) { MarkAll(f, command.Get(f), lookBack(DeskOf(f), command.Get(f).Route)) })
	}),

	RuleIn(Walking, "markRouteInRear", "It also looks through the route in rear, whose signal has promised this one.", func(r *Rule) {
		command := When(r, asksCancelOrRelease, HasRoute)
		c := When(r, ClaimOf(When(r, inRearOf(command))), OnStretch)
		r.Then(func(f *Firing) { Mark(f, command.Get(f), facts.Use{Element: c.Get(f).Element}) })
	}),

	RuleIn(Walking, "markApproachInRear", "And at the approach to that route, while its train has not come in.", func(r *Rule) {
		command := When(r, asksCancelOrRelease, HasRoute)
		rear := When(r, inRearOf(command), Test("has no train in it", (*SetRoute).Untouched))
		r.Then(func(f *Firing) { MarkAll(f, command.Get(f), lookBack(DeskOf(f), rear.Get(f).Route)) })
	}),

	RuleIn(Checking, "checkSet", "Only a set route can be cancelled or released.", func(r *Rule) {
		command := When(r, asksCancelOrRelease, HasRoute)
		Not(r, namedRoute(command))
		r.Then(func(f *Firing) { Object(f, command.Get(f), command.Get(f).Subject, "not-set", "") })
	}),

	RuleIn(Deciding, "cancelNeverCleared", "A route whose signal no driver can have seen clear is released at once.", func(r *Rule) {
		r.Salience(Early)
		command, route := cancellable(r)
		Where(r, route, Test("was never cleared or entered", func(s *SetRoute) bool { return !s.Cleared && s.IdleAt.IsZero() }))
		r.Then(func(f *Firing) { cancelFreely(f, command.Modify(f), route.Modify(f), 0) })
	}),

	RuleIn(Deciding, "cancelAtOnce", "With the approach free, a cancelled route is released at once.", func(r *Rule) {
		r.Salience(Early)
		command, route := cancellable(r)
		Where(r, route, Test("has detection in front, and was never approach-locked", func(s *SetRoute) bool { return s.Approach != nil && (s.ReleaseAt.IsZero() || s.MayGo) }))
		Exists(r, Of[*facts.Token](command))
		NotGroup(r, "its signal could be seen clear from the open line", func(g *Rule) {
			Where(g, route, Test("was reported clear, and is not followed", func(s *SetRoute) bool { return s.Shown && !s.Lenient }))
			When(g, Of[*facts.Token](command), Test("is on an open end", func(t *facts.Token) bool { return t.Element.Node().Open }))
		})
		ForAllGroup(r, "the approach is free", func(each, must *Rule) {
			When(must, MarkedBy[facts.Element](When(each, Of[*facts.Token](command))), vacant)
		})
		r.Then(func(f *Firing) { cancelFreely(f, command.Modify(f), route.Modify(f), 0) })
	}),

	RuleIn(Deciding, "cancelUnjudged", "A followed route with no reports from in front waits only for a late report of its train.", func(r *Rule) {
		r.Salience(Early)
		command, route := cancellable(r)
		Where(r, route, Test("is followed", func(s *SetRoute) bool { return s.Followed }))
		Not(r, approachOf(route), Test("has reported", func(s facts.Monitoring) bool { return s.Record().Heard&facts.OccupancyGroup != 0 }))
		r.Then(func(f *Firing) { cancelFreely(f, command.Modify(f), route.Modify(f), TimesOf(f).Grace) })
	}),

	RuleIn(Deciding, "cancelAfterTime", "Otherwise it is held for the approach-locking time.", func(r *Rule) {
		command, route := cancellable(r)
		r.Then(func(f *Firing) {
			acceptFor(command.Modify(f), route.Get(f))
			route.Modify(f).MayGo = false
			Cancel(f, route.Get(f), "cancelled", TimesOf(f).Approach)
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
}
