package equipment

import (
	"math"
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules are the same for every kind of equipment. A route relies on it, and it is in order or it is not.

// fault says what keeps equipment in some state from letting a train go. The kind is "" if nothing does.
func fault(node *facts.Node, s facts.State) (kind, state string) {
	switch block := node.Kind == facts.KindLineBlock; {
	case node.Kind == facts.KindLevelCrossing && s.Road != facts.RoadSecured:
		return "not-secured", s.Road.String()
	case node.Kind == facts.KindKeyLock && s.Key != facts.KeyHeld:
		return KeyNotHeld, s.Key.String()
	case block && s.Direction != facts.Outgoing && (!node.Equipment.OneWay || s.Direction == facts.Incoming):
		return "no-direction", s.Direction.Sentence()
	case block && s.Occupancy != facts.Free:
		return KindNotFree, "line is " + s.Occupancy.String()
	}
	return "", ""
}

var outOfOrder = Test("does not let a train go", func(e facts.Element) bool {
	kind, _ := fault(e.Node(), e.State())
	return kind != ""
})

// letsGo tells a report that equipment has given up what a train relies on. A crossing's failure has an alarm of its own.
func letsGo(e facts.Element, n *Notification) bool {
	was, now := e.State(), n.States
	return was.Road == facts.RoadSecured && (now.Road == facts.RoadOpen || now.Road == facts.RoadOpening || now.Road == facts.RoadClosing) ||
		was.Key == facts.KeyHeld && now.Key > facts.KeyHeld ||
		was.Direction == facts.Outgoing && now.Direction > facts.Outgoing
}

var alarmOf = map[facts.Kind]string{facts.KindLevelCrossing: CrossingUnsecured, facts.KindLineBlock: BlockDirection, facts.KindKeyLock: KeyNotHeld}

func reliedOn(need *Reliance) facts.Element { return need.Equipment }
func siteOf(s *Site) facts.Element          { return s.At }
func equipmentOf(s *Site) facts.Element     { return s.Equipment }
func causedBy(c *Cause) facts.Element       { return c.Element }

func siteFor(kind facts.Kind) Cond[*Site] {
	return Test("is of a "+kind.String(), func(s *Site) bool { return s.Equipment.Node().Kind == kind })
}

// reliance matches the needs of a piece of equipment.
func reliance[O facts.Element](equipment Var[O]) Cond[*Reliance] {
	return Refers("is on the equipment", reliedOn, equipment)
}

func reliant(need Var[*Reliance]) Cond[*SetRoute] {
	return Is[*SetRoute]("relies on it", need, func(need *Reliance) *SetRoute { return need.Route })
}

func rely(f *Firing, route *SetRoute, equipment ...*facts.Node) {
	for _, node := range equipment {
		f.InsertLogical(&Reliance{Route: route, Equipment: DeskOf(f).Of(node)})
	}
}

func objection(f *Firing, route *SetRoute, about facts.Element, kind, state string) *Objection {
	return &Objection{Route: route, Element: about, Step: math.MaxInt32, Kind: kind, State: state, Rule: f.Rule(), Before: math.MaxInt32}
}

// listedFor is all that a route's consent needs.
func listedFor(route *facts.Route) []*facts.Node {
	listed := slices.Concat(route.Secures(), route.KeyLocks)
	if route.Block != nil {
		listed = append(listed, route.Block)
	}
	return listed
}

// underWay asks for more than a consent, which may cross with the report of a crossing that opens after an earlier train.
var underWay = Test("has let a train go", func(s *SetRoute) bool { return s.Shown || s.OnSight || s.Entered })

var underRoute = Test("is that equipment was given up under a route", func(c *Cause) bool {
	return c.Event && c.Element != nil && c.Kind == alarmOf[c.Element.Node().Kind]
})

var relianceRules = []Definition{
	RuleIn(Deriving, "superviseEquipment", "A crossing must be secured, a key held, and a line free and given to this end.", func(r *Rule) {
		need := When[*Reliance](r)
		equipment := When(r, Is[facts.Element]("is that equipment", need, reliedOn), outOfOrder)
		r.Then(func(f *Firing) {
			e := equipment.Get(f)
			kind, state := fault(e.Node(), e.State())
			o := objection(f, need.Get(f).Route, e, kind, state)
			// What has never reported is unjudged.
			o.Tolerable = o.Route.Lenient && !InDoubt(e) && !knownAmiss(e)
			f.InsertLogical(o)
		})
	}),

	RuleIn(Checking, "checkEquipment", "Before a subsidiary signal, equipment that does not let a train go is a finding.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_SUBSIDIARY), HasRoute)
		equipment := When(r, isEquipment, outOfOrder,
			Relate("is needed for the route", command, func(e facts.Element, q *Request) bool { return slices.Contains(listedFor(q.Route), e.Node()) }))
		r.Then(func(f *Firing) {
			e := equipment.Get(f)
			kind, state := fault(e.Node(), e.State())
			warn(f, command.Get(f), e, kind, state)
		})
	}),

	RuleIn(Watching, "watchReliance", "Equipment must stay as it is for a route whose signal has cleared.", func(r *Rule) {
		n := When(r, Reports(facts.PositionGroup))
		equipment := When(r, ReportedOn[facts.Element](n), isEquipment, Relate("is reported to let go", n, letsGo))
		route := When(r, reliant(When(r, reliance(equipment))), underWay)
		r.Then(func(f *Firing) {
			e := equipment.Get(f)
			cause := Event(NameOf(e), alarmOf[e.Node().Kind], "it was given up while needed for "+route.Get(f).Route.Name)
			cause.Element = e
			f.Insert(cause)
		})
	}),

	RuleIn(Progressing, "endWithReliance", "That ends when no route needs it. If the alarm has not been raised, the train's report was only late.", func(r *Rule) {
		reason := When(r, underRoute)
		Not(r, Equal("is on that equipment", reliedOn, reason, causedBy))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Progressing, "endWhenInOrder", "It also ends when it has been told, and the equipment is in order again.", func(r *Rule) {
		reason := When(r, underRoute)
		Exists(r, Equal("is on its topic", func(a *Alarm) Topic { return a.Topic }, reason, func(c *Cause) Topic { return c.Topic }),
			Test("is raised", func(a *Alarm) bool { return a.Raised }))
		Not(r, Is[facts.Element]("is that equipment", reason, causedBy), isEquipment, outOfOrder)
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),
}

// knownAmiss tells whether what equipment has reported so far already keeps a train from going.
func knownAmiss(e facts.Element) bool {
	s := e.State()
	return s.Road != facts.RoadUndefined || s.Key != facts.KeyUndefined || s.Direction > facts.Outgoing || s.Occupancy == facts.Occupied
}

// warn makes a finding that the operator may take responsibility for.
func warn(f *Firing, command *Request, about facts.Element, kind, state string) {
	f.Insert(&facts.Finding{Ticket: command.Ticket, Step: math.MaxInt32, Subject: NameOf(about), Kind: kind, State: state, Rule: f.Rule(), Waivable: true})
}
