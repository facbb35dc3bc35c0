package alarms

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules watch points.

// moves matches a point that a notification is about to move.
func moves(n Var[*Notification]) Cond[facts.Moving] {
	return And(ReportedOn[facts.Moving](n), Relate("is reported to have moved", n, func(p facts.Moving, n *Notification) bool {
		return detected(p.Position()) && detected(n.States.Position) && p.Position() != n.States.Position
	}))
}

func detected(p facts.Position) bool { return p.IsEnd() || p == facts.InMotion }

func moveEvent(point facts.Moving, kind, why string) *Cause {
	c := Event(NameOf(point), kind, "it was "+PositionWord(point)+" "+why)
	c.Element, c.Position = point, point.Position()
	return c
}

var pointRules = []Definition{

	RuleIn(Deriving, "watchLockedPoint", "A point of a locked route must stay where it is.", func(r *Rule) {
		c := When(r, Positioned, Test("has had its point in position", func(c *Claim) bool { return !c.Awaited }))
		point := When(r, ClaimedBy[facts.Moving](c),
			Relate("has left its position", c, func(p facts.Moving, c *Claim) bool { return detected(p.Position()) && p.Position() != c.Position }).Reads(Essentials))
		When(r, HolderOf(c), RouteLocked, Test("is no false clearing that is over", func(s *SetRoute) bool { return !s.Retracted() }))
		r.Then(func(f *Firing) {
			While(f, NameOf(point.Get(f)), MovedWhileLocked, "it is "+PositionWord(point.Get(f))+" and "+c.Get(f).String())
		})
	}),

	RuleIn(Deriving, "foldMoveAlarms", "In a followed route, a point that moved under a vehicle needs no second alarm, nor does its partner.", func(r *Rule) {
		r.Salience(Early)
		reason := When(r, EventOf(MovedWhileOccupied))
		c := When(r, Positioned, Relate("is a followed route's, on the point or its partner", reason, func(c *Claim, moved *Cause) bool {
			node := c.Element.Node()
			return c.Route.Lenient && !c.Awaited && (node.Name == moved.Subject || node.Coupled != nil && node.Coupled.Name == moved.Subject)
		}))
		When(r, ClaimedBy[facts.Moving](c), Relate("has left its position", c, func(p facts.Moving, c *Claim) bool { return p.Position() != c.Position }))
		r.Then(func(f *Firing) { c.Modify(f).Awaited = true })
	}),

	RuleIn(Watching, "watchSingleLock", "A point under a single lock must stay where it is.", func(r *Rule) {
		point := When(r, moves(When(r, Reports(facts.PositionGroup))),
			Test("is locked in an end position", func(p facts.Moving) bool { return p.Position().IsEnd() && p.State().SingleLock == facts.Locked }))
		Not(r, Refers("is that point", UnsettledPoint, point))
		r.Then(func(f *Firing) { f.Insert(moveEvent(point.Get(f), MovedWhileLocked, "under a single lock")) })
	}),

	RuleIn(Progressing, "endLockedMove", "That ends when the point is back, or unlocked.", func(r *Rule) {
		reason := When(r, EventOf(MovedWhileLocked))
		When(r, concerning[facts.Moving](reason), Relate("is back or unlocked", reason, func(p facts.Moving, c *Cause) bool {
			return p.Position() == c.Position || p.State().SingleLock == facts.Unlocked
		}))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Watching, "watchOccupiedPoint", "A point must not move under a vehicle.", func(r *Rule) {
		point := When(r, moves(When(r, Reports(facts.PositionGroup))))
		section := SectionsUnder(r, point, Occupied)
		NotGroup(r, "it only ends its travel, beside the way of a train", func(g *Rule) {
			Where(g, point, Test("is in motion", func(p facts.Moving) bool { return p.Position() == facts.InMotion }))
			When(g, ClaimOn(section), OwnTrain)
			Not(g, ClaimOn(point), RunOver)
		})
		// Only a point that was asked to move may have overtaken the report that its section is free.
		asked := Collect(r, Refers("is of the point", neededPoint, point))
		r.Then(func(f *Firing) {
			c := moveEvent(point.Get(f), MovedWhileOccupied, "with a vehicle in "+NameOf(section.Get(f)))
			c.Element, c.Firm = section.Get(f), len(asked.Get(f)) == 0
			f.Insert(c)
		})
	}),

	RuleIn(Deriving, "watchTrailing", "A trailed point is an alarm.", func(r *Rule) {
		point := When(r, Test("is trailed", func(p facts.Moving) bool { return p.Position() == facts.Trailed }).Reads(Essentials))
		r.Then(func(f *Firing) { While(f, NameOf(point.Get(f)), PointTrailed, "it was run through") })
	}),

	RuleIn(Deriving, "barTrailedPoint", "A trailed point is barred until the operator says that it was inspected.", func(r *Rule) {
		point := When(r, Test("is trailed, and not barred", func(p facts.Moving) bool { return p.Position() == facts.Trailed && p.Record().Barred == "" }).Reads(Essentials))
		r.Then(func(f *Firing) { point.Modify(f).Record().Barred = PointTrailed })
	}),

	RuleIn(Progressing, "endWrongLeg", "The alarm about a wrong leg ends with the inspection.", func(r *Rule) {
		reason := When(r, EventOf(WrongLeg))
		Not(r, concerning[facts.Moving](reason), IsBarred)
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Deriving, "watchPointTime", "An overdue point is an alarm.", func(r *Rule) {
		stuck := When[*Overdue](r)
		r.Then(func(f *Firing) {
			m := stuck.Get(f)
			While(f, NameOf(m.Point), PointTimeout, "not "+m.Point.Node().PositionWord(m.Position)+" after "+TimesOf(f).Point.String())
		})
	}),

	RuleIn(Deriving, "watchDetection", "What a route holds must stay detected. A failed source has an alarm of its own.", func(r *Rule) {
		c := When(r, Holding)
		element := When(r, ClaimedBy[facts.Element](c), Test("has lost its detection", func(e facts.Element) bool {
			return e.Undefined()&facts.DetectionGroups&e.Record().Heard&^e.Record().Forgotten != 0
		}).Reads(Essentials))
		When(r, HolderOf(c), IsOwn)
		r.Then(func(f *Firing) { While(f, NameOf(element.Get(f)), LostDetection, c.Get(f).String()) })
	}),
}
