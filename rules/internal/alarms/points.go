package alarms

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules watch signals and points.

var showsAspect = Test("shows a proceed aspect", func(s facts.AnySignal) bool { return s.Aspect().Permits() })

// asTrainSignal matches a signal again, if it has a subsidiary signal.
func asTrainSignal(signal Var[facts.AnySignal]) Cond[facts.AnyTrainSignal] {
	return Is[facts.AnyTrainSignal]("is that signal", signal, func(s facts.AnySignal) facts.Element { return s })
}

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

var PlantAlarmRules = []Definition{
	RuleIn(Deriving, "watchAspect", "A signal may show only what a consent or a confirmed subsidiary signal covers.", func(r *Rule) {
		signal := When(r, showsAspect)
		Not(r, ConsentFor(signal), Relate("covers the aspect", signal, func(c *Consent, s facts.AnySignal) bool {
			return !c.Route.Route.Shunting || s.Aspect() == facts.Shunt || s.Node().Kind != facts.KindMainSignal
		}))
		Not(r, asTrainSignal(signal), SubsidiaryAllowed,
			Test("shows the subsidiary signal", func(s facts.AnyTrainSignal) bool { return s.Aspect() == facts.Subsidiary }))
		r.Then(func(f *Firing) {
			While(f, NameOf(signal.Get(f)), ProceedWithoutConsent, signal.Get(f).Aspect().Sentence())
		})
	}),

	RuleIn(Deriving, "watchLockedPoint", "A point of a locked route must stay where it is.", func(r *Rule) {
		c := When(r, Positioned)
		point := When(r, ClaimedBy[facts.Moving](c),
			Relate("has left its position", c, func(p facts.Moving, c *Claim) bool { return detected(p.Position()) && p.Position() != c.Position }))
		When(r, HolderOf(c), RouteLocked)
		r.Then(func(f *Firing) {
			While(f, NameOf(point.Get(f)), MovedWhileLocked, "it is "+PositionWord(point.Get(f))+" and "+c.Get(f).String())
		})
	}),

	RuleIn(Watching, "watchSingleLock", "A point under a single lock must stay where it is.", func(r *Rule) {
		point := When(r, moves(When(r, Reports(facts.PositionGroup))),
			Test("is locked in an end position", func(p facts.Moving) bool { return p.Position().IsEnd() && p.State().SingleLock == facts.Locked }))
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
		r.Then(func(f *Firing) {
			c := moveEvent(point.Get(f), MovedWhileOccupied, "with a vehicle in "+NameOf(section.Get(f)))
			c.Element = section.Get(f)
			f.Insert(c)
		})
	}),

	RuleIn(Progressing, "endWhenFree", "A move under a vehicle, or the passing of a signal, is over when the section is free.", func(r *Rule) {
		reason := When(r, Test("is about a vehicle", func(c *Cause) bool { return c.Kind == MovedWhileOccupied || c.Kind == PassedAtStop }))
		When(r, concerning[facts.Monitoring](reason), Free)
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Deriving, "watchTrailing", "A trailed point is an alarm.", func(r *Rule) {
		point := When(r, Test("is trailed", func(p facts.Moving) bool { return p.Position() == facts.Trailed }))
		r.Then(func(f *Firing) { While(f, NameOf(point.Get(f)), PointTrailed, "it was run through") })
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
			return e.Undefined()&facts.DetectionGroups&^e.Record().Forgotten != 0
		}))
		r.Then(func(f *Firing) { While(f, NameOf(element.Get(f)), LostDetection, c.Get(f).String()) })
	}),
}
