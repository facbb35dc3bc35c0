// Package layout decides where a station's tracks lie on a schematic diagram.
//
// A station that brings coordinates keeps them. Any other is laid out from its
// port graph, in these steps, one file each:
//
//   - network: runs of track between junctions become chains;
//   - sweep: every chain is led from left to right, with U-turns where it loops;
//   - stack: tracks are ordered from top to bottom, with the fewest crossings;
//   - levels and columns: two small linear programs give the coordinates;
//   - furnish and equipment: sections, signals and the like are spread along their chains;
//   - rows: a long station is cut into rows.
//
// The file search tries variations of the first steps and keeps the tidiest.
// A user's hints are costs in every step.
// The same station always gives the same plan.
package layout

import (
	"github.com/tappet-rail/tappet/facts"
)

// Lengths are in pixels at the natural zoom.
const (
	levelHeight   = 12
	levelsPerLane = 4 // parallel tracks lie this many levels apart
	laneHeight    = levelHeight * levelsPerLane

	// SignalLength is the room that a signal's symbol takes along its track.
	SignalLength = 26
)

// Plan is the geometry of a diagram.
type Plan struct {
	Strokes []Stroke
	// Marks place every element that is no track.
	Marks []Mark
	// Joints are the borders between detection sections. They have no Node.
	Joints []Mark
	// Flyovers are where one track is drawn across another. They have no Node.
	Flyovers []Mark
	// Continuations join the rows of a station that is drawn in several.
	Continuations []Continuation
	// Unmet says which of the station's hints do not hold.
	Unmet []string
}

// Stroke is a piece of rail that is coloured as one.
type Stroke struct {
	Node    *facts.Node
	Section *facts.Node // nil without detection
	// Port tells the legs of a junction apart. Their courses begin at its centre.
	Port   facts.Port
	Course Course
}

// Mark is where a symbol stands.
type Mark struct {
	Node *facts.Node
	At   facts.Spot
	// Heading is a unit vector: the way of the trains that a signal faces or
	// that run into a track end, and otherwise along the track.
	Heading facts.Spot
}

// Of lays out a station.
func Of(station *facts.Station) *Plan {
	plan := &Plan{}
	networks := networksOf(station)
	hints := station.Hints
	if !hints.IgnoreDrawing && followDrawing(networks) {
		hints.Rows = max(hints.Rows, 1)
	} else {
		top := 0.0
		for _, net := range inWishedOrder(networks, hints) {
			arrange(net, hints)
			top = net.moveBelow(top) + 2*laneHeight
		}
	}
	for _, net := range networks {
		for _, c := range net.chains {
			plan.furnish(c)
		}
		for _, j := range net.junctions {
			if j.node != nil && len(j.node.Kind.Ports()) > 2 {
				plan.Marks = append(plan.Marks, Mark{Node: j.node, At: j.at, Heading: facts.Spot{X: 1}})
			}
		}
	}
	plan.markOtherEquipment(station)
	plan.Flyovers, plan.Unmet = flyoversOf(networks), plan.unmet(hints)
	return plan.inRows(hints.Rows)
}
