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
	oneSection = Test("has one section", func(s *SetRoute) bool { return s.Sections == 1 && !s.Arrived() })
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

func reach(f *Firing, c *Claim) { c.Progress, c.StandsAt = Reached, After(f, TimesOf(f).Approach) }

// arrive releases all but the overlap, and starts its time.
func arrive(f *Firing, route *SetRoute) {
	route.Released, route.Moved = facts.StageOverlap, true
	if overlap := route.Route.Overlap; overlap != nil {
		route.OverlapAt = After(f, cmp.Or(overlap.Release, TimesOf(f).Overlap))
	}
}

var ReleaseRules = []Definition{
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
		r.Then(func(f *Firing) {
			reach(f, c.Modify(f))
			s := route.Modify(f)
			s.Entered, s.Cancelling = true, false
		})
	}),

	RuleIn(Progressing, "followTrain", "The train moves on when the next section becomes occupied while it is in this one.", func(r *Rule) {
		c := When(r, stretchReached)
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		next := When(r, nextAfter(c), stretchAwaiting)
		When(r, ClaimedBy[facts.Monitoring](next), Occupied)
		route := When(r, HolderOf(c))
		r.Then(func(f *Firing) {
			c.Modify(f).Progress = Followed
			reach(f, next.Modify(f))
			route.Modify(f).Moved = true
		})
	}),

	RuleIn(Progressing, "ignoreOutOfTurn", "A section that is occupied out of turn counts for nothing until it is free again.", func(r *Rule) {
		r.Salience(Late)
		c := When(r, stretchAwaiting)
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		r.Then(func(f *Firing) { c.Modify(f).Progress = Unseen })
	}),

	RuleIn(Progressing, "forgetFlicker", "A section that is free again before the next is occupied has only flickered.", func(r *Rule) {
		c := When(r, stretchReached)
		When(r, ClaimedBy[facts.Monitoring](c), Free)
		r.Then(func(f *Firing) {
			flickered := c.Modify(f)
			flickered.Progress, flickered.Straddled = Awaiting, false
		})
	}),

	RuleIn(Progressing, "fallBack", "When the next section has only flickered, the train has not moved on.", func(r *Rule) {
		c := When(r, stretchFollowed)
		When(r, nextAfter(c), stretchAwaiting)
		r.Then(func(f *Firing) { c.Modify(f).Progress = Reached })
	}),

	RuleIn(Progressing, "releaseSection", "The hindmost section is released when the train has moved on and left it free.", func(r *Rule) {
		r.Salience(Late)
		c := When(r, stretchFollowed)
		When(r, ClaimedBy[facts.Monitoring](c), Free)
		route := When(r, hindmost(c))
		r.Then(func(f *Firing) { route.Modify(f).Released++ })
	}),

	RuleIn(Progressing, "arriveInLastSection", "The train has arrived when it is in the last section and all others are released.", func(r *Rule) {
		c := When(r, stretchReached)
		route := When(r, hindmost(c), Test("has only its last section left", func(s *SetRoute) bool { return s.Released > 0 && s.Released == s.Sections-1 }))
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	RuleIn(Progressing, "seeTrainStraddle", "On a route of one section, the section in front of the start stands in for the first.", func(r *Rule) {
		c := When(r, stretchReached, Test("has not been straddled", func(c *Claim) bool { return !c.Straddled }))
		When(r, approachOf(When(r, HolderOf(c), oneSection)), Occupied)
		r.Then(func(f *Firing) { c.Modify(f).Straddled = true })
	}),

	RuleIn(Progressing, "arriveFromApproach", "On a route of one section, the train has arrived when it has left the section in front of the start.", func(r *Rule) {
		c := When(r, stretchReached, Test("was straddled", func(c *Claim) bool { return c.Straddled }))
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		route := When(r, HolderOf(c), oneSection)
		When(r, approachOf(route), Free)
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	RuleIn(Progressing, "arriveByStanding", "A long train has arrived when it has stood in the last section for the approach-locking time, clear of all points behind it.", func(r *Rule) {
		c := When(r, stretchReached)
		route := When(r, HolderOf(c), Relate("ends with that section", c, func(s *SetRoute, c *Claim) bool { return c.Stage == s.Sections-1 }))
		Where(r, c, Due("has been occupied long enough", func(c *Claim) time.Time { return c.StandsAt }))
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		NotGroup(r, "a point or crossing behind it is still held", func(g *Rule) {
			behind := When(g, ClaimOf(route), Relate("is in an earlier section", c, func(other, c *Claim) bool { return other.Stage < c.Stage }))
			When(g, ClaimedBy[facts.Locking](behind))
		})
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	RuleIn(Progressing, "releaseClaim", "An element is released with its section, its point or its overlap.", func(r *Rule) {
		r.Salience(Early)
		route := When(r, Test("has released something", func(s *SetRoute) bool { return s.Released > 0 || s.OverlapReleased }))
		c := When(r, ClaimOf(route), Relate("is in what was released", route, func(c *Claim, s *SetRoute) bool {
			return c.Stage < s.Released || c.Stage == facts.StageOverlap && s.OverlapReleased
		}))
		r.Then(func(f *Firing) { c.Retract(f) })
	}),

	RuleIn(Progressing, "releaseOverlap", "The overlap is released when its time is over and its sections are free.", func(r *Rule) {
		route := When(r, hasArrived, overlapHeld, Due("has waited for the train to stop", func(s *SetRoute) time.Time { return s.OverlapAt }))
		NotGroup(r, "a section of the overlap is not free", func(g *Rule) {
			c := When(g, ClaimOf(route), Test("is on the overlap", func(c *Claim) bool { return c.Role == facts.RoleOverlap }))
			When(g, ClaimedBy[facts.Monitoring](c), NotFree)
		})
		r.Then(func(f *Firing) { route.Modify(f).OverlapReleased = true })
	}),

	RuleIn(Progressing, "handOverOverlap", "When the train runs on into an exit route, that route takes over the overlap.", func(r *Rule) {
		entry := When(r, overlapHeld, Entered)
		exit := When(r, Equal("starts at its goal", func(s *SetRoute) *facts.Node { return s.Route.Start }, entry, func(s *SetRoute) *facts.Node { return s.Route.Goal }))
		Exists(r, ClaimOf(exit), OwnTrain, Test("is on its first section", func(c *Claim) bool { return c.Stage == 0 }))
		Not(r, ClaimOf(entry), Test("is on a section that the train has not reached", func(c *Claim) bool {
			return c.Role == facts.RoleRoute && c.Element.Node().Kind == facts.KindSection && c.Progress < Reached
		}))
		r.Then(func(f *Firing) { entry.Modify(f).OverlapReleased = true })
	}),

	RuleIn(Releasing, "dissolveRoute", "A route whose train has arrived is gone with its last claim.", func(r *Rule) {
		route := When(r, hasArrived)
		Not(r, ClaimOf(route))
		r.Then(func(f *Firing) { route.Retract(f) })
	}),
}

var overlapHeld = Test("holds an overlap", func(s *SetRoute) bool { return s.Route.Overlap != nil && !s.OverlapReleased })
