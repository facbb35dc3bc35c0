package vehicles

import (
	"cmp"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var (
	asksReset = Asks(messages.Verb_VERB_RESET)
	notSeen   = Test("is not seen", func(v *Vehicle) bool { return v.Is != Seen })
)

func markedZone(t *facts.Token) facts.Element { return t.Element }

// presumedBy matches the vehicles that a reset is about.
func presumedBy(r *Rule, command Var[*Request]) Var[*Vehicle] {
	return When(r, VehicleIn("is in the marked zone", When(r, Of[*facts.Token](command)), markedZone), notSeen)
}

var resetRules = []Definition{
	RuleIn(Walking, "markZones", "A reset, like a status display, is about an element's sections, or about a plain track.", func(r *Rule) {
		command := When(r, asksReset)
		element := When(r, AddressedBy[facts.Element](command))
		r.Then(func(f *Firing) { MarkAll(f, command.Get(f), ZonesOf(element.Get(f).Node())) })
	}),

	RuleIn(Checking, "checkLostVehicle", "A reset names each vehicle that the operator must have looked for.", func(r *Rule) {
		command := When(r, asksReset)
		v := presumedBy(r, command)
		r.Then(func(f *Firing) {
			zone := v.Get(f).Zone
			f.Insert(&facts.Finding{Ticket: command.Get(f).Ticket, Subject: NameOf(zone), Kind: KindNotFree, State: WhyOccupied(zone), Rule: f.Rule(), Waivable: true})
		})
	}),

	RuleIn(Checking, "checkResettable", "Only a place where a vehicle is lost or hidden can be reset, or a line block that waits for a train.", func(r *Rule) {
		command := When(r, asksReset, Test("names a known element", func(q *Request) bool { return q.Element != nil }))
		NotGroup(r, "it has such a vehicle", func(g *Rule) { presumedBy(g, command) })
		Not(r, OutOnLineOf(command))
		r.Then(func(f *Firing) { Object(f, command.Get(f), command.Get(f).Subject, "nothing-to-reset", "") })
	}),

	RuleIn(Deciding, "offerReset", "A reset waits for the operator.", func(r *Rule) {
		command := When(r, asksReset)
		Exists(r, Of[*facts.Finding](command))
		Not(r, Of[*facts.Finding](command), Barring)
		r.Then(func(f *Firing) { AwaitConfirmation(f, command.Modify(f)) })
	}),

	RuleIn(Progressing, "resetZone", "A confirmed reset takes the vehicle off the record.", func(r *Rule) {
		v := presumedBy(r, When(r, Confirmed(messages.Verb_VERB_RESET)))
		r.Then(func(f *Firing) { remove(f, v.Get(f)) })
	}),

	RuleIn(Checking, "asdVehicle", "The status display tells where a vehicle is lost or hidden.", func(r *Rule) {
		r.Salience(Late)
		command := When(r, Asks(messages.Verb_VERB_ASD))
		v := presumedBy(r, command)
		When(r, Is[facts.Running]("is its zone", v, ZoneOf), Test("counts as occupied", func(e facts.Running) bool { return e.Record().Presumed }))
		r.Then(func(f *Firing) { Tell(f, command.Get(f), whereabouts(v.Get(f))) })
	}),
}

func whereabouts(v *Vehicle) string {
	from := ""
	if v.Way != nil {
		from = " from " + NameOf(v.Way.From)
	}
	what := map[Whereabouts]string{Hidden: "has entered it undetected", Lost: "is lost there"}[v.Is]
	return NameOf(v.Zone) + " has a vehicle" + from + " that " + cmp.Or(what, "may still be there")
}
