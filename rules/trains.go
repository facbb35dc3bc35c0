package rules

import (
	"fmt"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// These limits keep a collision check within a step's firing limit.
const (
	maxTrains        = 2000
	maxFootholds     = 20_000 // of all trains together
	maxTrainSections = 100
)

// train is where a train has been placed for the collision check. It does not follow the occupancies.
type train struct {
	Name      string
	Reverses  bool // it has no stated direction
	Footholds []foothold
}

func (t *train) String() string { return "train " + t.Name }

// trainName is the name in a train command, whether or not the rest can be used.
type trainName struct {
	facts.Ticket
	Name string
}

// placement is a train command. One without footholds takes the train away.
type placement struct {
	facts.Ticket
	Train    train
	Sections int // that the command names
}

var (
	places    = Test("names sections", func(p *placement) bool { return len(p.Train.Footholds) > 0 })
	takesAway = Test("names no section", func(p *placement) bool { return len(p.Train.Footholds) == 0 })
)

func placedBy(p Var[*placement]) Cond[*train] {
	return Equal("has that name", func(t *train) string { return t.Name }, p, func(p *placement) string { return p.Train.Name })
}

var placementRules = []Definition{
	rule(screening, "nameTrain", "The subject of a train command is its train.", func(r *Rule) {
		named := When[*trainName](r)
		command := When(r, of[*request](named))
		r.Then(func(f *Firing) {
			command.Modify(f).Subject = named.Get(f).Name
			named.Retract(f)
		})
	}),

	rule(checking, "checkRoomForTrain", "The number of trains, and the track that they cover, are limited.", func(r *Rule) {
		order := When(r, places)
		When(r, of[*request](order), undecided)
		others := Collect(r, Relate("is another train", order, func(t *train, p *placement) bool { return t.Name != p.Train.Name }))
		Where(r, others, Relate("leave no room", order, leaveNoRoom))
		r.Then(func(f *Firing) {
			p := order.Get(f)
			object(f, p, p.Train.Name, kindTooMany, fmt.Sprintf(
				"the limit is %d trains of %d sections, on about %d elements in all", maxTrains, maxTrainSections, maxFootholds/2))
		})
	}),

	rule(checking, "checkTrainIsPlaced", "Only a train that was placed can be taken away.", func(r *Rule) {
		order := When(r, takesAway)
		When(r, of[*request](order), undecided)
		Not(r, placedBy(order))
		r.Then(func(f *Firing) { object(f, order.Get(f), order.Get(f).Train.Name, kindUnknown, "no such train") })
	}),

	rule(deciding, "liftTrain", "A train that is placed anew leaves where it stood.", func(r *Rule) {
		r.Salience(early)
		order := When(r, places)
		When(r, of[*request](order), undecided)
		Not(r, of[*facts.Finding](order))
		standing := When(r, placedBy(order))
		r.Then(func(f *Firing) { standing.Retract(f) })
	}),

	rule(deciding, "placeTrain", "A train stands where the command says.", func(r *Rule) {
		order := When(r, places)
		command := When(r, of[*request](order), undecided)
		Not(r, of[*facts.Finding](order))
		r.Then(func(f *Firing) {
			placed := order.Get(f).Train
			f.Insert(&placed)
			command.Modify(f).Verdict = accepted
		})
	}),

	rule(deciding, "takeTrainAway", "A train command without sections takes the train away.", func(r *Rule) {
		order := When(r, takesAway)
		command := When(r, of[*request](order), undecided)
		standing := When(r, placedBy(order))
		r.Then(func(f *Firing) {
			standing.Retract(f)
			command.Modify(f).Verdict = accepted
		})
	}),
}

func leaveNoRoom(others []*train, p *placement) bool {
	footholds := len(p.Train.Footholds)
	for _, other := range others {
		footholds += len(other.Footholds)
	}
	return len(others) >= maxTrains || p.Sections > maxTrainSections || footholds > maxFootholds
}

func (d *desk) decodeTrain(q *request, given *messages.Train, insert func(fact any)) *misfit {
	name := clip(given.GetName())
	insert(&trainName{q.Ticket, name})
	switch {
	case name == "" || name != given.GetName():
		return &misfit{Subject: name, Kind: kindUnusable, State: "a train needs a short name"}
	case len(given.GetSections()) == 0 && given.GetTowards() != "":
		return &misfit{Subject: name, Kind: kindUnusable, State: "a train with a direction needs sections"}
	}
	under := map[*facts.Node]bool{}
	for _, section := range given.GetSections() {
		element := d.byName[section]
		if element == nil {
			return d.unknownName(section)
		}
		if element.Node().Kind.Groups()&facts.InterdictionGroup == 0 {
			return &misfit{Subject: section, Kind: kindUnusable, State: "a train cannot stand on a " + element.Node().Kind.String()}
		}
		for _, zone := range zonesOf(element.Node()) {
			under[zone] = true
		}
	}
	stand := newStand(d.station, under)
	if towards := given.GetTowards(); towards != "" {
		if d.byName[towards] == nil {
			return d.unknownName(towards)
		}
		if !stand.face(piecesOf(d.station, d.byName[towards].Node())) {
			return &misfit{Subject: towards, Kind: kindUnusable, State: "it does not lie to one side of the train"}
		}
	}
	insert(&placement{q.Ticket, train{Name: name, Reverses: given.GetTowards() == "", Footholds: stand.footholds()}, len(given.GetSections())})
	return nil
}
