package routes

import (
	"cmp"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// stretch matches the claim on a section of the route, at some progress.
func stretch(label string, at Progress) Cond[*Claim] {
	return Test(label, func(c *Claim) bool {
		return c.Progress == at && c.Role == facts.RoleRoute && c.Element.Node().Kind == facts.KindSection
	})
}

var (
	stretchUnseen   = stretch("is on a section not yet seen free", Unseen)
	stretchAwaiting = stretch("is on a section that awaits the train", Awaiting)
	stretchReached  = stretch("is on a section that the train has reached", Reached)
	stretchFollowed = stretch("is on a section that the train has reached beyond", Followed)

	hasArrived = Test("has arrived", (*SetRoute).Arrived)
	oneSection = Test("has one section", func(s *SetRoute) bool { return s.Sections == 1 && !s.Arrived() && !s.RunsOut })
)

// stage names one section of one route.
type stage struct {
	route  *SetRoute
	number int
}

func nextAfter(c Var[*Claim]) Cond[*Claim] {
	return Equal("is the next section", func(c *Claim) stage { return stage{c.Route, c.Stage} }, c, func(c *Claim) stage { return stage{c.Route, c.Stage + 1} })
}

// hindmost matches the route of a claim that has nothing unreleased before it.
func hindmost(c Var[*Claim]) Cond[*SetRoute] {
	return And(HolderOf(c), Relate("has released all before it", c, func(s *SetRoute, c *Claim) bool { return s.Released == c.Stage }))
}

func approachOf(route Var[*SetRoute]) Cond[facts.Monitoring] {
	return Is[facts.Monitoring]("is in front of the start", route, func(s *SetRoute) facts.Element { return s.Approach })
}

// reach notes that the train's head has come to a section.
func reach(f *Firing, route *SetRoute, c *Claim) {
	c.Progress, c.StandsAt, c.EarlyUntil = Reached, After(f, TimesOf(f).Approach), time.Time{}
	route.Head, route.IdleAt = max(route.Head, c.Stage+1), c.StandsAt
	route.Entered, route.Cancelling, route.Moved = true, false, route.Moved || c.Stage > 0
	if route.Custom.OverlapFromOccupancy && route.Head == route.Sections {
		startOverlapTime(f, route)
	}
}

func startOverlapTime(f *Firing, route *SetRoute) {
	if overlap := route.Route.Overlap; overlap != nil {
		route.OverlapAt = After(f, cmp.Or(overlap.Release, TimesOf(f).Overlap))
	}
}

func movedInto(m *Moved) facts.Element { return m.To }

func movedOutOf(m *Moved) facts.Element { return m.From }

// isLast matches the route of a claim on its last section.
func isLast(c Var[*Claim]) Cond[*SetRoute] {
	return And(HolderOf(c), Relate("ends with that section", c, func(s *SetRoute, c *Claim) bool { return c.Stage == s.Sections-1 }))
}

var progressRules = []Definition{
	RuleIn(Progressing, "awaitTrain", "A free section of a locked route awaits the train.", func(r *Rule) {
		c := When(r, stretchUnseen)
		When(r, HolderOf(c), RouteLocked)
		When(r, ClaimedBy[facts.Monitoring](c), Free)
		r.Then(func(f *Firing) { c.Modify(f).Progress = Awaiting })
	}),

	RuleIn(Progressing, "enterRoute", "The train enters when the first section that is still held becomes occupied.", func(r *Rule) {
		c := When(r, stretchAwaiting)
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		route := When(r, hindmost(c))
		NotGroup(r, "it is followed and cancelled, and that train runs the other way", func(g *Rule) {
			Where(g, route, Test("is followed and cancelled", func(s *SetRoute) bool { return s.Followed && s.Cancelling }))
			When(g, nextAfter(c), ClaimAt("is where it came from", When(g, VehicleIn("is in the section", c, ClaimedElement)), CameFrom))
		})
		r.Then(func(f *Firing) { reach(f, route.Modify(f), c.Modify(f)) })
	}),

	RuleIn(Progressing, "enterUnseen", "It has also entered when it has left the approach for a first section that has failed, or was occupied.", func(r *Rule) {
		r.Salience(Early)
		m := When[*Moved](r)
		c := When(r, ClaimAt("is on the section entered", m, movedInto), OnStretch, Test("is the first, with no train yet", func(c *Claim) bool { return c.Stage == 0 && c.Progress < Reached }))
		route := When(r, HolderOf(c), WasCleared, Relate("has its approach there", m, func(s *SetRoute, m *Moved) bool { return s.Approach == m.From }))
		r.Then(func(f *Firing) { reach(f, route.Modify(f), c.Modify(f)) })
	}),

	RuleIn(Progressing, "seeCalledTrain", "A train that is shown the subsidiary signal may run into a first section that is not free.", func(r *Rule) {
		route := When(r, shownOnSight)
		When(r, approachOf(route), Occupied)
		c := When(r, ClaimOf(route), stretchUnseen, Test("is the first, and had no train in front", func(c *Claim) bool { return c.Stage == 0 && !c.Straddled }))
		r.Then(func(f *Firing) { c.Modify(f).Straddled = true })
	}),

	RuleIn(Progressing, "enterOnSight", "It has entered when the approach is then free.", func(r *Rule) {
		route := When(r, shownOnSight)
		When(r, approachOf(route), Free)
		c := When(r, ClaimOf(route), stretchUnseen, Test("had a train in front", func(c *Claim) bool { return c.Straddled }))
		When(r, ClaimedBy[facts.Monitoring](c), NotFree)
		r.Then(func(f *Firing) { reach(f, route.Modify(f), c.Modify(f)) })
	}),

	RuleIn(Progressing, "followTrain", "The train moves on when the next section becomes occupied while it is in this one.", func(r *Rule) {
		c := When(r, stretchReached)
		When(r, ClaimedBy[facts.Monitoring](c), NotFree)
		next := When(r, nextAfter(c), stretchAwaiting)
		When(r, ClaimedBy[facts.Monitoring](next), Occupied)
		route := When(r, HolderOf(c))
		r.Then(func(f *Firing) {
			c.Modify(f).Progress = Followed
			reach(f, route.Modify(f), next.Modify(f))
		})
	}),

	RuleIn(Progressing, "followMove", "It also moves on across a gap in the reports, or on sight onto what was occupied.", func(r *Rule) {
		r.Salience(Early)
		m := When[*Moved](r)
		c := When(r, ClaimAt("is on the section left", m, movedOutOf), stretchReached)
		next := When(r, nextAfter(c), OnStretch, Relate("is on the section entered", m, func(c *Claim, m *Moved) bool { return c.Element == m.To && c.Progress < Reached }))
		route := When(r, HolderOf(c), Relate("awaits the train there, or runs on sight", next, func(s *SetRoute, c *Claim) bool {
			return c.Progress == Awaiting || s.OnSight || s.Lenient || c.GoalTrack && (s.Custom.OntoVehicles || s.Custom.CallingOn)
		}))
		r.Then(func(f *Firing) {
			c.Modify(f).Progress = Followed
			reach(f, route.Modify(f), next.Modify(f))
		})
	}),

	RuleIn(Progressing, "followBeyondGoal", "The train moves on from the last section when its head is seen beyond.", func(r *Rule) {
		r.Salience(Late)
		c := When(r, stretchReached)
		route := When(r, isLast(c))
		Exists(r, RunningOnFrom(c, ClaimedElement), Relate("is not back in front of the start", route, func(v *Vehicle, s *SetRoute) bool { return v.Zone != s.Approach }))
		Where(r, route, Test("may have nothing else to arrive by", func(s *SetRoute) bool { return s.Sections == 1 || s.RunsOut || s.Lenient }))
		r.Then(func(f *Firing) { c.Modify(f).Progress, route.Modify(f).Moved = Followed, true })
	}),

	RuleIn(Progressing, "followOutOfSight", "Or when it has left that section for track beyond that does not report it.", func(r *Rule) {
		r.Salience(Early)
		m := When[*Moved](r)
		c := When(r, ClaimAt("is on the section left", m, movedOutOf), stretchReached)
		route := When(r, isLast(c), Relate("did not come from there", m, func(s *SetRoute, m *Moved) bool { return s.Approach != m.To }))
		Not(r, ClaimOf(route), OnStretch, Relate("is on the section entered", m, func(c *Claim, m *Moved) bool { return c.Element == m.To }))
		r.Then(func(f *Firing) { c.Modify(f).Progress, route.Modify(f).Moved = Followed, true })
	}),

	RuleIn(Progressing, "awaitLateReport", "A section that is occupied one ahead of its turn waits for the report of the one between.", func(r *Rule) {
		c := When(r, stretchAwaiting, Test("is not waiting yet", func(c *Claim) bool { return c.EarlyUntil.IsZero() }))
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		route := When(r, HolderOf(c), Relate("has its train two sections before", c, func(s *SetRoute, c *Claim) bool { return s.Head == c.Stage-1 }))
		NotGroup(r, "no train is in it or in front of it", func(g *Rule) {
			Where(g, route, Test("has no train", func(s *SetRoute) bool { return s.Head == 0 }))
			Not(g, approachOf(route), Occupied)
		})
		r.Then(func(f *Firing) { c.Modify(f).EarlyUntil = After(f, TimesOf(f).Grace) })
	}),

	RuleIn(Progressing, "ignoreOutOfTurn", "A section that is occupied out of turn counts for nothing until it is free again.", func(r *Rule) {
		r.Salience(Late)
		c := When(r, stretchAwaiting, Due("has no late report to wait for", func(c *Claim) time.Time { return OrPast(c.EarlyUntil) }))
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		r.Then(func(f *Firing) { c.Modify(f).Progress, c.Get(f).EarlyUntil = Unseen, time.Time{} })
	}),

	RuleIn(Progressing, "forgetFlicker", "A section that is free again before the next is occupied has only flickered.", func(r *Rule) {
		c := When(r, stretchReached)
		When(r, ClaimedBy[facts.Monitoring](c), Free)
		route := When(r, HolderOf(c))
		r.Then(func(f *Firing) {
			flickered, s := c.Modify(f), route.Modify(f)
			flickered.Progress, flickered.Straddled = Awaiting, false
			s.Head, s.IdleAt = flickered.Stage, After(f, TimesOf(f).Approach)
		})
	}),

	RuleIn(Progressing, "fallBack", "When the next section has only flickered, the train has not moved on.", func(r *Rule) {
		c := When(r, stretchFollowed)
		When(r, nextAfter(c), stretchAwaiting)
		r.Then(func(f *Firing) { c.Modify(f).Progress = Reached })
	}),
}

var shownOnSight = Test("was shown on sight, and has no train", func(s *SetRoute) bool { return s.OnSight && s.Shown && s.Untouched() })
