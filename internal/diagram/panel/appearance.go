package panel

import (
	"slices"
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
	// followed has the courses of the set routes that are not in the station's table.
	followed map[use][]int
	// unconsented holds the routes that the primary alone has set.
	unconsented map[*facts.Route]bool
	// flankSpace holds the sections that must stay free for a protection in force.
	flankSpace map[*facts.Node]bool
}

// Paint gives each part its classes.
func (p *Panel) Paint(view rules.View) []string {
	painter := painter{
		Panel: p, elements: make(map[*facts.Node]*rules.ElementView, len(view.Elements)),
		alarmed: map[string]bool{}, endangered: map[string]bool{}, consented: map[string]bool{},
		followed: map[use][]int{}, unconsented: map[*facts.Route]bool{}, flankSpace: map[*facts.Node]bool{},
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
		if p.routes[set.Route.Name] != set.Route {
			p.addCourses(painter.followed, set.Route)
		}
		painter.noteFlankSpace(set.Route)
		painter.unconsented[set.Route] = set.Holder == "primary"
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
	undefined := part.Node.Kind.IsTrack() && inDoubt(p.elements[part.Node])
	lost := p.elements[part.Node].Presumed
	if part.Section == nil {
		c = append(c, "undetected")
	} else {
		section := p.elements[part.Section].State
		lost = lost || p.elements[part.Section].Presumed
		c.addIf(p.elements[part.Section].Unjudged, "unjudged")
		blocked, occupied = blocked || section.Interdiction == facts.Blocked, section.Occupancy == facts.Occupied
		undefined = undefined || inDoubt(p.elements[part.Section])
	}
	c.addIf(lost, "lost")
	c.addIf(occupied && !lost, "occupied")
	c.addIf(undefined && !occupied && !lost, "undefined")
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

// inDoubt tells an element of which some state that counts is undefined.
func inDoubt(element *rules.ElementView) bool {
	state, groups := element.State, element.Node.Kind.Groups()&^element.Excused
	lacks := func(group facts.Groups, undefined bool) bool { return undefined && groups&group != 0 }
	return lacks(facts.OccupancyGroup, state.Occupancy == facts.OccupancyUndefined) ||
		lacks(facts.PositionGroup, state.Position == facts.PositionUndefined) ||
		lacks(facts.LampGroup, state.Lamps == facts.LampsUndefined) ||
		lacks(facts.SingleLockGroup, state.SingleLock == facts.SingleLockUndefined) ||
		lacks(facts.InterlockGroup, state.Interlock == facts.InterlockUndefined) ||
		lacks(facts.InterdictionGroup, state.Interdiction == facts.InterdictionUndefined) ||
		lacks(facts.UsageGroup, state.Usage == facts.UsageUndefined)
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
		held := use{hold.Route, hold.Role}
		switch {
		case !slices.Contains(p.courses[held], index) && !slices.Contains(p.followed[held], index):
		case part.Section != nil && !slices.ContainsFunc(p.elements[part.Section].Holds, sameUse): // released behind the train
		case hold.Role == facts.RoleOverlap:
			band = "overlap"
		case p.unconsented[hold.Route]:
			return "route unconsented"
		case hold.Locked:
			return "route"
		default:
			return "route reserved"
		}
	}
	return band
}
