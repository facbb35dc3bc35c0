package consents

import (
	"math"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

const everySignal = math.MaxInt32

// objectionTo concerns every signal of the route. In a followed one, each signal answers only for what lies behind it.
func objectionTo(f *Firing, c *Claim, kind, state string) *Objection {
	o := &Objection{Route: c.Route, Element: c.Element, Step: c.Step, Kind: kind, State: state, Rule: f.Rule(), Before: everySignal}
	if c.Route.Followed && !c.Element.Node().Kind.IsSignal() {
		o.Before = c.Stage
	}
	return o
}

// occupancyOf objects to a vehicle. In a followed route, one that is only presumed has an alarm of its own.
func occupancyOf(f *Firing, c *Claim, zone facts.Element) *Objection {
	o := objectionTo(f, c, KindNotFree, WhyOccupied(zone))
	o.Tolerable = c.Route.Lenient && zone.Record().Reported.Occupancy != facts.Occupied
	return o
}

var (
	flanking = Test("is for flank protection", func(c *Claim) bool { return c.Role == facts.RoleFlank })
)

// trainOfRouteIn matches the evidence that the route's own train is in a section that it runs over, perhaps on an earlier visit.
func trainOfRouteIn(c Var[*Claim]) Cond[*Claim] {
	return And(OwnTrain, Equal("is on the same section", ClaimedElement, c, ClaimedElement),
		Relate("is of the same route", c, func(visit, c *Claim) bool { return visit.Route == c.Route && c.Role != facts.RoleFlankSpace }))
}

var supervisionRules = []Definition{
	RuleIn(Deriving, "superviseOccupancy", "Route, overlap and flank space must be free.", func(r *Rule) {
		c := When(r, Test("is not for shunting onto vehicles", func(c *Claim) bool { return !c.GoalTrack || !c.Route.Custom.OntoVehicles || !c.Route.Route.Shunting }))
		zone := When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		Not(r, trainOfRouteIn(c))
		r.Then(func(f *Firing) { f.InsertLogical(occupancyOf(f, c.Get(f), zone.Get(f))) })
	}),

	RuleIn(Deriving, "superviseHidden", "Plain track into which a vehicle has run is not free.", func(r *Rule) {
		v := When(r, IsHidden)
		c := When(r, ClaimAt("is on its track", v, ZoneOf))
		r.Then(func(f *Firing) { f.InsertLogical(occupancyOf(f, c.Get(f), v.Get(f).Zone)) })
	}),

	RuleIn(Deriving, "superviseGoalTrack", "A shunting movement may run onto vehicles where the practice says so, but not onto one that is lost.", func(r *Rule) {
		c := When(r, Test("is for shunting onto vehicles", func(c *Claim) bool { return c.GoalTrack && c.Route.Custom.OntoVehicles && c.Route.Route.Shunting }))
		section := When(r, ClaimedBy[facts.Monitoring](c), Test("is presumed occupied", func(s facts.Monitoring) bool { return s.Record().Presumed }))
		r.Then(func(f *Firing) { f.InsertLogical(occupancyOf(f, c.Get(f), section.Get(f))) })
	}),

	RuleIn(Deriving, "superviseTrain", "The route's own train stops only the signals in front of a section that it is in.", func(r *Rule) {
		c := When[*Claim](r)
		section := When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		Exists(r, trainOfRouteIn(c))
		r.Then(func(f *Firing) {
			o := objectionTo(f, c.Get(f), KindNotFree, WhyOccupied(section.Get(f)))
			o.Before = c.Get(f).Stage
			f.InsertLogical(o)
		})
	}),

	RuleIn(Deriving, "superviseDefined", "Every element must be defined. In a followed route, one that has never reported only lacks a consent.", func(r *Rule) {
		c := When[*Claim](r)
		element := When(r, ClaimedBy[facts.Element](c), Undefined, Relate("is judged", c, func(e facts.Element, c *Claim) bool { return !c.Route.Lenient || InDoubt(e) }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), KindUndefined, WhyUndefined(element.Get(f))))
		})
	}),

	RuleIn(Deriving, "supervisePosition", "Every point must lie as claimed.", func(r *Rule) {
		c := When(r, Positioned)
		point := When(r, ClaimedBy[facts.Moving](c),
			Relate("lies otherwise", c, func(p facts.Moving, c *Claim) bool { return LiesOtherwise(p, c.Position) }).Reads(Essentials))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), KindWrongPosition, PositionWord(point.Get(f))))
		})
	}),

	RuleIn(Deriving, "superviseUnpositioned", "A point that need not lie either way must still be detected in one.", func(r *Rule) {
		c := When(r, RunOver, Test("needs no position", func(c *Claim) bool { return c.Element.Node().Kind.Moves() && !c.Position.IsEnd() }))
		point := When(r, ClaimedBy[facts.Moving](c), Test("is moving or trailed", func(p facts.Moving) bool { return p.Position() > facts.Right }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), KindWrongPosition, PositionWord(point.Get(f))))
		})
	}),

	RuleIn(Deriving, "superviseInspection", "No point may await inspection.", func(r *Rule) {
		point := When(r, IsBarred, Test("is not reported trailed", func(p facts.Moving) bool { return p.Position() != facts.Trailed }))
		c := When(r, ClaimOn(point))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionTo(f, c.Get(f), KindBarred, "after "+point.Get(f).Record().Barred))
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
			Test("shows other than stop", func(s facts.AnySignal) bool { return s.Aspect() > facts.Stop }).Reads(Essentials))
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
		reason := When(r, Against(signal), Intolerable)
		Not(r, ClaimOf(route), OwnTrain, Relate2("is an earlier visit to that section", signal, reason, func(c, signal *Claim, o *Objection) bool {
			return c.Element == o.Element && c.Stage < signal.Ahead && o.Kind == KindNotFree
		}))
		r.Then(func(f *Firing) { signal.Modify(f).Spent = true })
	}),

	RuleIn(Deriving, "permitSignal", "A signal may be cleared while its route is locked, all its elements are defined, and nothing objects.", func(r *Rule) {
		r.Salience(Last)
		signal := When(r, Clearing, Test("is not spent", func(c *Claim) bool { return !c.Spent }))
		route := When(r, HolderOf(signal), RouteLocked)
		Not(r, Against(signal))
		Not(r, FaultInForce)
		Not(r, goalOf(route), unknownAtGoal)
		ForAllGroup(r, "every element is defined", func(each, must *Rule) {
			When(must, ClaimedBy[facts.Element](When(each, ClaimOf(route))), Defined.Reads(Essentials))
		})
		r.Then(func(f *Firing) {
			f.InsertLogical(&Permit{Permission: Permission{Element: signal.Get(f).Element, Route: route.Get(f), Ahead: signal.Get(f).Ahead}})
		})
	}),
}
