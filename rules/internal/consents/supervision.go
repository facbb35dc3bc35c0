package consents

import (
	"math"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

const everySignal = math.MaxInt32

func objectionTo(f *Firing, c *Claim, kind, state string) *Objection {
	return &Objection{Route: c.Route, Element: c.Element, Step: c.Step, Kind: kind, State: state, Rule: f.Rule(), Before: everySignal}
}

func objectedRoute(o *Objection) *SetRoute { return o.Route }

// against matches the objections that concern a signal.
func against(signal Var[*Claim]) Cond[*Objection] {
	return And(
		Equal("is to the route", objectedRoute, signal, Claimant),
		Relate("concerns the signal", signal, func(o *Objection, c *Claim) bool { return c.Ahead <= o.Before }))
}

var (
	flanking = Test("is for flank protection", func(c *Claim) bool { return c.Role == facts.RoleFlank })
)

// trainOfRouteIn matches the evidence that the route's own train is in a section that it runs over, perhaps on an earlier visit.
func trainOfRouteIn(c Var[*Claim]) Cond[*Claim] {
	return And(OwnTrain, Equal("is on the same section", ClaimedElement, c, ClaimedElement),
		Relate("is of the same route", c, func(visit, c *Claim) bool { return visit.Route == c.Route && c.Role != facts.RoleFlankSpace }))
}

var SupervisionRules = []Definition{
	RuleIn(Deriving, "superviseOccupancy", "Route, overlap and flank space must be free.", func(r *Rule) {
		c := When[*Claim](r)
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		Not(r, trainOfRouteIn(c))
		r.Then(func(f *Firing) { f.InsertLogical(objectionTo(f, c.Get(f), KindNotFree, facts.Occupied.String())) })
	}),

	RuleIn(Deriving, "superviseTrain", "The route's own train stops only the signals in front of a section that it is in.", func(r *Rule) {
		c := When[*Claim](r)
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		Exists(r, trainOfRouteIn(c))
		r.Then(func(f *Firing) {
			o := objectionTo(f, c.Get(f), KindNotFree, facts.Occupied.String())
			o.Before = c.Get(f).Stage
			f.InsertLogical(o)
		})
	}),

	RuleIn(Deriving, "superviseDefined", "Every element must be defined.", func(r *Rule) {
		c := When[*Claim](r)
		element := When(r, ClaimedBy[facts.Element](c), Undefined)
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), KindUndefined, WhyUndefined(element.Get(f))))
		})
	}),

	RuleIn(Deriving, "supervisePosition", "Every point must lie as claimed.", func(r *Rule) {
		c := When(r, Positioned)
		point := When(r, ClaimedBy[facts.Moving](c),
			Relate("lies otherwise", c, func(p facts.Moving, c *Claim) bool { return LiesOtherwise(p, c.Position) }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), KindWrongPosition, PositionWord(point.Get(f))))
		})
	}),

	RuleIn(Deriving, "superviseInterdiction", "Nothing in the route or overlap may be blocked.", func(r *Rule) {
		c := When(r, RunOver)
		When(r, ClaimedBy[facts.Running](c), Blocked)
		r.Then(func(f *Firing) { f.InsertLogical(objectionTo(f, c.Get(f), KindBlocked, "")) })
	}),

	RuleIn(Deriving, "superviseSignalLock", "No signal that is to be cleared may be locked.", func(r *Rule) {
		c := When(r, Clearing)
		When(r, ClaimedBy[facts.AnySignal](c), SignalLocked)
		r.Then(func(f *Firing) { f.InsertLogical(objectionTo(f, c.Get(f), KindLocked, "")) })
	}),

	RuleIn(Deriving, "superviseFlankAspect", "A protecting signal must show stop.", func(r *Rule) {
		c := When(r, flanking)
		signal := When(r, ClaimedBy[facts.AnySignal](c),
			Test("shows other than stop", func(s facts.AnySignal) bool { return s.Aspect() > facts.Stop }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), "not-protecting", signal.Get(f).Aspect().Sentence()))
		})
	}),

	RuleIn(Deriving, "superviseFlankLamps", "A protecting signal's lamps must work.", func(r *Rule) {
		c := When(r, flanking)
		When(r, ClaimedBy[facts.AnySignal](c), Test("has failed lamps", func(s facts.AnySignal) bool { return s.LampFault() == facts.LampsFailed }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), "not-protecting", facts.LampsFailed.Sentence()))
		})
	}),

	RuleIn(Deriving, "superviseDetection", "A route with no section can never be shown to be free.", func(r *Rule) {
		route := When(r, Test("has no section", func(s *SetRoute) bool { return s.Sections == 0 }))
		r.Then(func(f *Firing) {
			f.InsertLogical(&Objection{Route: route.Get(f), Kind: "no-detection", Rule: f.Rule(), Before: everySignal})
		})
	}),

	RuleIn(Deriving, "superviseBar", "A route that is cancelled or otherwise barred clears no signal.", func(r *Rule) {
		route := When(r, Test("is barred", func(s *SetRoute) bool { return s.Barred != "" }))
		r.Then(func(f *Firing) {
			f.InsertLogical(&Objection{Route: route.Get(f), Kind: route.Get(f).Barred, Rule: f.Rule(), Before: everySignal})
		})
	}),

	// On a route that crosses its own path, the train itself blocks the second visit for a while.
	RuleIn(Withdrawing, "spendSignal", "Once a route is entered, a signal that is objected to gets no consent again.", func(r *Rule) {
		route := When(r, Entered)
		signal := When(r, ClaimOf(route), Clearing, Test("is not spent", func(c *Claim) bool { return !c.Spent }))
		reason := When(r, against(signal))
		Not(r, ClaimOf(route), OwnTrain, Relate2("is an earlier visit to that section", signal, reason, func(c, signal *Claim, o *Objection) bool {
			return c.Element == o.Element && c.Stage < signal.Ahead && o.Kind == KindNotFree
		}))
		r.Then(func(f *Firing) { signal.Modify(f).Spent = true })
	}),

	RuleIn(Deriving, "permitSignal", "A signal may be cleared while its route is locked, all its elements are defined, and nothing objects.", func(r *Rule) {
		r.Salience(Last)
		signal := When(r, Clearing, Test("is not spent", func(c *Claim) bool { return !c.Spent }))
		route := When(r, HolderOf(signal), RouteLocked)
		Not(r, against(signal))
		Not(r, FaultInForce)
		ForAllGroup(r, "every element is defined", func(each, must *Rule) {
			When(must, ClaimedBy[facts.Element](When(each, ClaimOf(route))), Defined)
		})
		r.Then(func(f *Firing) {
			f.InsertLogical(&Permit{Permission: Permission{Element: signal.Get(f).Element, Route: route.Get(f), Ahead: signal.Get(f).Ahead}})
		})
	}),
}
