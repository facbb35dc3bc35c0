package railml3

import (
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// readJunctionSpots serves a file that draws no track, but says where its points, crossings and ends are.
// It takes the schematic drawing that places the most of them.
func (r *reader) readJunctionSpots() {
	if slices.ContainsFunc(r.draft.Station.Elements, func(node *facts.Node) bool { return node.Drawing != nil }) {
		return
	}
	var best map[*facts.Node]facts.Spot
	for _, drawing := range slices.Concat(r.all("visualization"), r.all("infrastructureVisualization")) {
		if strings.TrimSpace(r.byID[drawing.Attr("positioningSystemRef")].Attr("crsDefinition")) != "" {
			continue // a map
		}
		spots := map[*facts.Node]facts.Spot{}
		for _, projection := range drawing.All("spotElementProjection") {
			node := r.nodes[r.byID[projection.Attr("refersToElement")]]
			x, hasX := xmltree.Number(projection.Child("coordinate").Attr("x"))
			y, hasY := xmltree.Number(projection.Child("coordinate").Attr("y"))
			if node != nil && hasX && hasY && len(node.Kind.Ports()) != 2 && !node.Kind.IsEquipment() && node.Kind != facts.KindSection {
				spots[node] = facts.Spot{X: x, Y: y}
			}
		}
		if len(spots) > len(best) {
			best = spots
		}
	}
	for node, spot := range best {
		node.Drawing = []facts.Spot{spot}
	}
}
