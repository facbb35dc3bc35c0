package rules

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// throwOrder is a throw command's move, until it is made.
type throwOrder struct {
	move
	Command  facts.Ticket
	Accepted bool
	Overdue  bool
}

var (
	asksThrow     = asks(messages.Verb_VERB_THROW)
	orderAccepted = Test("is accepted", func(o *throwOrder) bool { return o.Accepted })
)

func orderOf(command Var[*request]) Cond[*throwOrder] {
	return Equal("is the command's", func(o *throwOrder) facts.Ticket { return o.Command }, command, (*request).Owner)
}

// partOf matches the facts about an order's point and its partner.
func partOf[T aboutMove](order Var[*throwOrder]) Cond[T] {
	return Relate("is part of the throw", order, func(part T, o *throwOrder) bool { return part.moveOf().concerns(o.Point, o.Position) })
}

// onSamePoints tells whether a move, either way, concerns the order's point or its partner.
func (o *throwOrder) onSamePoints(m move) bool {
	return m.concerns(o.Point, o.Position) || m.concerns(o.Point, o.Position.Opposite())
}

var throwRules = []Definition{
	rule(walking, "orderThrow", "A throw command proposes its move.", func(r *Rule) {
		command := When(r, asksThrow, Test("names an end position", func(q *request) bool { return q.Position.IsEnd() }))
		When(r, addressedBy[facts.Moving](command))
		r.Then(func(f *Firing) {
			q := command.Get(f)
			f.Insert(&throwOrder{move: move{q.Element, q.Position}, Command: q.Ticket})
		})
	}),

	rule(deriving, "needForThrow", "A throw needs its point in position.", func(r *Rule) {
		order := When[*throwOrder](r)
		r.Then(func(f *Firing) { f.InsertLogical(&need{order.Get(f).move}) })
	}),

	rule(deriving, "needPartner", "A throw needs a coupled point's partner in position too.", func(r *Rule) {
		order := When(r, Test("is of a coupled point", func(o *throwOrder) bool { return o.Point.Node().Coupled != nil }))
		r.Then(func(f *Firing) {
			o := order.Get(f)
			partner := facts.Setting{Node: o.Point.Node(), Position: o.Position}.Partner()
			f.InsertLogical(&need{move{deskOf(f).of(partner.Node), partner.Position}})
		})
	}),

	rule(checking, "checkPositionWord", "A throw command must name one of the point's positions.", func(r *Rule) {
		command := When(r, asksThrow, Test("names no end position", func(q *request) bool { return !q.Position.IsEnd() }))
		point := When(r, addressedBy[facts.Moving](command))
		r.Then(func(f *Firing) {
			object(f, command.Get(f), nameOf(point.Get(f)), "no-such-position", positionChoice(point.Get(f).Node()))
		})
	}),

	rule(checking, "checkHindrance", "Whatever hinders the point or its partner is a finding.", func(r *Rule) {
		command := When(r, asksThrow)
		hindered := When(r, partOf[*hindrance](When(r, orderOf(command))))
		r.Then(func(f *Firing) {
			finding := hindered.Get(f).finding()
			finding.Ticket = command.Get(f).Ticket
			f.Insert(finding)
		})
	}),

	rule(checking, "checkNoFault", "No point is thrown while inputs may be missing.", func(r *Rule) {
		command := When(r, asksThrow)
		Exists(r, faultInForce)
		r.Then(func(f *Firing) { object(f, command.Get(f), self, inputFaultAlarm, "") })
	}),

	rule(checking, "checkNotClaimed", "A point is not thrown against a route, even one that it does not lie for yet.", func(r *Rule) {
		command := When(r, asksThrow)
		order := When(r, orderOf(command))
		held := When(r, Equal("is on the point", claimedElement, order, func(o *throwOrder) facts.Element { return o.Point }),
			Relate("holds it the other way", order, func(c *claim, o *throwOrder) bool { return c.Position == o.Position.Opposite() }))
		r.Then(func(f *Firing) { object(f, command.Get(f), command.Get(f).Subject, kindConflict, held.Get(f).String()) })
	}),

	rule(deciding, "acceptThrow", "A throw is accepted if the point and its partner are movable. It replaces earlier throws, and starts the time afresh.", func(r *Rule) {
		command := When(r, asksThrow)
		order := When(r, orderOf(command))
		Not(r, of[*facts.Finding](command))
		ForAllGroup(r, "every part is movable", func(each, must *Rule) {
			When(must, sameMove[*movable](When(each, partOf[*need](order))))
		})
		earlier := Collect(r, orderAccepted, Relate("is of the same points", order, func(other, o *throwOrder) bool { return o.onSamePoints(other.move) }))
		timedOut := Collect(r, partOf[*overdue](order))
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = accepted
			order.Modify(f).Accepted = true
			retractAll(f, earlier.Get(f))
			retractAll(f, timedOut.Get(f))
		})
	}),

	rule(progressing, "dropRefusedThrow", "A throw that was not accepted is dropped.", func(r *Rule) {
		order := When(r, Test("is not accepted", func(o *throwOrder) bool { return !o.Accepted }))
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	rule(progressing, "finishThrow", "A throw is over when its points have arrived.", func(r *Rule) {
		order := When(r, orderAccepted)
		NotGroup(r, "a point has yet to arrive", func(g *Rule) { When(g, outOfPosition(When(g, partOf[*need](order)))) })
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	rule(releasing, "dropHinderedThrow", "A throw that is hindered is over: it does not lie in wait.", func(r *Rule) {
		order := When(r, orderAccepted)
		Exists(r, partOf[*hindrance](order))
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	rule(progressing, "markThrowOverdue", "An overdue throw no longer stands in a route's way.", func(r *Rule) {
		order := When(r, orderAccepted, Test("is under way", func(o *throwOrder) bool { return !o.Overdue }))
		Exists(r, partOf[*overdue](order))
		r.Then(func(f *Firing) { order.Modify(f).Overdue = true })
	}),

	rule(progressing, "yieldThrowToRoute", "A route takes over from a throw of its point.", func(r *Rule) {
		r.Salience(early)
		command := When(r, confirmed(messages.Verb_VERB_ROUTE))
		token := When(r, of[*facts.Token](command), tokenPositions)
		order := When(r, Relate("is of the marked point", token, func(o *throwOrder, t *facts.Token) bool { return o.Point == t.Element }))
		timedOut := Collect(r, partOf[*overdue](order))
		r.Then(func(f *Firing) {
			order.Retract(f)
			retractAll(f, timedOut.Get(f))
		})
	}),
}

func retractAll[T any](f *Firing, all []*T) {
	for _, fact := range all {
		f.Retract(fact)
	}
}
