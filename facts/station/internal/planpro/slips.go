package planpro

import (
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
)

// slipUnit is a W_Kr_Anlage with blades at several junctions.
type slipUnit struct {
	unit      *object
	junctions []*junction
}

func (r *reader) slipUnits(t *topology) []*slipUnit {
	var units []*slipUnit
	byUnit := map[*object]*slipUnit{}
	for _, j := range t.junctions {
		if unit := r.unitOf(j.element); unit != nil && len(j.arms) == 3 {
			if byUnit[unit] == nil {
				byUnit[unit] = &slipUnit{unit: unit}
				units = append(units, byUnit[unit])
			}
			byUnit[unit].junctions = append(byUnit[unit].junctions, j)
		}
	}
	return slices.DeleteFunc(units, func(u *slipUnit) bool { return len(u.junctions) < 2 })
}

// readDoubleSlip makes two points, tip to tip, of four junctions with two drives.
// The blades at one end choose the track at the other, so each drive becomes the
// point whose legs are the tracks at the far end. Left and right stay as planned.
// Any other unit is left to be read as single points.
func (r *reader) readDoubleSlip(t *topology, slip *slipUnit) {
	if len(slip.junctions) != 4 {
		return
	}
	legsOf := func(j *junction) [2]*junction {
		if !slices.Contains(slip.junctions, j) {
			return [2]*junction{}
		}
		return [2]*junction{t.beyond(j.arm(facts.LeftLeg)), t.beyond(j.arm(facts.RightLeg))}
	}
	far := legsOf(slip.junctions[0])
	if !slices.Contains(slip.junctions, far[0]) || !slices.Contains(slip.junctions, far[1]) {
		return
	}
	near := legsOf(far[0])
	for _, end := range [][2][2]*junction{{near, far}, {far, near}} {
		own, other := end[0], end[1]
		if own[0] == own[1] || own[0].element != own[1].element || own[0].element == other[0].element ||
			legsOf(own[0]) != other || legsOf(own[1]) != other || r.unitOf(own[0].element) != slip.unit {
			return
		}
	}

	points := []*facts.Node{r.addPoint(near[0]), r.addPoint(far[0])}
	r.layout.Connect(layout.Port(points[0], facts.Tip), layout.Port(points[1], facts.Tip))
	for i, legs := range [][2]*junction{far, near} {
		for k, port := range []facts.Port{facts.LeftLeg, facts.RightLeg} {
			legs[k].point = points[i]
			for _, a := range legs[k].arms {
				if a.port == facts.Tip {
					r.layout.Connect(r.terminal(a), layout.Port(points[i], port))
				} else {
					r.insideOf[a.edge] = points
					points[i].Length = max(points[i].Length, r.edges[a.edge].Length/2)
				}
			}
		}
	}
}

// readSingleSlip adds the crossing that a plan leaves implied: the two points of
// a single slip are joined by its curve, and their other legs cross.
func (r *reader) readSingleSlip(t *topology, slip *slipUnit) {
	// The kinds of slip all end in KW. If the plan gives none, the shape decides.
	if art := keyword(slip.unit, "W_Kr_Art"); len(slip.junctions) != 2 || !strings.HasSuffix(art, "kw") && art != "" && art != "sonstige" {
		return
	}
	var straight []arm
	var curve *layout.Edge
	for i, j := range slip.junctions {
		for _, a := range j.arms {
			switch {
			case a.port == facts.Tip:
			case t.beyond(a) == slip.junctions[1-i]:
				curve = r.edges[a.edge]
			default:
				straight = append(straight, a)
			}
		}
	}
	if len(straight) != 2 || curve == nil {
		return
	}
	first, second := slip.junctions[0], slip.junctions[1]
	name := commonName(first.point.Name, second.point.Name) + "/crossing"
	crossing := r.layout.Add(facts.KindCrossing, name, idOf(slip.unit), slip.unit.At())
	for i, ports := range [][2]facts.Port{{facts.NorthWest, facts.SouthEast}, {facts.NorthEast, facts.SouthWest}} {
		edge := r.edges[straight[i].edge]
		if along := min(curve.Length, edge.Length) / 2; straight[i].side == layout.Start {
			edge.Put(along, crossing, ports[0], ports[1])
		} else {
			edge.Put(edge.Length-along, crossing, ports[1], ports[0])
		}
	}
	r.slipCrossings[slip.unit] = crossing
}
