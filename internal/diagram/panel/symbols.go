package panel

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/rules"
)

func (p painter) symbol(node *facts.Node) classes {
	element := p.elements[node]
	if element == nil {
		return classes{"undefined"}
	}
	state := element.State
	var c classes
	switch {
	case node.Kind.IsEquipment() && node.Kind != facts.KindDistantSignal:
		c = equipment(node, state)
	case node.Kind.IsSignal(), node.Kind == facts.KindDistantSignal:
		// A lit aspect stays on show even if some other state is undefined: it is what a driver acts on.
		if state.Aspect == facts.Stop && inDoubt(element) {
			state.Aspect = facts.AspectUndefined
		}
		c = aspect(state)
		c.addIf(state.Lamps == facts.LampsDegraded || state.Lamps == facts.LampsFailed, "lamp-fault")
	case node.Kind.Moves() || node.Kind == facts.KindCrossing:
		c = pointwork(element)
	}
	c.addIf(element.Unjudged, "unjudged")
	c.addIf(element.Barred != "", "barred")
	c.addIf(state.SingleLock == facts.Locked, "single-lock")
	c.addIf(slices.ContainsFunc(element.Holds, func(h rules.Hold) bool { return h.Role == facts.RoleFlank }), "flank")
	c.addIf(p.consented[node.Name], "consent")
	c.addIf(p.alarmed[node.Name], "alarm")
	c.addIf(p.endangered[node.Name], "danger")
	return c
}

func pointwork(element *rules.ElementView) classes {
	state, moves := element.State, element.Node.Kind.Moves()
	switch {
	case state.Position == facts.InMotion || state.Position == facts.Trailed:
		return classes{state.Position.String()}
	case inDoubt(element):
		return classes{"undefined"}
	}
	var c classes
	c.addIf(element.Node.Kind == facts.KindDerailer && state.Position == facts.Right, "on")
	c.addIf(moves && (state.Interlock == facts.Interlocked || slices.ContainsFunc(element.Holds, func(h rules.Hold) bool { return h.Locked })), "interlocked")
	return c
}

func aspect(state facts.State) classes {
	c, shown := classes{state.Aspect.String()}, state.Indication
	if state.Aspect != facts.Proceed {
		return c
	}
	switch shown.Colour {
	case facts.Yellow:
		c[0] = "yellow"
	case facts.DoubleYellow:
		c[0] = "double-yellow"
	}
	c.addIf(0 < shown.Speed && shown.Speed <= facts.MaxSpeed, "speed-"+strconv.Itoa(int(shown.Speed)))
	return c
}

var (
	roadClasses = map[facts.Road]string{
		facts.RoadUndefined: "undefined", facts.RoadClosing: "lowering", facts.RoadOpening: "lowering",
		facts.RoadSecured: "secured", facts.RoadObstructed: "obstructed", facts.RoadFailed: "failed",
	}
	keyClasses       = map[facts.Key]string{facts.KeyUndefined: "undefined", facts.KeyHeld: "held", facts.KeyOut: "key-out"}
	directionClasses = map[facts.Direction]string{facts.Outgoing: "outgoing", facts.Incoming: "incoming", facts.NoDirection: "no-direction"}
)

func equipment(node *facts.Node, state facts.State) classes {
	switch {
	case node.Kind == facts.KindLevelCrossing && node.Equipment.Control == facts.Passive:
		return classes{"passive"}
	case node.Kind == facts.KindLevelCrossing:
		return strings.Fields(roadClasses[state.Road])
	case node.Kind == facts.KindKeyLock:
		return strings.Fields(keyClasses[state.Key])
	case state.Direction == facts.DirectionUndefined || state.Occupancy == facts.OccupancyUndefined:
		return classes{"undefined"}
	}
	c := classes{directionClasses[state.Direction]}
	c.addIf(state.Occupancy == facts.Occupied, "occupied")
	return c
}
