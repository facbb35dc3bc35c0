package equipment

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var (
	asksASD = Asks(messages.Verb_VERB_ASD)

	groups = []facts.Groups{facts.PositionGroup, facts.OccupancyGroup, facts.AspectGroup, facts.LampGroup}
)

func lacks(e facts.Element, n *Notification) bool {
	for _, group := range groups {
		if n.Groups&group != 0 && !e.Record().Has(group, n.States, n.Source) {
			return true
		}
	}
	return false
}

// sentences are what equipment has to say of itself.
func sentences(e facts.Element) []string {
	switch state := e.State(); e.Node().Kind {
	case facts.KindLevelCrossing:
		if e.Node().Equipment.Control == facts.Passive {
			return []string{"crossing has only signs"}
		}
		return []string{state.Road.Sentence()}
	case facts.KindLineBlock:
		return []string{state.Direction.Sentence(), "line is " + state.Occupancy.String()}
	case facts.KindKeyLock:
		return []string{state.Key.Sentence()}
	default:
		return []string{state.Aspect.Sentence(), state.Lamps.Sentence()}
	}
}

// tell defines a rule that adds to the status display of an element, for each fact that is about it.
func tell[T any](name, about string, element func(T) facts.Element, holds Cond[T], sentence func(T) string) Definition {
	return RuleIn(Checking, name, "The status display tells "+about+".", func(r *Rule) {
		command := When(r, asksASD)
		fact := When(r, Equal("is about the element", element, command, func(q *Request) facts.Element { return q.Element }), holds)
		r.Then(func(f *Firing) { Tell(f, command.Get(f), sentence(fact.Get(f))) })
	})
}

var isEquipment = Test("is equipment", func(e facts.Element) bool { return e.Node().Kind.IsEquipment() })

var statusRules = []Definition{
	RuleIn(Updating, "updateEquipment", "Equipment takes what is reported of it.", func(r *Rule) {
		n := When(r, Test("is about equipment, and up to date", func(n *Notification) bool {
			return n.Element != nil && n.Element.Node().Kind.IsEquipment() && !n.States.Stale
		}))
		element := When(r, ReportedOn[facts.Element](n), isEquipment, Relate("does not have it yet", n, lacks))
		r.Then(func(f *Firing) {
			record, report := element.Modify(f).Record(), n.Get(f)
			for _, group := range groups {
				if report.Groups&group != 0 {
					record.Take(group, report.States, report.Source)
				}
			}
		})
	}),

	RuleIn(Checking, "asdIndication", "The status display tells what a proceed aspect promises.", func(r *Rule) {
		r.Salience(Late)
		command := When(r, asksASD)
		signal := When(r, AddressedBy[facts.Announcing](command),
			Test("shows a colour or a speed", func(s facts.Announcing) bool { return s.Indication() != facts.Indication{} }))
		r.Then(func(f *Firing) { Tell(f, command.Get(f), "it shows "+signal.Get(f).Indication().String()) })
	}),

	RuleIn(Checking, "asdEquipment", "The status display tells the state of equipment.", func(r *Rule) {
		command := When(r, asksASD)
		element := When(r, AddressedBy[facts.Element](command), isEquipment)
		r.Then(func(f *Firing) { Tell(f, command.Get(f), sentences(element.Get(f))...) })
	}),

	tell("asdReliance", "each route that needs the equipment", reliedOn, And[*Reliance](),
		func(need *Reliance) string { return "needed for " + need.Route.Route.Name }),
	tell("asdDespatch", "that a train has not been reported back", despatchedOnto, stillOut,
		func(*Despatch) string { return notBack }),
	tell("asdProof", "that a key proves a hand point", provedPoint, And[*Proof](),
		func(p *Proof) string { return "proved by the key in " + NameOf(p.Lock) }),
}
