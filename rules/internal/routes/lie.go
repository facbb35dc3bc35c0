package routes

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// lie is what the track itself says of a route, whatever its state.
type lie struct {
	courses map[*facts.Node]Course         // of its sections
	overlap map[*facts.Node]facts.Position // of the overlap's points
	runsOut bool                           // its last section is followed by track that hides trains
}

func lieOf(p *Plant, route *facts.Route) lie {
	l := lie{courses: map[*facts.Node]Course{}, overlap: map[*facts.Node]facts.Position{}}
	trace(p, route.Start, route.Decisions, func(at facts.Place, _ facts.Passage) bool {
		for _, section := range at.Node.Sections {
			l.courses[section], l.runsOut = p.Courses[at], false
		}
		l.runsOut = l.runsOut || HidesTrains(at.Node) && route.Goal.Kind != facts.KindTrackEnd
		return at.Node != route.Goal || at.Port == facts.Back
	})
	if route.Overlap != nil {
		trace(p, route.Goal, route.Overlap.Decisions, func(at facts.Place, way facts.Passage) bool {
			l.overlap[at.Node] = way.Position
			return at.Node != route.Overlap.End
		})
	}
	return l
}

// trace visits the places behind a signal, by the decisions, for as long as visit says.
func trace(p *Plant, signal *facts.Node, decisions []facts.Setting, visit func(facts.Place, facts.Passage) bool) {
	at := signal.Beyond(facts.Back)
	for range fuel(p) {
		if at.Node == nil {
			return
		}
		ways := at.Node.Kind.Passages(at.Port)
		i := slices.IndexFunc(ways, func(way facts.Passage) bool {
			return len(ways) == 1 || way.Position == facts.Decision(decisions, at.Node)
		})
		if i < 0 || !visit(at, ways[i]) {
			return
		}
		at = at.Node.Beyond(ways[i].Out)
	}
}

func approachTo(p *Plant, route *facts.Route) facts.Element {
	if sections := route.Approach(); len(sections) > 0 {
		return p.Of(sections[0])
	}
	return nil
}

// approachMetres is how far approach locking looks back, unless the practice says otherwise.
const approachMetres = 1000

// lookBack lists the zones from which a train may have seen a route's signal. The nearest always count.
func lookBack(d *Desk, route *facts.Route) []*facts.Node {
	zones, custom := slices.Clone(route.Approach()), d.Customs.Signals[route.Start]
	if len(custom.ApproachSections) > 0 {
		return append(zones, custom.ApproachSections...)
	}
	seen := map[facts.Place]bool{}
	var back func(at facts.Place, metres float64)
	back = func(at facts.Place, metres float64) {
		if at.Node == nil || metres <= 0 || seen[at] {
			return
		}
		seen[at] = true
		node, state := at.Node, d.Of(at.Node).State()
		if node.Open {
			zones = append(zones, node) // a train may be on the line beyond, unseen
		}
		if node.Kind.IsSignal() && at.Port == facts.Back && state.Aspect == facts.Stop && !d.Customs.Signals[node].Permissive {
			return // it holds what is in front of it, or else the route in rear says so
		}
		for _, way := range node.Kind.Passages(at.Port) {
			if way.Position.IsEnd() && state.Position == way.Position.Opposite() {
				continue
			}
			zones = appendZones(d.Plant, zones, node)
			if length := lengthOf(node); length > 0 || len(node.Sections) == 0 || !node.Kind.IsTrack() {
				back(node.Beyond(way.Out), metres-length) // a track of unknown length is taken to be long enough
			}
		}
	}
	back(route.Start.Beyond(facts.Front), cmp.Or(custom.ApproachMetres, approachMetres))
	return zones
}

func lengthOf(node *facts.Node) float64 {
	if node.Length == 0 && len(node.Sections) == 1 {
		return node.Sections[0].Length
	}
	return node.Length
}

// appendZones leaves out what has never reported: it would hold every cancelled route of a station that is only partly recorded.
func appendZones(p *Plant, zones []*facts.Node, node *facts.Node) []*facts.Node {
	for _, zone := range ZonesOf(node) {
		if known := p.Of(zone).Record().Heard&facts.OccupancyGroup != 0; (known || HidesTrains(zone)) && !slices.Contains(zones, zone) {
			zones = append(zones, zone)
		}
	}
	return zones
}
