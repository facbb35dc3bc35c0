package equipment

import (
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

const notBack = "the last train has not been reported back"

var (
	stillOut  = Test("has not been reported back", func(d *Despatch) bool { return !d.Back })
	notOnLine = Test("has not been reported on the line", func(d *Despatch) bool { return !d.OnLine })
	isExit    = Test("leads onto a line block", func(s *SetRoute) bool { return s.Route.Block != nil })
	outgoing  = Test("holds the direction", func(b facts.Directing) bool { return b.Direction() == facts.Outgoing })
)

func despatchedOnto(d *Despatch) facts.Element { return d.Block }
func despatchCommand(d *Despatch) facts.Ticket { return d.Command }
func routeCommand(s *SetRoute) facts.Ticket    { return s.Command }

func exitOf(d Var[*Despatch]) Cond[*SetRoute] {
	return Equal("is its route", routeCommand, d, despatchCommand)
}

// lineOf matches a despatch's block, if its line is in a state.
func lineOf(d Var[*Despatch], state facts.FreeOccupied) Cond[facts.Directing] {
	return And(Is[facts.Directing]("is the block", d, despatchedOnto), Test("has its line "+state.String(), func(b facts.Directing) bool { return b.Line() == state }))
}

func oppositeOf(b facts.Directing) *facts.Node { return b.Node().Equipment.Opposite }

var blockRules = []Definition{
	RuleIn(Deriving, "relyOnBlock", "An exit needs its line block until its train has arrived.", func(r *Rule) {
		route := When(r, isExit, Test("has not arrived", func(s *SetRoute) bool { return !s.Arrived() }))
		r.Then(func(f *Firing) { rely(f, route.Get(f), route.Get(f).Route.Block) })
	}),

	RuleIn(Deriving, "superviseOppositeEnd", "The other end of the line must not hold the direction too.", func(r *Rule) {
		need := When[*Reliance](r)
		block := When(r, Is[facts.Directing]("is that equipment", need, reliedOn))
		other := When(r, outgoing, Equal("is the other end", facts.Directing.Node, block, oppositeOf))
		r.Then(func(f *Firing) {
			f.InsertLogical(objection(f, need.Get(f).Route, other.Get(f), "opposing", "it holds the direction"))
		})
	}),

	RuleIn(Progressing, "despatchTrain", "A train that enters an exit is sent onto the line.", func(r *Rule) {
		route := When(r, isExit, Test("has a train in it", func(s *SetRoute) bool { return !s.Untouched() }))
		Not(r, Equal("is of the route", despatchCommand, route, routeCommand))
		r.Then(func(f *Firing) {
			f.Insert(&Despatch{Block: DeskOf(f).Of(route.Get(f).Route.Block), Command: route.Get(f).Command})
		})
	}),

	RuleIn(Progressing, "recallDespatch", "None was sent if the exit's first section has only flickered.", func(r *Rule) {
		r.Salience(Early)
		d := When(r, notOnLine)
		Exists(r, exitOf(d), Test("has no train in it", (*SetRoute).Untouched))
		r.Then(func(f *Firing) { d.Retract(f) })
	}),

	RuleIn(Progressing, "seeTrainOnLine", "The block takes the train when it reports its line occupied.", func(r *Rule) {
		d := When(r, notOnLine)
		When(r, lineOf(d, facts.Occupied))
		r.Then(func(f *Firing) { d.Modify(f).OnLine = true })
	}),

	RuleIn(Progressing, "reportBack", "The train is reported back when the line is free again.", func(r *Rule) {
		d := When(r, stillOut, Negate(notOnLine))
		When(r, lineOf(d, facts.Free))
		r.Then(func(f *Firing) { d.Modify(f).Back = true })
	}),

	RuleIn(Progressing, "forgetDespatch", "It is forgotten with its route.", func(r *Rule) {
		d := When(r, Negate(stillOut))
		Not(r, exitOf(d))
		r.Then(func(f *Firing) { d.Retract(f) })
	}),

	RuleIn(Deriving, "superviseDespatch", "No second train is sent, from either end, until the first is reported back.", func(r *Rule) {
		d := When(r, stillOut)
		need := When(r, Relate("is another route's, on that line", d, func(need *Reliance, d *Despatch) bool {
			return need.Route.Command != d.Command && onLineOf(need.Equipment.Node(), d)
		}))
		When(r, Is[facts.Directing]("is that equipment", need, reliedOn), Test("has its line free", func(b facts.Directing) bool { return b.Line() == facts.Free }))
		r.Then(func(f *Firing) {
			f.InsertLogical(objection(f, need.Get(f).Route, d.Get(f).Block, KindNotFree, notBack))
		})
	}),

	RuleIn(Checking, "checkDespatch", "Before a subsidiary signal, that is a finding.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_SUBSIDIARY), HasRoute)
		d := When(r, stillOut, Relate("is on the route's line", command, func(d *Despatch, q *Request) bool { return onLineOf(q.Route.Block, d) }))
		r.Then(func(f *Firing) { warn(f, command.Get(f), d.Get(f).Block, KindNotFree, notBack) })
	}),

	RuleIn(Checking, "checkBlockReset", "A reset of a line block names the train that the operator must have made sure of.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_RESET))
		d := When(r, OutOnLineOf(command))
		r.Then(func(f *Firing) { warn(f, command.Get(f), d.Get(f).Block, KindNotFree, notBack) })
	}),

	RuleIn(Progressing, "resetBlock", "A confirmed reset reports the train back.", func(r *Rule) {
		d := When(r, OutOnLineOf(When(r, Confirmed(messages.Verb_VERB_RESET))))
		r.Then(func(f *Firing) { d.Modify(f).OnLine, d.Get(f).Back = true, true })
	}),

	RuleIn(Deriving, "watchMissedTrain", "It is an alarm if the train has left its route behind, and the block still reports the line free.", func(r *Rule) {
		d := When(r, notOnLine)
		When(r, lineOf(d, facts.Free))
		Not(r, exitOf(d))
		r.Then(func(f *Firing) {
			While(f, NameOf(d.Get(f).Block), BlockMissedTrain, "a train was sent, and the line is still free")
		})
	}),

	RuleIn(Deriving, "watchBothEnds", "It is an alarm if both ends hold the direction.", func(r *Rule) {
		block := When(r, outgoing)
		other := When(r, outgoing, Equal("is the other end", facts.Directing.Node, block, oppositeOf),
			Relate("has the later name", block, func(other, b facts.Directing) bool { return NameOf(other) > NameOf(b) }))
		r.Then(func(f *Firing) {
			While(f, NameOf(block.Get(f)), BlockDirection, NameOf(other.Get(f))+" holds the direction too")
		})
	}),

	RuleIn(Watching, "watchTurnedLine", "The direction must not change while the line is occupied.", func(r *Rule) {
		n := When(r, Reports(facts.PositionGroup), Test("does not say that the line is free", func(n *Notification) bool { return n.States.Occupancy != facts.Free }))
		block := When(r, ReportedOn[facts.Directing](n), Relate("has its line occupied, and had another direction", n, func(b facts.Directing, n *Notification) bool {
			held := []facts.Direction{facts.Outgoing, facts.Incoming}
			return b.Line() == facts.Occupied && slices.Contains(held, b.Direction()) && n.States.Direction != facts.DirectionUndefined && n.States.Direction != b.Direction()
		}))
		r.Then(func(f *Firing) {
			f.Insert(Event(NameOf(block.Get(f)), BlockDirection, "it changed while the line was occupied"))
		})
	}),
}

func onLineOf(block *facts.Node, d *Despatch) bool {
	return block != nil && (block == d.Block.Node() || block == d.Block.Node().Equipment.Opposite)
}
