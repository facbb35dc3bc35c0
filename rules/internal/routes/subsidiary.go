package routes

import (
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var (
	asksSubsidiary = Asks(messages.Verb_VERB_SUBSIDIARY)

	// A conflict counts for as long as the operator has not confirmed.
	subsidiaryOpen = Test("is an open subsidiary command", func(q *Request) bool {
		return q.Verb == messages.Verb_VERB_SUBSIDIARY && q.Route != nil && (q.Verdict == 0 || q.Verdict == Pending)
	})
)

var confirmedSubsidiary = Confirmed(messages.Verb_VERB_SUBSIDIARY)

// awaitingSubsidiary matches the set route that the train of a subsidiary signal would use.
func awaitingSubsidiary(command Var[*Request]) Cond[*SetRoute] {
	return And(namedRoute(command), Relate("is that very route, with nothing released", command, func(s *SetRoute, q *Request) bool { return s.Route == q.Route && s.Released == 0 }))
}

func callOn(route *SetRoute, q *Request) {
	if route.Cancelling {
		route.Holder, route.Cancelling = ByOperator, false
		route.Followed, route.Contested, route.RetryAt = false, false, time.Time{} // its signal no longer speaks for it
	}
	route.Locked, route.Cleared, route.OnSight, route.SightUntil = true, true, true, q.Deadline
}

// warn makes a finding that the operator may take responsibility for.
func warn(f *Firing, token *facts.Token, kind, state string) {
	finding := FindingOn(f, token, kind, state)
	finding.Waivable = true
	f.Insert(finding)
}

// onMarked matches the claims on a token's element.
func onMarked(token Var[*facts.Token]) Cond[*Claim] {
	return Equal("is on the marked element", ClaimedElement, token, func(t *facts.Token) facts.Element { return t.Element })
}

var subsidiaryRules = []Definition{
	RuleIn(Checking, "checkFreeOcc", "An occupied section is a finding.", func(r *Rule) {
		command := When(r, AsksOperator)
		token := When(r, Of[*facts.Token](command))
		zone := When(r, MarkedBy[facts.Monitoring](token), Occupied)
		r.Then(func(f *Firing) { warn(f, token.Get(f), KindNotFree, WhyOccupied(zone.Get(f))) })
	}),

	RuleIn(Checking, "checkHidden", "So is plain track into which a vehicle has run.", func(r *Rule) {
		token := When(r, Of[*facts.Token](When(r, AsksOperator)))
		v := When(r, IsHidden, VehicleIn("is on the marked track", token, func(t *facts.Token) facts.Element { return t.Element }))
		r.Then(func(f *Firing) { warn(f, token.Get(f), KindNotFree, WhyOccupied(v.Get(f).Zone)) })
	}),

	RuleIn(Checking, "checkPosition", "A point that does not lie for the route is a finding.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		token := When(r, Of[*facts.Token](command))
		point := When(r, MarkedBy[facts.Moving](token),
			Relate("lies otherwise", token, func(p facts.Moving, t *facts.Token) bool { return LiesOtherwise(p, t.Position) }))
		r.Then(func(f *Firing) { warn(f, token.Get(f), KindWrongPosition, PositionWord(point.Get(f))) })
	}),

	RuleIn(Checking, "checkBarred", "A point that awaits inspection is a finding.", func(r *Rule) {
		token := When(r, Of[*facts.Token](When(r, asksSubsidiary)))
		point := When(r, MarkedBy[facts.Moving](token), IsBarred, Test("is not reported trailed", func(p facts.Moving) bool { return p.Position() != facts.Trailed }))
		r.Then(func(f *Firing) { warn(f, token.Get(f), KindBarred, "after "+point.Get(f).Record().Barred) })
	}),

	RuleIn(Checking, "checkInterdiction", "A blocked element is a finding.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		token := When(r, Of[*facts.Token](command))
		When(r, MarkedBy[facts.Running](token), Blocked)
		r.Then(func(f *Firing) { warn(f, token.Get(f), KindBlocked, "") })
	}),

	RuleIn(Checking, "checkSignalLock", "A locked signal is a finding.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		token := When(r, Of[*facts.Token](command))
		When(r, MarkedBy[facts.AnySignal](token), SignalLocked)
		r.Then(func(f *Firing) { warn(f, token.Get(f), KindLocked, "") })
	}),

	RuleIn(Checking, "checkDefined", "An undefined element is a finding, whatever the conditions say.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_SUBSIDIARY, messages.Verb_VERB_CHECK, messages.Verb_VERB_ROUTE, messages.Verb_VERB_RELEASE))
		token := When(r, Of[*facts.Token](command), tokenHolds)
		element := When(r, MarkedBy[facts.Element](token), Relate("is undefined", command, func(e facts.Element, q *Request) bool { return !judgeable(e, q) }))
		r.Then(func(f *Firing) { warn(f, token.Get(f), KindUndefined, WhyUndefined(element.Get(f))) })
	}),

	RuleIn(Checking, "checkHeld", "There is no subsidiary signal over an element that a conflicting route holds.", func(r *Rule) {
		command := When(r, subsidiaryOpen)
		token := When(r, Of[*facts.Token](command))
		held := When(r, onMarked(token), Relate2("conflicts with the command", command, token, func(c *Claim, q *Request, t *facts.Token) bool {
			return c.Route.Route != q.Route && c.Obstructs(q.Route, t.Use)
		}))
		r.Then(func(f *Firing) { f.Insert(FindingOn(f, token.Get(f), KindConflict, held.Get(f).String())) })
	}),

	RuleIn(Checking, "checkHeldByPrimary", "There is no subsidiary signal over a section that the primary alone has in a route.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		token := When(r, Of[*facts.Token](command))
		section := When(r, MarkedBy[facts.Monitoring](token), Test("is reported as used", func(s facts.Monitoring) bool { return s.RouteUsage() > facts.Unused }))
		Not(r, onMarked(token), Holding)
		r.Then(func(f *Firing) {
			f.Insert(FindingOn(f, token.Get(f), KindConflict, "the primary reports "+section.Get(f).RouteUsage().String()))
		})
	}),

	RuleIn(Checking, "checkDeclaredConflict", "Nothing is allowed beside a route that the station declares to conflict with it.", func(r *Rule) {
		command := When(r, HasRoute, Test("asks for the way to be open", func(q *Request) bool {
			wantsWay := q.Verb == messages.Verb_VERB_SUBSIDIARY || q.Verb == messages.Verb_VERB_CHECK || q.Verb == messages.Verb_VERB_ROUTE
			return wantsWay && (q.Verdict == 0 || q.Verdict == Pending)
		}))
		other := When(r, Relate("is declared to conflict", command, func(s *SetRoute, q *Request) bool {
			return slices.Contains(q.Route.Excludes, s.Route) && !replaces(q, s)
		}))
		r.Then(func(f *Firing) {
			Object(f, command.Get(f), other.Get(f).Route.Name, KindConflict, other.Get(f).State())
		})
	}),

	RuleIn(Deciding, "offerSubsidiary", "A subsidiary signal whose walk arrived, and that nothing bars, waits for the operator.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		Exists(r, Of[*Arrival](command))
		Not(r, Of[*facts.Finding](command), Barring)
		r.Then(func(f *Firing) { AwaitConfirmation(f, command.Modify(f)) })
	}),

	RuleIn(Progressing, "allowSubsidiary", "A confirmed subsidiary signal may be shown for a time.", func(r *Rule) {
		command := When(r, Confirmed(messages.Verb_VERB_SUBSIDIARY))
		token := When(r, Of[*facts.Token](command))
		signal := When(r, MarkedBy[facts.AnyTrainSignal](token),
			Relate("does not have it yet", command, func(s facts.AnyTrainSignal, q *Request) bool {
				return s.SubsidiaryRoute() != q.Route || !s.SubsidiaryUntil().Equal(q.Deadline)
			}))
		r.Then(func(f *Firing) { signal.Modify(f).AllowSubsidiary(command.Get(f).Route, command.Get(f).Deadline) })
	}),

	RuleIn(Progressing, "holdForOperator", "A confirmed subsidiary signal is a move: it holds its way, and its points as they are.", func(r *Rule) {
		command := When(r, confirmedSubsidiary)
		Not(r, awaitingSubsidiary(command))
		h := toHold(r, command)
		r.Then(func(f *Firing) {
			route := h.hold(f, ByOperator)
			route.Barred = "subsidiary"
			callOn(route, command.Get(f))
		})
	}),

	RuleIn(Progressing, "callOnSetRoute", "If its route is set already, that route does so.", func(r *Rule) {
		r.Salience(Early)
		command := When(r, confirmedSubsidiary)
		route := When(r, awaitingSubsidiary(command), Relate("does not know of it", command, func(s *SetRoute, q *Request) bool {
			return !s.SightUntil.Equal(q.Deadline) || s.Cancelling
		}))
		r.Then(func(f *Firing) { callOn(route.Modify(f), command.Get(f)) })
	}),

	RuleIn(Progressing, "giveUpSubsidiary", "A subsidiary signal that no train has taken in its time is cancelled.", func(r *Rule) {
		route := When(r, Test("is the operator's, and has no train", func(s *SetRoute) bool { return s.Holder == ByOperator && s.Untouched() && !s.Cancelling }),
			Due("is past the subsidiary time", func(s *SetRoute) time.Time { return s.SightUntil }))
		r.Then(func(f *Firing) { submitCancel(f, route.Get(f)) })
	}),

	RuleIn(Watching, "clearAllMoves", "All clear declares that no vehicle moves under a subsidiary signal.", func(r *Rule) {
		When[*AllClear](r)
		route := When(r, Test("is the operator's, and was never cancelled", func(s *SetRoute) bool { return s.Holder == ByOperator && s.ReleaseAt.IsZero() }))
		r.Then(func(f *Firing) { route.Retract(f) })
	}),

	RuleIn(Progressing, "cancelSubsidiary", "A cancel ends the time for which the subsidiary signal may be shown.", func(r *Rule) {
		signal := When(r, SubsidiaryAllowed)
		Exists(r, Relate("is its route, and is being cancelled", signal, func(s *SetRoute, signal facts.AnyTrainSignal) bool {
			return s.Cancelling && !s.Superseded && s.Route == signal.SubsidiaryRoute()
		}))
		r.Then(func(f *Firing) { signal.Modify(f).AllowSubsidiary(nil, time.Time{}) })
	}),

	RuleIn(Progressing, "endSubsidiary", "Once the train has passed, a conflicting route ends that time at once.", func(r *Rule) {
		command := When(r, Confirmed(messages.Verb_VERB_ROUTE))
		signal := When(r, SubsidiaryAllowed, Relate("is for a conflicting route", command, func(s facts.AnyTrainSignal, q *Request) bool {
			return slices.Contains(q.Route.Conflicts, s.SubsidiaryRoute())
		}))
		r.Then(func(f *Firing) { signal.Modify(f).AllowSubsidiary(nil, time.Time{}) })
	}),
}
