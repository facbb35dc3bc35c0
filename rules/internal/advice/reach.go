package advice

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// The reach of every train spreads from where it stands, one element in each wave,
// so that the first way to a place is a shortest one.
type (
	// spreading is a collision check at work.
	spreading struct {
		facts.Ticket
		Wave int
	}

	// advance is a train about to enter an element.
	advance struct {
		facts.Ticket
		Train *Train
		foothold
		Wave int
		From *reachable // nil where the train stands
	}

	// reachable says that a train can get to an element.
	reachable struct {
		advance
		State  facts.State // of the element, or what is proposed for it
		GoesOn bool
	}
)

// entrance is a place, for trains that can reverse or for those that cannot. From there, all of one sort can do the same.
type entrance struct {
	facts.Place
	Reverses bool
}

func (a *advance) entrance() entrance {
	return entrance{facts.Place{Node: a.Node, Port: a.In}, a.Train.Reverses}
}

func (a *advance) ways() []facts.Passage { return a.Node.Kind.Passages(a.In) }

func (a *advance) String() string {
	return a.Train.String() + " at " + a.Node.Name + "." + a.In.String()
}

// A wave is judged in this order, and spreads before the next is judged.
const (
	supposing = 4 - iota
	spreadingOn
	pruning
	admitting
	nextWave
)

var (
	goesOn   = Test("may go on", func(at *reachable) bool { return at.GoesOn })
	cameHere = Test("came from another element", func(at *reachable) bool { return at.From != nil })

	notHeld = Test("faces no signal that shows stop", func(at *reachable) bool {
		return at.In != facts.Front || at.State.Aspect != facts.Stop || at.State.Lamps == facts.LampsFailed
	})
	oneWay      = Test("has one way on", func(at *reachable) bool { return len(at.ways()) == 1 })
	twoWays     = Test("faces a point", func(at *reachable) bool { return len(at.ways()) > 1 })
	liesKnown   = Test("lies in an end position", func(at *reachable) bool { return at.State.Position.IsEnd() })
	liesUnknown = Test("lies in no end position", func(at *reachable) bool { return !at.State.Position.IsEnd() })
)

func inWave(search Var[*spreading]) Cond[*advance] {
	return Equal("is in this wave", func(a *advance) int { return a.Wave }, search, func(s *spreading) int { return s.Wave })
}

func bySameEntrance(next Var[*advance]) Cond[*reachable] {
	return And(cameHere, Equal("came in the same way", (*reachable).entrance, next, (*advance).entrance))
}

var reachRules = []Definition{
	RuleIn(Walking, "startReach", "In a collision check, every train sets out from all the track that it covers.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_COLLISIONS))
		Not(r, Of[*misfit](command))
		trains := Collect[*Train](r)
		r.Then(func(f *Firing) {
			ticket := command.Get(f).Ticket
			for _, t := range trains.Get(f) {
				for _, at := range t.Footholds {
					f.Insert(&advance{Ticket: ticket, Train: t, foothold: at})
				}
			}
			f.Insert(&spreading{Ticket: ticket})
		})
	}),

	RuleIn(Walking, "reachOnce", "A train is followed through each place only once, so a loop ends.", func(r *Rule) {
		r.Salience(pruning)
		next := When(r, inWave(When[*spreading](r)))
		Exists(r, And(cameHere, Equal("is that train's, by the same way", (*reachable).visit, next, (*advance).visit)))
		r.Then(func(f *Firing) { next.Retract(f) })
	}),

	// Beyond there all is unsafe already. This is why the cost does not grow with the number of trains.
	RuleIn(Walking, "reachElement", "A train reaches the element ahead of it, and is followed further unless two others have gone on from there.", func(r *Rule) {
		r.Salience(admitting)
		next := When(r, inWave(When[*spreading](r)))
		gone := Accumulate(r, Count[*reachable](), goesOn, bySameEntrance(next))
		r.Then(func(f *Firing) {
			a := next.Get(f)
			f.Insert(&reachable{advance: *a, State: DeskOf(f).Of(a.Node).State(), GoesOn: gone.Get(f) < 2})
			next.Retract(f)
		})
	}),

	RuleIn(Walking, "reachFurther", "When a wave is done, the next begins.", func(r *Rule) {
		r.Salience(nextWave)
		search := When[*spreading](r)
		Exists[*advance](r)
		r.Then(func(f *Firing) { search.Modify(f).Wave++ })
	}),

	RuleIn(Walking, "reachAcross", "Only a signal that faces it and shows stop holds a train. It runs through a point trailed the wrong way.", func(r *Rule) {
		r.Salience(spreadingOn)
		at := When(r, goesOn, oneWay, notHeld)
		r.Then(func(f *Firing) { leaveBy(f, at.Get(f), at.Get(f).ways()[0].Out) })
	}),

	RuleIn(Walking, "reachAsPointLies", "A train follows a point that it faces.", func(r *Rule) {
		r.Salience(spreadingOn)
		at := When(r, goesOn, twoWays, liesKnown)
		r.Then(func(f *Firing) { leaveBy(f, at.Get(f), at.Get(f).wayAsItLies().Out) })
	}),

	RuleIn(Walking, "reachEitherWay", "A point that is undefined, moving or trailed may lead either way.", func(r *Rule) {
		r.Salience(spreadingOn)
		at := When(r, goesOn, twoWays, liesUnknown)
		r.Then(func(f *Firing) {
			for _, way := range at.Get(f).ways() {
				leaveBy(f, at.Get(f), way.Out)
			}
		})
	}),

	RuleIn(Walking, "reachBack", "A train with no stated direction may reverse anywhere.", func(r *Rule) {
		r.Salience(spreadingOn)
		at := When(r, goesOn, cameHere, Test("may reverse", func(at *reachable) bool { return at.Train.Reverses }))
		r.Then(func(f *Firing) { leaveBy(f, at.Get(f), at.Get(f).In) })
	}),
}

// trainAt is one train at one place.
type trainAt struct {
	Train *Train
	foothold
}

func (a *advance) visit() trainAt { return trainAt{a.Train, a.foothold} }

func (at *reachable) wayAsItLies() facts.Passage {
	ways := at.ways()
	if ways[0].Position == at.State.Position {
		return ways[0]
	}
	return ways[1]
}

func leaveBy(f *Firing, at *reachable, out facts.Port) {
	if beyond := at.Node.Beyond(out); beyond.Node != nil {
		f.Insert(&advance{at.Ticket, at.Train, entering(beyond), at.Wave + 1, at})
	}
}
