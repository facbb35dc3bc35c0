package consents

import (
	"math"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules watch what lies around a route, and is not held by it.

func goalOf(route Var[*SetRoute]) Cond[facts.AnySignal] {
	return Is[facts.AnySignal]("is the goal", route, func(s *SetRoute) facts.Element { return s.Goal })
}

func objectionAbout(f *Firing, route *SetRoute, element facts.Element, kind, state string) *Objection {
	return &Objection{Route: route, Element: element, Step: afterTheRoute, Kind: kind, State: state, Rule: f.Rule(), Before: everySignal}
}

const afterTheRoute = math.MaxInt32

var (
	notArrived    = Test("has not arrived", func(s *SetRoute) bool { return !s.Arrived() })
	unknownAtGoal = Test("has no known aspect or lamps", func(s facts.AnySignal) bool { return s.Undefined()&(facts.AspectGroup|facts.LampGroup) != 0 })
	onALine       = Test("is on a line", func(c *Claim) bool { return c.Course != 0 })
)

func againstCourse(c *Claim) Course { return -c.Course }

var surroundingRules = []Definition{
	RuleIn(Deriving, "superviseGoal", "The goal signal must be able to show stop.", func(r *Rule) {
		route := When(r, notArrived)
		goal := When(r, goalOf(route), Test("is dark, or has failed lamps", func(s facts.AnySignal) bool { return s.Aspect() == facts.Dark || s.LampFault() == facts.LampsFailed }))
		Not(r, WorkingOf(goal), Test("only announces", func(w *Working) bool { return w.AnnouncesOnly }))
		r.Then(func(f *Firing) {
			signal := goal.Get(f)
			f.InsertLogical(objectionAbout(f, route.Get(f), signal, "cannot-stop", signal.Aspect().Sentence()+" and "+signal.LampFault().Sentence()))
		})
	}),

	RuleIn(Deriving, "superviseGoalDefined", "That must be known of it.", func(r *Rule) {
		route := When(r, notArrived)
		goal := When(r, goalOf(route), unknownAtGoal, Relate("is judged", route, func(goal facts.AnySignal, s *SetRoute) bool { return !s.Lenient || InDoubt(goal) }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionAbout(f, route.Get(f), goal.Get(f), KindUndefined, WhyUndefined(goal.Get(f))))
		})
	}),

	RuleIn(Deriving, "superviseWayKnown", "A followed way that ends at a facing point leads nobody knows where.", func(r *Rule) {
		route := When(r, Test("ends at a point", func(s *SetRoute) bool { return s.Route.Goal.Kind.Moves() }))
		r.Then(func(f *Firing) {
			o := objectionAbout(f, route.Get(f), route.Get(f).Goal, "dead-end", "its position was not known")
			o.Tolerable = true
			f.InsertLogical(o)
		})
	}),

	RuleIn(Deriving, "superviseFouling", "No vehicle may stand foul of a point of the route or overlap, unless it is the route's own train.", func(r *Rule) {
		c := When(r, RunOver, Test("is on a point that can be fouled", func(c *Claim) bool { return len(c.Element.Node().Fouling) > 0 }))
		foul := When(r, Equal("fouls the point", func(f *Fouling) facts.Element { return f.Point }, c, ClaimedElement),
			Relate("is not in front of the start", c, func(f *Fouling, c *Claim) bool { return f.Section != c.Route.Approach }))
		Not(r, ClaimAt("is on the fouling section", foul, func(f *Fouling) facts.Element { return f.Section }), RunOver,
			Relate("is of the same route", c, func(other, c *Claim) bool { return other.Route == c.Route }))
		section, protecting := ConditionOfFouling(r, foul)
		Where(r, section, NotFree)
		r.Then(func(f *Firing) {
			s, held := section.Get(f), c.Get(f)
			for _, refused := range DeskOf(f).Conditions.Refusals(UMBPFouling, FoulingSituation(foul.Get(f), s, protecting.Get(f))) {
				f.InsertLogical(&Objection{Route: held.Route, Element: s, Step: held.Step, Kind: refused.Reason, State: "at " + NameOf(held.Element), Rule: refused.Clause,
					Before: held.Stage, Tolerable: held.Route.Lenient && s.Record().Reported.Occupancy != facts.Occupied && !InDoubt(s)})
			}
		})
	}),

	RuleIn(Progressing, "threaten", "A signal that has cleared with no route of Tappet's or the operator's may let a train in.", func(r *Rule) {
		signal := When(r, ShowsAspect)
		NotGroup(r, "such a route holds its way", func(g *Rule) {
			When(g, HolderOf(When(g, ClaimOn(signal), Clearing)), Test("is not the primary's alone", func(s *SetRoute) bool { return s.Holder != ByPrimary }))
		})
		Not(r, WarrantFor(signal))
		way := When(r, Refers("has that signal", GuardOf, signal))
		JoinedUp(r, way, facing)
		r.Then(func(f *Firing) { f.InsertLogical(&Threat{Signal: signal.Get(f), Way: way.Get(f)}) })
	}),

	RuleIn(Deriving, "spreadThreat", "That train would run as the points lie, to the next signal.", func(r *Rule) {
		threat := When[*Threat](r)
		way := When(r, Unsignalled, Equal("leads on from there", LeadsFrom, threat, threatened),
			Relate("does not lead back", threat, func(b *Boundary, t *Threat) bool { return b.To != t.Way.From && IsSection(b.From) }))
		JoinedUp(r, way, facing)
		r.Then(func(f *Firing) { f.InsertLogical(&Threat{Signal: threat.Get(f).Signal, Way: way.Get(f)}) })
	}),

	RuleIn(Deriving, "superviseOpposing", "Every other signal that leads into the route or overlap must be at stop.", func(r *Rule) {
		threat := When[*Threat](r)
		c := When(r, ClaimAt("is on a section in its way", threat, threatened), RunOver,
			Relate("neither begins nor ends at that signal", threat, func(c *Claim, t *Threat) bool {
				return c.Route.Goal != t.Signal && c.Route.Route.Start != t.Signal.Node()
			}))
		Not(r, ClaimAt("is on that signal", threat, func(t *Threat) facts.Element { return t.Signal }), Relate("is of the same route", c, func(other, c *Claim) bool { return other.Route == c.Route }))
		r.Then(func(f *Firing) {
			o := objectionAbout(f, c.Get(f).Route, threat.Get(f).Signal, "opposing", "it is not at stop")
			o.Tolerable = o.Route.Lenient // the other signal has the alarm
			f.InsertLogical(o)
		})
	}),

	RuleIn(Deriving, "superviseResting", "Automatic signals may rest at proceed against other routes, but two trains must not be sent at each other.", func(r *Rule) {
		resting := When(r, Test("is of a route that rests at proceed", func(c *Claim) bool { return c.Route.Rests }), OnStretch)
		other := When(r, ClaimAt("is on the same section", resting, ClaimedElement), OnStretch,
			Relate("is of a route from another signal", resting, func(other, c *Claim) bool { return other.Route.Route.Start != c.Route.Route.Start }))
		Not(r, Clearing, Equal("is of the other route", Claimant, other, Claimant),
			Relate("is on the automatic signal, so that both run one way", resting, func(signal, c *Claim) bool { return signal.Element.Node() == c.Route.Route.Start }))
		hasTrainComing(r, resting)
		hasTrainComing(r, other)
		r.Then(func(f *Firing) {
			a, b := resting.Get(f), other.Get(f)
			f.InsertLogical(objectionAbout(f, a.Route, a.Element, "opposing", b.String()))
			f.InsertLogical(objectionAbout(f, b.Route, a.Element, "opposing", a.String()))
		})
	}),

	RuleIn(Deriving, "superviseRetracted", "A followed route gets no consent over a false clearing that a train may have seen. That has had its alarm.", func(r *Rule) {
		held := When(r, ClaimOf(When(r, Test("was cleared falsely, and is approach-locked", (*SetRoute).Retracted))), OnStretch)
		c := When(r, ClaimAt("is on the same section", held, ClaimedElement), RunOver, Test("is of a route that Tappet admitted", func(c *Claim) bool { return c.Route.Followed && c.Route.Holder == ByTappet }))
		r.Then(func(f *Firing) {
			o := objectionTo(f, c.Get(f), KindConflict, held.Get(f).String())
			o.Tolerable = true
			f.InsertLogical(o)
		})
	}),

	RuleIn(Deriving, "superviseLineRoutes", "A single line is given to one direction at a time: the later route waits.", func(r *Rule) {
		c := When(r, onALine, notResting)
		other := When(r, onALine, notResting, Equal("runs the other way on that line", func(c *Claim) Course { return c.Course }, c, againstCourse),
			Relate("is of an earlier route", c, func(other, c *Claim) bool { return other.Route.Command < c.Route.Command }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objectionAbout(f, c.Get(f).Route, other.Get(f).Element, "opposing", other.Get(f).String()))
		})
	}),

	RuleIn(Deriving, "superviseLineTrains", "Nor may a train be sent towards one that is on the line.", func(r *Rule) {
		c := When(r, onALine)
		v := When(r, Equal("runs the other way on that line", courseOf, c, againstCourse), Test("has not left", func(v *Vehicle) bool { return v.Is != Leaving }),
			Relate("is not the route's own, turning back", c, func(v *Vehicle, c *Claim) bool { return v.Zone != c.Route.Approach }))
		Not(r, ClaimAt("is on its section", v, ZoneOf), RunOver, Relate("is of the same route", c, func(other, c *Claim) bool { return other.Route == c.Route }))
		Not(r, RunningOnFrom(v, ZoneOf)) // only its head counts
		r.Then(func(f *Firing) {
			o := objectionAbout(f, c.Get(f).Route, v.Get(f).Zone, "opposing", "a train comes the other way")
			o.Tolerable = o.Route.Rests || o.Route.Lenient && v.Get(f).Is != Seen
			f.InsertLogical(o)
		})
	}),
}

// hasTrainComing holds if a train is in front of the signal of a claim's route, and has not come from behind it.
func hasTrainComing(r *Rule, c Var[*Claim]) {
	ExistsGroup(r, "a train comes to that route", func(g *Rule) {
		v := When(g, IsSeen, VehicleIn("is in front of its start", c, func(c *Claim) facts.Element { return c.Route.Approach }))
		Not(g, ClaimAt("is where it came from", v, CameFrom), Relate("is of that route", c, func(from, c *Claim) bool { return from.Route == c.Route }))
	})
}

var notResting = Test("is not of a route that rests at proceed", func(c *Claim) bool { return !c.Route.Rests })

var facing = Test("is facing", func(t *Turn) bool { return t.Facing })

func threatened(t *Threat) facts.Element { return t.Way.To }

func courseOf(v *Vehicle) Course {
	if v.Way == nil {
		return 0
	}
	return v.Way.Course
}
