package alarms

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules find a point that moves with no command, while the primary is supervised and not followed.

func neededPoint(n *Need) facts.Element         { return n.Point }
func askedPoint(a *Asked) facts.Element         { return a.Point }
func wanderingPoint(w *Wandering) facts.Element { return w.Point }

func wanderer(w Var[*Wandering]) Cond[facts.Moving] {
	return Is[facts.Moving]("is that point", w, wanderingPoint)
}

func movedUnasked(f *Firing, w *Wandering, point facts.Moving) {
	cause := Event(NameOf(point), MovedUnasked, "it was "+point.Node().PositionWord(w.From)+", and nothing asked it to move")
	cause.Element, cause.Position = point, w.From
	f.Insert(cause)
	f.Retract(w)
}

var unaskedRules = []Definition{
	RuleIn(Deriving, "noteAsked", "A point that is needed has been asked to move.", func(r *Rule) {
		need := When[*Need](r)
		Exists(r, PrimarySupervised)
		When(r, Is[facts.Moving]("is the point", need, neededPoint), Relate("does not lie as needed", need, func(p facts.Moving, n *Need) bool { return p.Position() != n.Position }))
		Exists(r, Equal("is for the point", ConsentedElement, need, neededPoint))
		Not(r, Equal("is of the point", askedPoint, need, neededPoint), Test("is still needed", func(a *Asked) bool { return a.Until.IsZero() }))
		r.Then(func(f *Firing) { f.Insert(&Asked{Point: need.Get(f).Point}) })
	}),

	RuleIn(Tidying, "endAsking", "When the consent has ended, the point may still be on its way for the point time.", func(r *Rule) {
		asked := When(r, Test("is still needed", func(a *Asked) bool { return a.Until.IsZero() }))
		Not(r, Equal("is for the point", ConsentedElement, asked, askedPoint))
		r.Then(func(f *Firing) { asked.Modify(f).Until = After(f, TimesOf(f).Point) })
	}),

	RuleIn(Tidying, "forgetAsking", "After that it has not been asked.", func(r *Rule) {
		asked := When(r, Test("is not needed", func(a *Asked) bool { return !a.Until.IsZero() }), Due("is past its time", func(a *Asked) time.Time { return a.Until }))
		r.Then(func(f *Firing) { asked.Retract(f) })
	}),

	RuleIn(Watching, "noticeWandering", "A point that leaves its end position, and that nothing holds or has asked, is watched.", func(r *Rule) {
		point := When(r, moves(When(r, Reports(facts.PositionGroup))),
			Test("lies unlocked in an end position", func(p facts.Moving) bool { return p.Position().IsEnd() && p.State().SingleLock != facts.Locked }), HasDrive)
		Exists(r, PrimarySupervised)
		Not[*Following](r)
		Not(r, Refers("is of the point", askedPoint, point))
		Not(r, ClaimOn(point))
		NotGroup(r, "it has a vehicle on it, which is an alarm of its own", func(g *Rule) { SectionsUnder(g, point, Occupied) })
		Not(r, Refers("is of the point", wanderingPoint, point))
		r.Then(func(f *Firing) {
			f.Insert(&Wandering{Point: point.Get(f), From: point.Get(f).Position(), Until: After(f, TimesOf(f).Point)})
		})
	}),

	RuleIn(Progressing, "watchUnasked", "It is an alarm if it arrives at the other end.", func(r *Rule) {
		w := When[*Wandering](r)
		point := When(r, wanderer(w), Relate("lies the other way", w, func(p facts.Moving, w *Wandering) bool { return p.Position() == w.From.Opposite() }))
		r.Then(func(f *Firing) { movedUnasked(f, w.Get(f), point.Get(f)) })
	}),

	RuleIn(Progressing, "watchAdrift", "Or if it stays between the two for the point time.", func(r *Rule) {
		w := When(r, Due("is past its time", func(w *Wandering) time.Time { return w.Until }))
		point := When(r, wanderer(w))
		r.Then(func(f *Firing) { movedUnasked(f, w.Get(f), point.Get(f)) })
	}),

	RuleIn(Progressing, "endWandering", "It has not moved if it is back.", func(r *Rule) {
		r.Salience(Early)
		w := When[*Wandering](r)
		When(r, wanderer(w), Relate("is back", w, func(p facts.Moving, w *Wandering) bool { return p.Position() == w.From }))
		r.Then(func(f *Firing) { w.Retract(f) })
	}),

	RuleIn(Deriving, "excuseWandering", "Nor has it moved unasked if the command was only late.", func(r *Rule) {
		w := When[*Wandering](r)
		Exists(r, Equal("is of the point", neededPoint, w, wanderingPoint))
		r.Then(func(f *Firing) { w.Retract(f) })
	}),

	RuleIn(Deriving, "endUnasked", "The alarm ends, or never begins, when a command needs the point.", func(r *Rule) {
		reason := When(r, EventOf(MovedUnasked))
		Exists(r, Equal("is of the point", neededPoint, reason, func(c *Cause) facts.Element { return c.Element }))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),
}
