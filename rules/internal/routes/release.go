package routes

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// arrive releases all but the overlap, and starts its time.
func arrive(f *Firing, route *SetRoute) {
	route.Released, route.Moved = facts.StageOverlap, true
	if !route.Custom.OverlapFromOccupancy {
		startOverlapTime(f, route)
	}
}

var releaseRules = []Definition{

	RuleIn(Progressing, "releaseSection", "The hindmost section is released when the train has moved on and left it free.", func(r *Rule) {
		r.Salience(Late)
		c := When(r, stretchFollowed)
		When(r, ClaimedBy[facts.Monitoring](c), Free)
		route := When(r, hindmost(c), Relate("goes on beyond it", c, func(s *SetRoute, c *Claim) bool { return c.Stage < s.Sections-1 }))
		r.Then(func(f *Firing) { route.Modify(f).Released++ })
	}),

	RuleIn(Progressing, "arriveBeyond", "The train has arrived, at the latest, when it has left the last section behind.", func(r *Rule) {
		c := When(r, stretchFollowed)
		When(r, ClaimedBy[facts.Monitoring](c), Free)
		// No operator will release a followed route from a section that has stayed occupied behind its train.
		route := When(r, isLast(c), Relate("has released all before it, or is followed", c, func(s *SetRoute, c *Claim) bool { return s.Released == c.Stage || s.Lenient && !s.Arrived() }))
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	RuleIn(Progressing, "arriveInLastSection", "The train has arrived when it is in the last section and all others are released.", func(r *Rule) {
		c := When(r, OwnTrain)
		route := When(r, hindmost(c), Test("has only its last section left", func(s *SetRoute) bool { return s.Released > 0 && s.Released == s.Sections-1 && !s.RunsOut }))
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	RuleIn(Progressing, "seeTrainStraddle", "On a route of one section, the section in front of the start stands in for the first.", func(r *Rule) {
		c := When(r, stretchReached, Test("has not been straddled", func(c *Claim) bool { return !c.Straddled }))
		When(r, approachOf(When(r, HolderOf(c), oneSection)), Occupied)
		r.Then(func(f *Firing) { c.Modify(f).Straddled = true })
	}),

	RuleIn(Progressing, "arriveFromApproach", "On a route of one section, the train has arrived when it has left the section in front of the start.", func(r *Rule) {
		c := When(r, OwnTrain, Test("was straddled", func(c *Claim) bool { return c.Straddled }))
		When(r, ClaimedBy[facts.Monitoring](c), Occupied)
		route := When(r, HolderOf(c), oneSection)
		When(r, approachOf(route), Free)
		r.Then(func(f *Firing) { arrive(f, route.Modify(f)) })
	}),

	RuleIn(Progressing, "arriveByStanding", "A long train has arrived when it has stood in the last section for the approach-locking time, clear of all points behind it.", func(r *Rule) {
		c := When(r, OwnTrain)
		route := When(r, HolderOf(c), Relate("ends with that section", c, func(s *SetRoute, c *Claim) bool { return c.Stage == s.Sections-1 && !s.RunsOut }))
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

	RuleIn(Releasing, "releaseBehindPart", "An exit of one section has been used when that was occupied and has stayed free, though vehicles were left in front.", func(r *Rule) {
		route := When(r, Entered, oneSection, Test("has no train in it", (*SetRoute).Untouched), idle)
		c := When(r, ClaimOf(route), stretchAwaiting)
		When(r, ClaimedBy[facts.Monitoring](c), Free)
		Exists(r, Equal("leads out of the section", LeadsFrom, c, ClaimedElement), Relate("leads to the goal", route, func(b *Boundary, s *SetRoute) bool { return b.To == s.Goal }))
		r.Then(func(f *Firing) { route.Retract(f) })
	}),

	RuleIn(Releasing, "releaseAfterTurningBack", "Where trains may turn back, a route goes when its train has long got no further, and has left it or only shunts clear of its points.", func(r *Rule) {
		route := When(r, Entered, Test("may be left the way it was entered", func(s *SetRoute) bool { return s.Custom.TurningBack && !s.Arrived() }), idle)
		NotGroup(r, "a train route's section is not free", func(g *Rule) {
			Where(g, route, Test("is a train route", func(s *SetRoute) bool { return !s.Route.Shunting }))
			When(g, ClaimedBy[facts.Monitoring](When(g, ClaimOf(route), OnStretch)), NotFree)
		})
		NotGroup(r, "a vehicle is on one of its points", func(g *Rule) {
			SectionsUnder(g, When(g, ClaimedBy[facts.Moving](When(g, ClaimOf(route), RunOver))), NotFree)
		})
		r.Then(func(f *Firing) { route.Retract(f) })
	}),

	RuleIn(Releasing, "releaseEmptied", "A followed route goes when its train is in none of its sections, since no operator will release it.", func(r *Rule) {
		route := When(r, IsLenient, Test("has had a train that has not arrived", func(s *SetRoute) bool { return !s.Untouched() && !s.Arrived() }))
		NotGroup(r, "its train is there", func(g *Rule) {
			When(g, VehicleIn("is in the section", When(g, ClaimOf(route), OwnTrain), ClaimedElement), Test("is not lost", func(v *Vehicle) bool { return v.Is != Lost }))
		})
		r.Then(func(f *Firing) { route.Retract(f) })
	}),

	RuleIn(Releasing, "dissolveRoute", "A route whose train has arrived is gone with its last claim.", func(r *Rule) {
		route := When(r, hasArrived)
		Not(r, ClaimOf(route))
		r.Then(func(f *Firing) { route.Retract(f) })
	}),
}

var idle = Due("has seen no progress for the approach-locking time", func(s *SetRoute) time.Time { return s.IdleAt })

var overlapHeld = Test("holds an overlap", func(s *SetRoute) bool { return s.Route.Overlap != nil && !s.OverlapReleased })
