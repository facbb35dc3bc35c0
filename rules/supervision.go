package rules

import (
	"math"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// objection is a reason why a set route's signals may not be cleared. It lasts as long as it is true.
type objection struct {
	Route   *setRoute
	Element facts.Element // nil if it is about the route itself
	Step    int
	Kind    string
	State   string
	Rule    string
	// Before limits it to the signals in front of that section of the route.
	Before int
}

const everySignal = math.MaxInt32

func objectionTo(f *Firing, c *claim, kind, state string) *objection {
	return &objection{c.Route, c.Element, c.Step, kind, state, f.Rule(), everySignal}
}

func objectedRoute(o *objection) *setRoute { return o.Route }

// against matches the objections that concern a signal.
func against(signal Var[*claim]) Cond[*objection] {
	return And(
		Equal("is to the route", objectedRoute, signal, claimant),
		Relate("concerns the signal", signal, func(o *objection, c *claim) bool { return c.Ahead <= o.Before }))
}

var (
	runOver  = Test("is on the route or overlap", func(c *claim) bool { return c.Role == facts.RoleRoute || c.Role == facts.RoleOverlap })
	flanking = Test("is for flank protection", func(c *claim) bool { return c.Role == facts.RoleFlank })
	ownTrain = Test("has the route's train in it", func(c *claim) bool { return c.Progress >= reached })
)

// trainOfRouteIn matches the evidence that the route's own train is in a section that it runs over, perhaps on an earlier visit.
func trainOfRouteIn(c Var[*claim]) Cond[*claim] {
	return And(ownTrain, Equal("is on the same section", claimedElement, c, claimedElement),
		Relate("is of the same route", c, func(visit, c *claim) bool { return visit.Route == c.Route && c.Role != facts.RoleFlankSpace }))
}

var supervisionRules = []Definition{
	rule(deriving, "superviseOccupancy", "Route, overlap and flank space must be free.", func(r *Rule) {
		c := When[*claim](r)
		When(r, claimedBy[facts.Monitoring](c), occupied)
		Not(r, trainOfRouteIn(c))
		r.Then(func(f *Firing) { f.InsertLogical(objectionTo(f, c.Get(f), kindNotFree, facts.Occupied.String())) })
	}),

	rule(deriving, "superviseTrain", "The route's own train stops only the signals in front of a section that it is in.", func(r *Rule) {
		c := When[*claim](r)
		When(r, claimedBy[facts.Monitoring](c), occupied)
		Exists(r, trainOfRouteIn(c))
		r.Then(func(f *Firing) {
			o := objectionTo(f, c.Get(f), kindNotFree, facts.Occupied.String())
			o.Before = c.Get(f).Stage
			f.InsertLogical(o)
		})
	}),

	rule(deriving, "superviseDefined", "Every element must be defined.", func(r *Rule) {
		c := When[*claim](r)
		element := When(r, claimedBy[facts.Element](c), undefined)
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), kindUndefined, whyUndefined(element.Get(f))))
		})
	}),

	rule(deriving, "supervisePosition", "Every point must lie as claimed.", func(r *Rule) {
		c := When(r, positioned)
		point := When(r, claimedBy[facts.Moving](c),
			Relate("lies otherwise", c, func(p facts.Moving, c *claim) bool { return liesOtherwise(p, c.Position) }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), kindWrongPosition, positionWord(point.Get(f))))
		})
	}),

	rule(deriving, "superviseInterdiction", "Nothing in the route or overlap may be blocked.", func(r *Rule) {
		c := When(r, runOver)
		When(r, claimedBy[facts.Running](c), blocked)
		r.Then(func(f *Firing) { f.InsertLogical(objectionTo(f, c.Get(f), kindBlocked, "")) })
	}),

	rule(deriving, "superviseSignalLock", "No signal that is to be cleared may be locked.", func(r *Rule) {
		c := When(r, clearing)
		When(r, claimedBy[facts.AnySignal](c), signalLocked)
		r.Then(func(f *Firing) { f.InsertLogical(objectionTo(f, c.Get(f), kindLocked, "")) })
	}),

	rule(deriving, "superviseFlankAspect", "A protecting signal must show stop.", func(r *Rule) {
		c := When(r, flanking)
		signal := When(r, claimedBy[facts.AnySignal](c),
			Test("shows other than stop", func(s facts.AnySignal) bool { return s.Aspect() > facts.Stop }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), "not-protecting", signal.Get(f).Aspect().Sentence()))
		})
	}),

	rule(deriving, "superviseFlankLamps", "A protecting signal's lamps must work.", func(r *Rule) {
		c := When(r, flanking)
		When(r, claimedBy[facts.AnySignal](c), Test("has failed lamps", func(s facts.AnySignal) bool { return s.LampFault() == facts.LampsFailed }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), "not-protecting", facts.LampsFailed.Sentence()))
		})
	}),

	rule(deriving, "superviseDetection", "A route with no section can never be shown to be free.", func(r *Rule) {
		route := When(r, Test("has no section", func(s *setRoute) bool { return s.Sections == 0 }))
		r.Then(func(f *Firing) {
			f.InsertLogical(&objection{Route: route.Get(f), Kind: "no-detection", Rule: f.Rule(), Before: everySignal})
		})
	}),

	rule(deriving, "superviseBar", "A route that is cancelled or otherwise barred clears no signal.", func(r *Rule) {
		route := When(r, Test("is barred", func(s *setRoute) bool { return s.Barred != "" }))
		r.Then(func(f *Firing) {
			f.InsertLogical(&objection{Route: route.Get(f), Kind: route.Get(f).Barred, Rule: f.Rule(), Before: everySignal})
		})
	}),

	// On a route that crosses its own path, the train itself blocks the second visit for a while.
	rule(withdrawing, "spendSignal", "Once a route is entered, a signal that is objected to gets no consent again.", func(r *Rule) {
		route := When(r, entered)
		signal := When(r, claimOf(route), clearing, Test("is not spent", func(c *claim) bool { return !c.Spent }))
		reason := When(r, against(signal))
		Not(r, claimOf(route), ownTrain, Relate2("is an earlier visit to that section", signal, reason, func(c, signal *claim, o *objection) bool {
			return c.Element == o.Element && c.Stage < signal.Ahead && o.Kind == kindNotFree
		}))
		r.Then(func(f *Firing) { signal.Modify(f).Spent = true })
	}),

	rule(deriving, "permitSignal", "A signal may be cleared while its route is locked, all its elements are defined, and nothing objects.", func(r *Rule) {
		r.Salience(last)
		signal := When(r, clearing, Test("is not spent", func(c *claim) bool { return !c.Spent }))
		route := When(r, holderOf(signal), routeLocked)
		Not(r, against(signal))
		Not(r, faultInForce)
		ForAllGroup(r, "every element is defined", func(each, must *Rule) {
			When(must, claimedBy[facts.Element](When(each, claimOf(route))), defined)
		})
		r.Then(func(f *Firing) {
			f.InsertLogical(&permit{permission{Element: signal.Get(f).Element, Route: route.Get(f), Ahead: signal.Get(f).Ahead}})
		})
	}),
}
