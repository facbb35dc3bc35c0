package rules

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// These rules watch signals and points.

var showsAspect = Test("shows a proceed aspect", func(s facts.AnySignal) bool { return s.Aspect().Permits() })

// asTrainSignal matches a signal again, if it has a subsidiary signal.
func asTrainSignal(signal Var[facts.AnySignal]) Cond[facts.AnyTrainSignal] {
	return Is[facts.AnyTrainSignal]("is that signal", signal, func(s facts.AnySignal) facts.Element { return s })
}

// moves matches a point that a notification is about to move.
func moves(n Var[*notification]) Cond[facts.Moving] {
	return And(reportedOn[facts.Moving](n), Relate("is reported to have moved", n, func(p facts.Moving, n *notification) bool {
		return detected(p.Position()) && detected(n.States.Position) && p.Position() != n.States.Position
	}))
}

func detected(p facts.Position) bool { return p.IsEnd() || p == facts.InMotion }

func moveEvent(point facts.Moving, kind, why string) *cause {
	c := event(nameOf(point), kind, "it was "+positionWord(point)+" "+why)
	c.Element, c.Position = point, point.Position()
	return c
}

var plantAlarmRules = []Definition{
	rule(deriving, "watchAspect", "A signal may show only what a consent or a confirmed subsidiary signal covers.", func(r *Rule) {
		signal := When(r, showsAspect)
		Not(r, consentFor(signal), Relate("covers the aspect", signal, func(c *consent, s facts.AnySignal) bool {
			return !c.Route.Route.Shunting || s.Aspect() == facts.Shunt || s.Node().Kind != facts.KindMainSignal
		}))
		Not(r, asTrainSignal(signal), subsidiaryAllowed,
			Test("shows the subsidiary signal", func(s facts.AnyTrainSignal) bool { return s.Aspect() == facts.Subsidiary }))
		r.Then(func(f *Firing) {
			while(f, nameOf(signal.Get(f)), proceedWithoutConsent, signal.Get(f).Aspect().Sentence())
		})
	}),

	rule(deriving, "watchLockedPoint", "A point of a locked route must stay where it is.", func(r *Rule) {
		c := When(r, positioned)
		point := When(r, claimedBy[facts.Moving](c),
			Relate("has left its position", c, func(p facts.Moving, c *claim) bool { return detected(p.Position()) && p.Position() != c.Position }))
		When(r, holderOf(c), routeLocked)
		r.Then(func(f *Firing) {
			while(f, nameOf(point.Get(f)), movedWhileLocked, "it is "+positionWord(point.Get(f))+" and "+c.Get(f).String())
		})
	}),

	rule(watching, "watchSingleLock", "A point under a single lock must stay where it is.", func(r *Rule) {
		point := When(r, moves(When(r, reports(facts.PositionGroup))),
			Test("is locked in an end position", func(p facts.Moving) bool { return p.Position().IsEnd() && p.State().SingleLock == facts.Locked }))
		r.Then(func(f *Firing) { f.Insert(moveEvent(point.Get(f), movedWhileLocked, "under a single lock")) })
	}),

	rule(progressing, "endLockedMove", "That ends when the point is back, or unlocked.", func(r *Rule) {
		reason := When(r, eventOf(movedWhileLocked))
		When(r, concerning[facts.Moving](reason), Relate("is back or unlocked", reason, func(p facts.Moving, c *cause) bool {
			return p.Position() == c.Position || p.State().SingleLock == facts.Unlocked
		}))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	rule(watching, "watchOccupiedPoint", "A point must not move under a vehicle.", func(r *Rule) {
		point := When(r, moves(When(r, reports(facts.PositionGroup))))
		section := sectionsUnder(r, point, occupied)
		NotGroup(r, "it only ends its travel, beside the way of a train", func(g *Rule) {
			Where(g, point, Test("is in motion", func(p facts.Moving) bool { return p.Position() == facts.InMotion }))
			When(g, claimOn(section), ownTrain)
			Not(g, claimOn(point), runOver)
		})
		r.Then(func(f *Firing) {
			c := moveEvent(point.Get(f), movedWhileOccupied, "with a vehicle in "+nameOf(section.Get(f)))
			c.Element = section.Get(f)
			f.Insert(c)
		})
	}),

	rule(progressing, "endWhenFree", "A move under a vehicle, or the passing of a signal, is over when the section is free.", func(r *Rule) {
		reason := When(r, Test("is about a vehicle", func(c *cause) bool { return c.Kind == movedWhileOccupied || c.Kind == passedAtStop }))
		When(r, concerning[facts.Monitoring](reason), free)
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	rule(deriving, "watchTrailing", "A trailed point is an alarm.", func(r *Rule) {
		point := When(r, Test("is trailed", func(p facts.Moving) bool { return p.Position() == facts.Trailed }))
		r.Then(func(f *Firing) { while(f, nameOf(point.Get(f)), pointTrailed, "it was run through") })
	}),

	rule(deriving, "watchPointTime", "An overdue point is an alarm.", func(r *Rule) {
		stuck := When[*overdue](r)
		r.Then(func(f *Firing) {
			m := stuck.Get(f)
			while(f, nameOf(m.Point), pointTimeout, "not "+m.Point.Node().PositionWord(m.Position)+" after "+times(f).Point.String())
		})
	}),

	rule(deriving, "watchDetection", "What a route holds must stay detected. A failed source has an alarm of its own.", func(r *Rule) {
		c := When(r, holding)
		element := When(r, claimedBy[facts.Element](c), Test("has lost its detection", func(e facts.Element) bool {
			return e.Undefined()&facts.DetectionGroups&^e.Record().Forgotten != 0
		}))
		r.Then(func(f *Firing) { while(f, nameOf(element.Get(f)), lostDetection, c.Get(f).String()) })
	}),
}
