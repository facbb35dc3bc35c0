package panel

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/rules"
)

// painter turns a view into the classes of diagram.css.
type painter struct {
	*Panel
	elements   map[*facts.Node]*rules.ElementView
	alarmed    map[string]bool
	endangered map[string]bool
	consented  map[string]bool
	// flankSpace holds the sections that must stay free for a protection in force.
	flankSpace map[*facts.Node]bool
}

// Paint gives each part its classes.
func (p *Panel) Paint(view rules.View) []string {
	painter := painter{
		Panel: p, elements: make(map[*facts.Node]*rules.ElementView, len(view.Elements)),
		alarmed: map[string]bool{}, endangered: map[string]bool{}, consented: map[string]bool{}, flankSpace: map[*facts.Node]bool{},
	}
	for i := range view.Elements {
		painter.elements[view.Elements[i].Node] = &view.Elements[i]
	}
	for _, alarm := range view.Alarms {
		name := alarm.GetElement()
		if route := p.routes[name]; route != nil && len(p.PartsNamed(name)) == 0 {
			name = route.Start.Name
		}
		painter.alarmed[name] = true
		painter.endangered[name] = painter.endangered[name] || plain.SeverityOf(alarm.GetKind()) == plain.Danger
	}
	for _, consent := range view.Consents {
		painter.consented[consent.GetElement()] = true
	}
	for _, set := range view.Routes {
		painter.noteFlankSpace(set.Route)
	}
	painted := make([]string, len(p.Parts))
	for i, part := range p.Parts {
		if part.Shape == diagram.Symbol {
			painted[i] = painter.symbol(part.Node).String()
		} else {
			painted[i] = painter.rail(i).String()
		}
	}
	return painted
}

type classes []string

func (c *classes) addIf(holds bool, class string) {
	if holds {
		*c = append(*c, class)
	}
}

func (c classes) String() string { return strings.Join(c, " ") }

func (p painter) noteFlankSpace(route *facts.Route) {
	protections := route.Flank
	if route.Overlap != nil {
		protections = slices.Concat(protections, route.Overlap.Flank)
	}
	for _, protection := range protections {
		holder := protection.By
		if protection.For != nil {
			holder = protection.For
		}
		if slices.ContainsFunc(p.elements[holder].Holds, func(h rules.Hold) bool { return h.Route == route }) {
			for _, section := range protection.Space {
				p.flankSpace[section] = true
			}
		}
	}
}

func (p painter) rail(index int) classes {
	part := p.Parts[index]
	element := p.elements[part.Node].State
	var c classes
	blocked, occupied := element.Interdiction == facts.Blocked, false
	// Undefined in any respect permits nothing, so such track must not look free.
	undefined := part.Node.Kind.IsTrack() && element.Interdiction == facts.InterdictionUndefined
	if part.Section == nil {
		c = append(c, "undetected")
	} else {
		section := p.elements[part.Section].State
		blocked, occupied = blocked || section.Interdiction == facts.Blocked, section.Occupancy == facts.Occupied
		undefined = undefined || section.Occupancy == facts.OccupancyUndefined ||
			section.Interdiction == facts.InterdictionUndefined || section.Usage == facts.UsageUndefined
	}
	c.addIf(occupied, "occupied")
	c.addIf(undefined && !occupied, "undefined")
	c.addIf(blocked, "blocked")
	c.addIf(!carries(part, element.Position), "open")
	c.addIf(part.Shape == diagram.Curve && carries(part, element.Position), "closed")
	c.addIf(marks(p.alarmed, part), "alarm")
	c.addIf(marks(p.endangered, part), "danger")
	if band := p.band(index); band != "" {
		c = append(c, band)
	}
	return c
}

// marks tells whether a rail is among some names. A name that a point shares with its section marks the point's symbol.
func marks(names map[string]bool, rail diagram.Part) bool {
	if rail.Node.Kind.IsTrack() && names[rail.Node.Name] {
		return true
	}
	return rail.Section != nil && rail.Section.Name != rail.Node.Name && names[rail.Section.Name]
}

// band is the strongest use that a route makes of a rail.
func (p painter) band(index int) string {
	part, band := p.Parts[index], ""
	if p.flankSpace[part.Section] {
		band = "flank"
	}
	for _, hold := range p.elements[part.Node].Holds {
		sameUse := func(h rules.Hold) bool { return h.Route == hold.Route && h.Role == hold.Role }
		switch {
		case !slices.Contains(p.courses[use{hold.Route, hold.Role}], index):
		case part.Section != nil && !slices.ContainsFunc(p.elements[part.Section].Holds, sameUse): // released behind the train
		case hold.Role == facts.RoleOverlap:
			band = "overlap"
		case hold.Locked:
			return "route"
		default:
			return "route reserved"
		}
	}
	return band
}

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
		if state.Aspect == facts.Stop && (state.Lamps == facts.LampsUndefined || state.SingleLock == facts.SingleLockUndefined) {
			state.Aspect = facts.AspectUndefined
		}
		c = aspect(state)
		c.addIf(state.Lamps == facts.LampsDegraded || state.Lamps == facts.LampsFailed, "lamp-fault")
	case node.Kind.Moves() || node.Kind == facts.KindCrossing:
		c = pointwork(element)
	}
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
	case moves && state.Position == facts.PositionUndefined, state.SingleLock == facts.SingleLockUndefined,
		state.Interlock == facts.InterlockUndefined, state.Interdiction == facts.InterdictionUndefined:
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
