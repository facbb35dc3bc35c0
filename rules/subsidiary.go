package rules

import (
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

var (
	asksSubsidiary = asks(messages.Verb_VERB_SUBSIDIARY)
	asksOperator   = asks(messages.Verb_VERB_SUBSIDIARY, messages.Verb_VERB_RELEASE)

	// A conflict counts for as long as the operator has not confirmed.
	subsidiaryOpen = Test("is an open subsidiary command", func(q *request) bool {
		return q.Verb == messages.Verb_VERB_SUBSIDIARY && q.Route != nil && (q.Verdict == 0 || q.Verdict == pending)
	})

	subsidiaryAllowed = And(
		Test("has had a subsidiary signal confirmed", func(s facts.AnyTrainSignal) bool { return s.SubsidiaryRoute() != nil }),
		Until("is within the subsidiary time", facts.AnyTrainSignal.SubsidiaryUntil))
)

// warn makes a finding that the operator may take responsibility for.
func warn(f *Firing, token *facts.Token, kind, state string) {
	finding := findingOn(f, token, kind, state)
	finding.Waivable = true
	f.Insert(finding)
}

// onMarked matches the claims on a token's element.
func onMarked(token Var[*facts.Token]) Cond[*claim] {
	return Equal("is on the marked element", claimedElement, token, func(t *facts.Token) facts.Element { return t.Element })
}

var subsidiaryRules = []Definition{
	rule(checking, "checkFreeOcc", "An occupied section is a finding.", func(r *Rule) {
		command := When(r, asksOperator)
		token := When(r, of[*facts.Token](command))
		When(r, markedBy[facts.Monitoring](token), occupied)
		r.Then(func(f *Firing) { warn(f, token.Get(f), kindNotFree, facts.Occupied.String()) })
	}),

	rule(checking, "checkPosition", "A point that does not lie for the route is a finding.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		token := When(r, of[*facts.Token](command))
		point := When(r, markedBy[facts.Moving](token),
			Relate("lies otherwise", token, func(p facts.Moving, t *facts.Token) bool { return liesOtherwise(p, t.Position) }))
		r.Then(func(f *Firing) { warn(f, token.Get(f), kindWrongPosition, positionWord(point.Get(f))) })
	}),

	rule(checking, "checkInterdiction", "A blocked element is a finding.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		token := When(r, of[*facts.Token](command))
		When(r, markedBy[facts.Running](token), blocked)
		r.Then(func(f *Firing) { warn(f, token.Get(f), kindBlocked, "") })
	}),

	rule(checking, "checkSignalLock", "A locked signal is a finding.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		token := When(r, of[*facts.Token](command))
		When(r, markedBy[facts.AnySignal](token), signalLocked)
		r.Then(func(f *Firing) { warn(f, token.Get(f), kindLocked, "") })
	}),

	rule(checking, "checkDefined", "An undefined element is a finding, whatever the conditions say.", func(r *Rule) {
		command := When(r, asks(messages.Verb_VERB_SUBSIDIARY, messages.Verb_VERB_CHECK, messages.Verb_VERB_ROUTE, messages.Verb_VERB_RELEASE))
		token := When(r, of[*facts.Token](command), tokenHolds)
		element := When(r, markedBy[facts.Element](token), undefined)
		r.Then(func(f *Firing) { warn(f, token.Get(f), kindUndefined, whyUndefined(element.Get(f))) })
	}),

	rule(checking, "checkHeld", "There is no subsidiary signal over an element that a conflicting route holds.", func(r *Rule) {
		command := When(r, subsidiaryOpen)
		token := When(r, of[*facts.Token](command))
		held := When(r, onMarked(token), Relate2("conflicts with the command", command, token, func(c *claim, q *request, t *facts.Token) bool {
			return c.Route.Route != q.Route && c.obstructs(q.Route, t.Use)
		}))
		r.Then(func(f *Firing) { f.Insert(findingOn(f, token.Get(f), kindConflict, held.Get(f).String())) })
	}),

	rule(checking, "checkHeldByPrimary", "There is no subsidiary signal over a section that the primary alone has in a route.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		token := When(r, of[*facts.Token](command))
		section := When(r, markedBy[facts.Monitoring](token), Test("is reported as used", func(s facts.Monitoring) bool { return s.RouteUsage() > facts.Unused }))
		Not(r, onMarked(token), holding)
		r.Then(func(f *Firing) {
			f.Insert(findingOn(f, token.Get(f), kindConflict, "the primary reports "+section.Get(f).RouteUsage().String()))
		})
	}),

	rule(checking, "checkDeclaredConflict", "Nothing is allowed beside a route that the station declares to conflict with it.", func(r *Rule) {
		command := When(r, hasRoute, Test("asks for the way to be open", func(q *request) bool {
			wantsWay := q.Verb == messages.Verb_VERB_SUBSIDIARY || q.Verb == messages.Verb_VERB_CHECK || q.Verb == messages.Verb_VERB_ROUTE
			return wantsWay && (q.Verdict == 0 || q.Verdict == pending)
		}))
		other := When(r, Relate("is declared to conflict", command, func(s *setRoute, q *request) bool { return slices.Contains(q.Route.Excludes, s.Route) }))
		r.Then(func(f *Firing) {
			object(f, command.Get(f), other.Get(f).Route.Name, kindConflict, other.Get(f).state())
		})
	}),

	rule(deciding, "offerSubsidiary", "A subsidiary signal whose walk arrived, and that nothing bars, waits for the operator.", func(r *Rule) {
		command := When(r, asksSubsidiary)
		Exists(r, of[*arrival](command))
		Not(r, of[*facts.Finding](command), barring)
		r.Then(func(f *Firing) { awaitConfirmation(f, command.Modify(f)) })
	}),

	rule(progressing, "allowSubsidiary", "A confirmed subsidiary signal may be shown for a time.", func(r *Rule) {
		command := When(r, confirmed(messages.Verb_VERB_SUBSIDIARY))
		token := When(r, of[*facts.Token](command))
		signal := When(r, markedBy[facts.AnyTrainSignal](token),
			Relate("does not have it yet", command, func(s facts.AnyTrainSignal, q *request) bool {
				return s.SubsidiaryRoute() != q.Route || !s.SubsidiaryUntil().Equal(q.Deadline)
			}))
		r.Then(func(f *Firing) { signal.Modify(f).AllowSubsidiary(command.Get(f).Route, command.Get(f).Deadline) })
	}),

	rule(progressing, "endSubsidiary", "A conflicting route ends that time at once.", func(r *Rule) {
		command := When(r, confirmed(messages.Verb_VERB_ROUTE))
		signal := When(r, subsidiaryAllowed, Relate("is for a conflicting route", command, func(s facts.AnyTrainSignal, q *request) bool {
			return slices.Contains(q.Route.Conflicts, s.SubsidiaryRoute())
		}))
		r.Then(func(f *Firing) { signal.Modify(f).AllowSubsidiary(nil, time.Time{}) })
	}),
}
