package advice

import (
	"fmt"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These limits keep a collision check within a step's firing limit.
const (
	maxTrains        = 2000
	maxFootholds     = 20_000 // of all trains together
	maxTrainSections = 100
)

// Train is where a train has been placed for the collision check. It does not follow the occupancies.
type Train = train

type train struct {
	Name      string
	Reverses  bool // it has no stated direction
	Footholds []foothold
}

func (t *Train) String() string { return "train " + t.Name }

// trainName is the name in a train command, whether or not the rest can be used.
type trainName struct {
	facts.Ticket
	Name string
}

// placement is a train command. One without footholds takes the train away.
type placement struct {
	facts.Ticket
	Train    Train
	Sections int // that the command names
}

var (
	places    = Test("names sections", func(p *placement) bool { return len(p.Train.Footholds) > 0 })
	takesAway = Test("names no section", func(p *placement) bool { return len(p.Train.Footholds) == 0 })
)

func placedBy(p Var[*placement]) Cond[*Train] {
	return Equal("has that name", func(t *Train) string { return t.Name }, p, func(p *placement) string { return p.Train.Name })
}

var placementRules = []Definition{
	RuleIn(Screening, "nameTrain", "The subject of a train command is its train.", func(r *Rule) {
		named := When[*trainName](r)
		command := When(r, Of[*Request](named))
		r.Then(func(f *Firing) {
			command.Modify(f).Subject = named.Get(f).Name
			named.Retract(f)
		})
	}),

	RuleIn(Checking, "checkRoomForTrain", "The number of trains, and the track that they cover, are limited.", func(r *Rule) {
		order := When(r, places)
		When(r, Of[*Request](order), Undecided)
		others := Collect(r, Relate("is another train", order, func(t *Train, p *placement) bool { return t.Name != p.Train.Name }))
		Where(r, others, Relate("leave no room", order, leaveNoRoom))
		r.Then(func(f *Firing) {
			p := order.Get(f)
			Object(f, p, p.Train.Name, kindTooMany, fmt.Sprintf(
				"the limit is %d trains of %d sections, on about %d elements in all", maxTrains, maxTrainSections, maxFootholds/2))
		})
	}),

	RuleIn(Checking, "checkTrainIsPlaced", "Only a train that was placed can be taken away.", func(r *Rule) {
		order := When(r, takesAway)
		When(r, Of[*Request](order), Undecided)
		Not(r, placedBy(order))
		r.Then(func(f *Firing) { Object(f, order.Get(f), order.Get(f).Train.Name, kindUnknown, "no such train") })
	}),

	RuleIn(Deciding, "liftTrain", "A train that is placed anew leaves where it stood.", func(r *Rule) {
		r.Salience(Early)
		order := When(r, places)
		When(r, Of[*Request](order), Undecided)
		Not(r, Of[*facts.Finding](order))
		standing := When(r, placedBy(order))
		r.Then(func(f *Firing) { standing.Retract(f) })
	}),

	RuleIn(Deciding, "placeTrain", "A train stands where the command says.", func(r *Rule) {
		order := When(r, places)
		command := When(r, Of[*Request](order), Undecided)
		Not(r, Of[*facts.Finding](order))
		r.Then(func(f *Firing) {
			placed := order.Get(f).Train
			f.Insert(&placed)
			command.Modify(f).Verdict = Accepted
		})
	}),

	RuleIn(Deciding, "takeTrainAway", "A train command without sections takes the train away.", func(r *Rule) {
		order := When(r, takesAway)
		command := When(r, Of[*Request](order), Undecided)
		standing := When(r, placedBy(order))
		r.Then(func(f *Firing) {
			standing.Retract(f)
			command.Modify(f).Verdict = Accepted
		})
	}),
}

func leaveNoRoom(others []*Train, p *placement) bool {
	footholds := len(p.Train.Footholds)
	for _, other := range others {
		footholds += len(other.Footholds)
	}
	return len(others) >= maxTrains || p.Sections > maxTrainSections || footholds > maxFootholds
}

func decodeTrain(d *Desk, q *Request, given *messages.Train, insert func(fact any)) *misfit {
	name := Clip(given.GetName())
	insert(&trainName{q.Ticket, name})
	switch {
	case name == "" || name != given.GetName():
		return &misfit{Subject: name, Kind: kindUnusable, State: "a train needs a short name"}
	case len(given.GetSections()) == 0 && given.GetTowards() != "":
		return &misfit{Subject: name, Kind: kindUnusable, State: "a train with a direction needs sections"}
	}
	under := map[*facts.Node]bool{}
	for _, section := range given.GetSections() {
		element := d.ByName[section]
		if element == nil {
			return unknownName(d.Plant, section)
		}
		if element.Node().Kind.Groups()&facts.InterdictionGroup == 0 {
			return &misfit{Subject: section, Kind: kindUnusable, State: "a train cannot stand on a " + element.Node().Kind.String()}
		}
		for _, zone := range zonesOf(element.Node()) {
			under[zone] = true
		}
	}
	stand := newStand(d.Station, under)
	if towards := given.GetTowards(); towards != "" {
		if d.ByName[towards] == nil {
			return unknownName(d.Plant, towards)
		}
		if !stand.face(piecesOf(d.Station, d.ByName[towards].Node())) {
			return &misfit{Subject: towards, Kind: kindUnusable, State: "it does not lie to one side of the train"}
		}
	}
	insert(&placement{q.Ticket, Train{Name: name, Reverses: given.GetTowards() == "", Footholds: stand.footholds()}, len(given.GetSections())})
	return nil
}
