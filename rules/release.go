package rules

import (
	"cmp"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// progress is how far a route's train has been followed through one section.
type progress uint8

const (
	unseen   progress = iota // not seen free since the route locked, or occupied out of turn
	awaiting                 // seen free
	reached                  // then occupied, in its turn
	followed                 // and then the next one
)

// stretch matches the claim on a section of the route, at some progress.
func stretch(label string, at progress) Cond[*claim] {
	return Test(label, func(c *claim) bool {
		return c.Progress == at && c.Role == facts.RoleRoute && c.Element.Node().Kind == facts.KindSection
	})
}

var (
	stretchUnseen   = stretch("is on a section not yet seen free", unseen)
	stretchAwaiting = stretch("is on a section that awaits the train", awaiting)
	stretchReached  = stretch("is on a section that the train has reached", reached)
	stretchFollowed = stretch("is on a section that the train has reached beyond", followed)

	hasArrived = Test("has arrived", (*setRoute).arrived)
	oneSection = Test("has one section", func(s *setRoute) bool { return s.Sections == 1 && !s.arrived() })
)

// stage names one section of one route.
type stage struct {
	route  *setRoute
	number int
}

func nextAfter(c Var[*claim]) Cond[*claim] {
	return Equal("is the next section", func(c *claim) stage { return stage{c.Route, c.Stage} }, c, func(c *claim) stage { return stage{c.Route, c.Stage + 1} })
}

// hindmost matches the route of a claim that has nothing unreleased before it.
func hindmost(c Var[*claim]) Cond[*setRoute] {
	return And(holderOf(c), Relate("has released all before it", c, func(s *setRoute, c *claim) bool { return s.Released == c.Stage }))
}

func approachOf(route Var[*setRoute]) Cond[facts.Monitoring] {
	return Is[facts.Monitoring]("is in front of the start", route, func(s *setRoute) facts.Element { return s.Approach })
}

func reach(f *Firing, c *claim) { c.Progress, c.StandsAt = reached, after(f, times(f).Approach) }

// arrive releases all but the overlap, and starts its time.
func arrive(f *Firing, route *setRoute) {
	route.Released, route.Moved = facts.StageOverlap, true
	if overlap := route.Route.Overlap; overlap != nil {
		route.OverlapAt = after(f, cmp.Or(overlap.Release, times(f).Overlap))
	}
}

var releaseRules = []Definition{
	rule(progressing, "awaitTrain", "A free section of a locked route awaits the train.", func(r *Rule) {
		c := When(r, stretchUnseen)
		When(r, holderOf(c), routeLocked)
		When(r, claimedBy[facts.Monitoring](c), free)
		r.Then(func(f *Firing) { c.Modify(f).Progress = awaiting })
	}),

	rule(progressing, "enterRoute", "The train enters when the first section that is still held becomes occupied.", func(r *Rule) {
		c := When(r, stretchAwaiting)
		When(r, claimedBy[facts.Monitoring](c), occupied)
		route := When(r, hindmost(c))
		r.Then(func(f *Firing) {
			reach(f, c.Modify(f))
			s := route.Modify(f)
			s.Entered, s.Cancelling = true, false
		})
	}),

	rule(progressing, "followTrain", "The train moves on when the next section becomes occupied while it is in this one.", func(r *Rule) {
		c := When(r, stretchReached)
		When(r, claimedBy[facts.Monitoring](c), occupied)
		next := When(r, nextAfter(c), stretchAwaiting)
		When(r, claimedBy[facts.Monitoring](next), occupied)
		route := When(r, holderOf(c))
		r.Then(func(f *Firing) {
			c.Modify(f).Progress = followed
			reach(f, next.Modify(f))
			route.Modify(f).Moved = true
		})
	}),

	rule(progressing, "ignoreOutOfTurn", "A section that is occupied out of turn counts for nothing until it is free again.", func(r *Rule) {
		r.Salience(late)
		c := When(r, stretchAwaiting)
		When(r, claimedBy[facts.Monitoring](c), occupied)
		r.Then(func(f *Firing) { c.Modify(f).Progress = unseen })
	}),

	rule(progressing, "forgetFlicker", "A section that is free again before the next is occupied has only flickered.", func(r *Rule) {
		c := When(r, stretchReached)
		When(r, claimedBy[facts.Monitoring](c), free)
		r.Then(func(f *Firing) {
			flickered := c.Modify(f)
			flickered.Progress, flickered.Straddled = awaiting, false
		})
	}),

	rule(progressing, "fallBack", "When the next section has only flickered, the train has not moved on.", func(r *Rule) {
		c := When(r, stretchFollowed)
		When(r, nextAfter(c), stretchAwaiting)
		r.Then(func(f *Firing) { c.Modify(f).Progress = reached })
	}),

	rule(progressing, "releaseSection", "The hindmost section is released when the train has moved on and left it free.", func(r *Rule) {
		r.Salience(late)
		c := When(r, stretchFollowed)
		When(r, claimedBy[facts.Monitoring](c), free)
		route := When(r, hindmost(c))
		r.Then(func(f *Firing) { route.Modify(f).Released++ })
	}),

	rule(progressing, "arriveInLastSection", "The train has arrived when it is in the last section and all others are released.", func(r *Rule) {
		c := When(r, stretchReached)
		route := When(r, hindmost(c), Test("has only its last section left", func(s *setRoute) bool { return s.Released > 0 && s.Released == s.Sections-1 }))
		When(r, claimedBy[facts.Monitoring](c), occupied)
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	rule(progressing, "seeTrainStraddle", "On a route of one section, the section in front of the start stands in for the first.", func(r *Rule) {
		c := When(r, stretchReached, Test("has not been straddled", func(c *claim) bool { return !c.Straddled }))
		When(r, approachOf(When(r, holderOf(c), oneSection)), occupied)
		r.Then(func(f *Firing) { c.Modify(f).Straddled = true })
	}),

	rule(progressing, "arriveFromApproach", "On a route of one section, the train has arrived when it has left the section in front of the start.", func(r *Rule) {
		c := When(r, stretchReached, Test("was straddled", func(c *claim) bool { return c.Straddled }))
		When(r, claimedBy[facts.Monitoring](c), occupied)
		route := When(r, holderOf(c), oneSection)
		When(r, approachOf(route), free)
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	rule(progressing, "arriveByStanding", "A long train has arrived when it has stood in the last section for the approach-locking time, clear of all points behind it.", func(r *Rule) {
		c := When(r, stretchReached)
		route := When(r, holderOf(c), Relate("ends with that section", c, func(s *setRoute, c *claim) bool { return c.Stage == s.Sections-1 }))
		Where(r, c, Due("has been occupied long enough", func(c *claim) time.Time { return c.StandsAt }))
		When(r, claimedBy[facts.Monitoring](c), occupied)
		NotGroup(r, "a point or crossing behind it is still held", func(g *Rule) {
			behind := When(g, claimOf(route), Relate("is in an earlier section", c, func(other, c *claim) bool { return other.Stage < c.Stage }))
			When(g, claimedBy[facts.Locking](behind))
		})
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	rule(progressing, "releaseClaim", "An element is released with its section, its point or its overlap.", func(r *Rule) {
		r.Salience(early)
		route := When(r, Test("has released something", func(s *setRoute) bool { return s.Released > 0 || s.OverlapReleased }))
		c := When(r, claimOf(route), Relate("is in what was released", route, func(c *claim, s *setRoute) bool {
			return c.Stage < s.Released || c.Stage == facts.StageOverlap && s.OverlapReleased
		}))
		r.Then(func(f *Firing) { c.Retract(f) })
	}),

	rule(progressing, "releaseOverlap", "The overlap is released when its time is over and its sections are free.", func(r *Rule) {
		route := When(r, hasArrived, overlapHeld, Due("has waited for the train to stop", func(s *setRoute) time.Time { return s.OverlapAt }))
		NotGroup(r, "a section of the overlap is not free", func(g *Rule) {
			c := When(g, claimOf(route), Test("is on the overlap", func(c *claim) bool { return c.Role == facts.RoleOverlap }))
			When(g, claimedBy[facts.Monitoring](c), notFree)
		})
		r.Then(func(f *Firing) { route.Modify(f).OverlapReleased = true })
	}),

	rule(progressing, "handOverOverlap", "When the train runs on into an exit route, that route takes over the overlap.", func(r *Rule) {
		entry := When(r, overlapHeld, entered)
		exit := When(r, Equal("starts at its goal", func(s *setRoute) *facts.Node { return s.Route.Start }, entry, func(s *setRoute) *facts.Node { return s.Route.Goal }))
		Exists(r, claimOf(exit), ownTrain, Test("is on its first section", func(c *claim) bool { return c.Stage == 0 }))
		Not(r, claimOf(entry), Test("is on a section that the train has not reached", func(c *claim) bool {
			return c.Role == facts.RoleRoute && c.Element.Node().Kind == facts.KindSection && c.Progress < reached
		}))
		r.Then(func(f *Firing) { entry.Modify(f).OverlapReleased = true })
	}),

	rule(releasing, "dissolveRoute", "A route whose train has arrived is gone with its last claim.", func(r *Rule) {
		route := When(r, hasArrived)
		Not(r, claimOf(route))
		r.Then(func(f *Firing) { route.Retract(f) })
	}),
}

var overlapHeld = Test("holds an overlap", func(s *setRoute) bool { return s.Route.Overlap != nil && !s.OverlapReleased })
