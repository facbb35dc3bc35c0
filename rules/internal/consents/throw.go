package consents

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var (
	asksThrow     = Asks(messages.Verb_VERB_THROW)
	orderAccepted = Test("is accepted", func(o *ThrowOrder) bool { return o.Accepted })
)

func orderOf(command Var[*Request]) Cond[*ThrowOrder] {
	return Equal("is the command's", func(o *ThrowOrder) facts.Ticket { return o.Command }, command, (*Request).Owner)
}

// partOf matches the facts about an order's point and its partner.
func partOf[T aboutMove](order Var[*ThrowOrder]) Cond[T] {
	return Relate("is part of the throw", order, func(part T, o *ThrowOrder) bool { return part.MoveOf().Concerns(o.Point, o.Position) })
}

var throwRules = []Definition{
	RuleIn(Walking, "orderThrow", "A throw command proposes its move.", func(r *Rule) {
		command := When(r, asksThrow, Test("names an end position", func(q *Request) bool { return q.Position.IsEnd() }))
		When(r, AddressedBy[facts.Moving](command))
		r.Then(func(f *Firing) {
			q := command.Get(f)
			f.Insert(&ThrowOrder{Move: Move{Point: q.Element, Position: q.Position}, Command: q.Ticket})
		})
	}),

	RuleIn(Deriving, "needForThrow", "A throw needs its point in position.", func(r *Rule) {
		order := When[*ThrowOrder](r)
		r.Then(func(f *Firing) { f.InsertLogical(&Need{Move: order.Get(f).Move}) })
	}),

	RuleIn(Deriving, "needPartner", "A throw needs a coupled point's partner in position too.", func(r *Rule) {
		order := When(r, Test("is of a coupled point", func(o *ThrowOrder) bool { return o.Point.Node().Coupled != nil }))
		r.Then(func(f *Firing) {
			o := order.Get(f)
			partner := facts.Setting{Node: o.Point.Node(), Position: o.Position}.Partner()
			f.InsertLogical(&Need{Move: Move{Point: DeskOf(f).Of(partner.Node), Position: partner.Position}})
		})
	}),

	RuleIn(Checking, "checkPositionWord", "A throw command must name one of the point's positions.", func(r *Rule) {
		command := When(r, asksThrow, Test("names no end position", func(q *Request) bool { return !q.Position.IsEnd() }))
		point := When(r, AddressedBy[facts.Moving](command))
		r.Then(func(f *Firing) {
			Object(f, command.Get(f), NameOf(point.Get(f)), "no-such-position", PositionChoice(point.Get(f).Node()))
		})
	}),

	RuleIn(Checking, "checkHindrance", "Whatever hinders the point or its partner is a finding.", func(r *Rule) {
		command := When(r, asksThrow)
		hindered := When(r, partOf[*Hindrance](When(r, orderOf(command))))
		r.Then(func(f *Firing) {
			finding := hindered.Get(f).Finding()
			finding.Ticket = command.Get(f).Ticket
			f.Insert(finding)
		})
	}),

	RuleIn(Checking, "checkNoFault", "No point is thrown while inputs may be missing.", func(r *Rule) {
		command := When(r, asksThrow)
		Exists(r, FaultInForce)
		r.Then(func(f *Firing) { Object(f, command.Get(f), Self, InputFaultAlarm, "") })
	}),

	RuleIn(Checking, "checkNotClaimed", "A point is not thrown against a route, even one that it does not lie for yet.", func(r *Rule) {
		command := When(r, asksThrow)
		order := When(r, orderOf(command))
		held := When(r, Equal("is on the point", ClaimedElement, order, func(o *ThrowOrder) facts.Element { return o.Point }),
			Relate("holds it the other way", order, func(c *Claim, o *ThrowOrder) bool { return c.Position == o.Position.Opposite() }))
		r.Then(func(f *Firing) { Object(f, command.Get(f), command.Get(f).Subject, KindConflict, held.Get(f).String()) })
	}),

	RuleIn(Deciding, "acceptThrow", "A throw is accepted if the point and its partner are movable. It replaces earlier throws, and starts the time afresh.", func(r *Rule) {
		command := When(r, asksThrow)
		order := When(r, orderOf(command))
		Not(r, Of[*facts.Finding](command))
		ForAllGroup(r, "every part is movable", func(each, must *Rule) {
			When(must, sameMove[*Movable](When(each, partOf[*Need](order))))
		})
		earlier := Collect(r, orderAccepted, Relate("is of the same points", order, func(other, o *ThrowOrder) bool { return o.OnSamePoints(other.Move) }))
		timedOut := Collect(r, partOf[*Overdue](order))
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = Accepted
			order.Modify(f).Accepted = true
			RetractAll(f, earlier.Get(f))
			RetractAll(f, timedOut.Get(f))
		})
	}),

	RuleIn(Progressing, "dropRefusedThrow", "A throw that was not accepted is dropped.", func(r *Rule) {
		order := When(r, Test("is not accepted", func(o *ThrowOrder) bool { return !o.Accepted }))
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	RuleIn(Progressing, "finishThrow", "A throw is over when its points have arrived.", func(r *Rule) {
		order := When(r, orderAccepted)
		NotGroup(r, "a point has yet to arrive", func(g *Rule) { When(g, outOfPosition(When(g, partOf[*Need](order)))) })
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	RuleIn(Releasing, "dropHinderedThrow", "A throw that is hindered is over: it does not lie in wait.", func(r *Rule) {
		order := When(r, orderAccepted)
		Exists(r, partOf[*Hindrance](order))
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	RuleIn(Progressing, "markThrowOverdue", "An overdue throw no longer stands in a route's way.", func(r *Rule) {
		order := When(r, orderAccepted, Test("is under way", func(o *ThrowOrder) bool { return !o.Overdue }))
		Exists(r, partOf[*Overdue](order))
		r.Then(func(f *Firing) { order.Modify(f).Overdue = true })
	}),

	RuleIn(Progressing, "yieldThrowToRoute", "A route takes over from a throw of its point.", func(r *Rule) {
		r.Salience(Early)
		command := When(r, Confirmed(messages.Verb_VERB_ROUTE))
		token := When(r, Of[*facts.Token](command), TokenPositions)
		order := When(r, Relate("is of the marked point", token, func(o *ThrowOrder, t *facts.Token) bool { return o.Point == t.Element }))
		timedOut := Collect(r, partOf[*Overdue](order))
		r.Then(func(f *Firing) {
			order.Retract(f)
			RetractAll(f, timedOut.Get(f))
		})
	}),
}
