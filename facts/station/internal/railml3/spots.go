package railml3

import (
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// spot is a place on an edge.
type spot struct {
	edge      *layout.Edge
	position  float64
	direction string // normal, reverse, both or none
}

// spotsOf lists where an element stands, leaving out places that are on no track.
func (r *reader) spotsOf(e *element) []spot {
	var spots []spot
	for _, location := range e.All("spotLocation") {
		netElement := r.byID[location.Attr("netElementRef")]
		if edge := r.edges[netElement]; edge != nil {
			if position, ok := positionOf(location, netElement, edge); ok {
				spots = append(spots, spot{edge, position, location.Keyword("applicationDirection")})
			}
		}
	}
	return spots
}

func positionOf(location, netElement *element, edge *layout.Edge) (float64, bool) {
	position, hasPosition := xmltree.Number(location.Attr("pos"))
	hasPosition = hasPosition && edge.Holds(position)
	share, hasShare := xmltree.Number(location.Attr("intrinsicCoord"))
	switch {
	case hasPosition && (share == 0 || !edge.Unmeasured):
		return position, true
	case hasShare:
		return share * edge.Length, edge.Holds(share * edge.Length)
	}
	for _, linear := range location.All("linearCoordinate") {
		measure, hasMeasure := xmltree.Number(linear.Attr("measure"))
		if start, finish, ok := mileage(netElement, linear.Attr("positioningSystemRef")); ok && hasMeasure {
			position = (measure - start) / (finish - start) * edge.Length
			return position, edge.Holds(position)
		}
	}
	return 0, false
}
