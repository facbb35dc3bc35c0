package railml3

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// nominalLength is the scale for positions on a net element whose length is not given.
const nominalLength = 1000

// microElements lists the net elements that are single tracks.
func (r *reader) microElements() []*element {
	levels := map[*element]string{}
	for _, level := range r.all("level") {
		for _, resource := range level.All("networkResource") {
			if e := r.follow(resource); levels[e] != "micro" {
				levels[e] = level.Keyword("descriptionLevel")
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(r.all("netElement")), func(e *element) bool {
		return e.Find("elementPart") != nil || levels[e] == "meso" || levels[e] == "macro"
	})
}

func (r *reader) readEdges() error {
	netElements := r.microElements()
	if len(netElements) == 0 {
		return r.root.At().Errorf("no netElement at the micro level, so there are no tracks to read")
	}
	courses := r.courses()
	for _, e := range netElements {
		edge := &layout.Edge{Name: cmp.Or(nameOf(e), e.Attr("id")), ID: e.Attr("id"), At: e.At()}
		edge.Length, _ = xmltree.Number(e.Attr("length"))
		r.edges[e] = r.layout.AddEdge(edge)
	}
	for _, track := range r.all("track") {
		r.readTrack(track, courses)
	}
	for _, spot := range r.all("spotLocation") { // the only hint at a length that is not given
		e := r.byID[spot.Attr("netElementRef")]
		if edge := r.edges[e]; edge != nil && (edge.Length <= 0 || edge.Unmeasured) && r.mileageLength(e) == 0 {
			position, _ := xmltree.Number(spot.Attr("pos"))
			edge.Length, edge.Unmeasured = max(edge.Length, position, nominalLength), true
		}
	}
	for _, e := range netElements {
		edge := r.edges[e]
		if edge.Length <= 0 {
			edge.Length = r.mileageLength(e)
		}
		if edge.Length <= 0 {
			edge.Length, edge.Unmeasured = nominalLength, true
		}
		if edge.Unmeasured {
			r.draft.Skipped(draft.Warning, "lengths of net elements that have none", e.At())
		}
		edge.Draw(courses[e])
	}
	return nil
}

// readTrack passes a track's name to its net elements, and its length to those that have none.
func (r *reader) readTrack(track *element, courses map[*element][]facts.Spot) {
	left := 0.0
	for _, length := range track.All("length") {
		if kind := length.Keyword("type"); left == 0 && (kind == "physical" || kind == "") {
			left, _ = xmltree.Number(length.Attr("value"))
		}
	}
	var unknown []*element
	drawn := 0.0
	for _, part := range track.Child("linearLocation").All("associatedNetElement") {
		e := r.byID[part.Attr("netElementRef")]
		edge := r.edges[e]
		if edge == nil {
			continue
		}
		if nameOf(e) == "" && nameOf(track) != "" {
			edge.Name = nameOf(track)
		}
		if edge.Length <= 0 {
			unknown, drawn = append(unknown, e), drawn+max(layout.DrawnLength(courses[e]), 1)
		}
		left -= edge.Length
	}
	for _, e := range unknown {
		if left > 0 {
			r.edges[e].Length = left * max(layout.DrawnLength(courses[e]), 1) / drawn
		}
		if left > 0 && len(unknown) > 1 {
			r.draft.Guessed(draft.Info, "lengths of net elements, as shares of their track's", e.At())
		}
	}
}

// mileage is the linear coordinates of a net element's two ends, in one system; false if it has none.
func mileage(netElement *element, system string) (start, finish float64, ok bool) {
	var measures [2]float64
	var found [2]bool
	for _, intrinsic := range netElement.All("associatedPositioningSystem", "intrinsicCoordinate") {
		share, _ := xmltree.Number(intrinsic.Attr("intrinsicCoord"))
		for _, linear := range intrinsic.All("linearCoordinate") {
			if linear.Attr("positioningSystemRef") == system && (share == 0 || share == 1) {
				measures[int(share)], found[int(share)] = xmltree.Number(linear.Attr("measure"))
			}
		}
	}
	return measures[0], measures[1], found[0] && found[1] && measures[0] != measures[1]
}

// mileageLength is 0 if the mileage does not tell.
func (r *reader) mileageLength(netElement *element) float64 {
	system := netElement.Find("linearCoordinate").Attr("positioningSystemRef")
	start, finish, ok := mileage(netElement, system)
	if !ok {
		return 0
	}
	metres := map[string]float64{"km": 1000, "kilometres": 1000, "kilometers": 1000, "mi": 1609.344, "miles": 1609.344}
	return math.Abs(finish-start) * cmp.Or(metres[r.byID[system].Keyword("units")], 1)
}

// courses reads how net elements are drawn, from the schematic drawing that has the most of them.
func (r *reader) courses() map[*element][]facts.Spot {
	var best map[*element][]facts.Spot
	for _, drawing := range slices.Concat(r.all("visualization"), r.all("infrastructureVisualization")) {
		if strings.TrimSpace(r.byID[drawing.Attr("positioningSystemRef")].Attr("crsDefinition")) != "" {
			continue // a map
		}
		courses := map[*element][]facts.Spot{}
		for _, projection := range drawing.All("linearElementProjection") {
			drawn := r.byID[projection.Attr("refersToElement")]
			var spots []facts.Spot
			for _, coordinate := range projection.All("coordinate") {
				x, _ := xmltree.Number(coordinate.Attr("x"))
				y, _ := xmltree.Number(coordinate.Attr("y"))
				spots = append(spots, facts.Spot{X: x, Y: y})
			}
			if parts := drawn.All("linearLocation", "associatedNetElement"); drawn.Is("track") && len(parts) == 1 {
				if drawn = r.byID[parts[0].Attr("netElementRef")]; courses[drawn] != nil {
					continue
				}
				if parts[0].Keyword("keepsOrientation") == "false" {
					slices.Reverse(spots)
				}
			}
			if drawn.Is("netElement") {
				courses[drawn] = spots
			}
		}
		if len(courses) > len(best) {
			best = courses
		}
	}
	return best
}
