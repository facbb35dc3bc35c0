package primary

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// lookBack is how far in front of a signal a train may be relying on it, in metres.
const sighting = 1000 // metres

// approached tells that a train may be running towards a route's signal, directly or over the route in rear.
func (x *Interlocking) approached(r *route) bool {
	sections, open := x.lookBack(r.Row)
	if len(r.Approach()) == 0 || !x.Free(sections...) || open && r.seenClear {
		return true
	}
	return slices.ContainsFunc(x.routes, func(rear *route) bool {
		return rear.Goal == r.Start && rear.seenClear && rear.state != Arrived &&
			(!x.Free(rear.Sections[rear.released:]...) || rear.reached == 0 && !x.Free(x.Approach(rear.Row)...))
	})
}

// Approach lists the sections from which a train could reach a route's signal as the points lie, with no signal at stop between.
// A track of unknown length is taken to be long enough.
func (x *Interlocking) Approach(row *Row) []*facts.Node {
	sections, _ := x.lookBack(row)
	return sections
}

// lookBack also tells whether the detection ends too soon, so that a train may be on the open line.
func (x *Interlocking) lookBack(row *Row) (sections []*facts.Node, open bool) {
	sections = slices.Clone(row.Approach())
	at, metres := row.Start.Beyond(facts.Front), 0.0
	for range x.station.Elements {
		if at.Node == nil || metres >= sighting || at.Port == facts.Back && x.plant[at.Node].aspect == facts.Stop {
			break
		}
		open = at.Node.Open
		ways := at.Node.Kind.Passages(at.Port)
		i := slices.IndexFunc(ways, func(way facts.Passage) bool {
			return !way.Position.IsEnd() || way.Position != x.plant[at.Node].position.Opposite()
		})
		if i < 0 {
			break
		}
		sections = append(sections, at.Node.Sections...)
		length := at.Node.Length
		if length == 0 && len(at.Node.Sections) == 1 {
			length = at.Node.Sections[0].Length
		}
		if length == 0 && at.Node.Kind.IsTrack() && len(at.Node.Sections) > 0 {
			break
		}
		at, metres = at.Node.Beyond(ways[i].Out), metres+length
	}
	return sections, open
}
