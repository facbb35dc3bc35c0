package advice

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/logic/exclusion"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// exclude runs a signal's generated exclusion rules on the present state. It inserts an offer
// for each decision that remains, and an obstacle for each rule that struck one out.
func exclude(f *Firing, question *enquiry) {
	d, system := DeskOf(f), question.System
	state := exclusionState(d.Plant, question)
	chooser, err := exclusion.NewChooser(&system.System)
	var outcomes []exclusion.Outcome
	if err == nil {
		outcomes, err = chooser.Choose(state)
	}
	if err != nil {
		panic(err) // a fault inside the rules, which the adviser handles as any other
	}
	told := map[*exclusion.Attribute]bool{}
	for i, outcome := range outcomes {
		for _, reason := range outcome.StruckBy {
			attribute := reason.Rule.When[0][0].Attribute
			if sensor, ofPlant := system.Sensors[attribute]; ofPlant && !told[attribute] {
				told[attribute] = true
				f.Insert(obstacleOf(question, sensor, state[attribute], f.Rule()))
			}
		}
		if outcome.Permitted {
			f.Insert(&offer{Ticket: question.Ticket, Itinerary: system.Itineraries[i]})
		}
	}
}

func exclusionState(p *Plant, question *enquiry) exclusion.State {
	system := question.System
	// Of a train that runs through, the rules strike out the least.
	state := exclusion.State{system.Signal: system.Signal.Values[0], system.Call: exclusion.Through}
	if question.Call == messages.Call_CALL_STOPPING {
		state[system.Call] = exclusion.Stopping
	}
	isSet := map[*facts.Route]bool{}
	for _, route := range question.Set {
		isSet[route] = true
	}
	for attribute, sensor := range system.Sensors {
		if sensor.Topic == exclusion.RouteSet {
			state[attribute] = yesOrNo(isSet[sensor.Route], true)
		} else if value := sensed(sensor, p.Of(sensor.Node).State()); value != "" {
			state[attribute] = value
		}
	}
	return state
}

// sensed is an attribute's value, or empty if that is undefined.
func sensed(sensor exclusion.Sensor, state facts.State) string {
	switch {
	case sensor.Topic == exclusion.Occupied:
		return yesOrNo(state.Occupancy == facts.Occupied, state.Occupancy != facts.OccupancyUndefined)
	case sensor.Topic == exclusion.Blocked:
		return yesOrNo(state.Interdiction == facts.Blocked, state.Interdiction != facts.InterdictionUndefined)
	case state.SingleLock != facts.Locked || !sensor.Node.Kind.Moves():
		return yesOrNo(state.SingleLock == facts.Locked, state.SingleLock != facts.SingleLockUndefined)
	case state.Position.IsEnd():
		return state.Position.String()
	}
	return ""
}

func yesOrNo(holds, defined bool) string {
	switch {
	case !defined:
		return ""
	case holds:
		return exclusion.Yes
	}
	return exclusion.No
}

var obstacleKinds = map[exclusion.Topic]string{
	exclusion.RouteSet: KindConflict, exclusion.Occupied: KindNotFree, exclusion.Blocked: KindBlocked, exclusion.Locked: KindLocked,
}

func obstacleOf(question *enquiry, sensor exclusion.Sensor, value, rule string) *obstacle {
	kind := obstacleKinds[sensor.Topic]
	if value == "" {
		kind = KindUndefined
	}
	return &obstacle{facts.Finding{Ticket: question.Ticket, Subject: sensor.Name(), Kind: kind, Rule: rule}}
}
