package diagram

import (
	"math"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

const (
	labelHeight  = 11
	labelOffset  = 13 // from a rail to the middle of a label beside it
	signalOffset = 14 // from a rail to the mast of its signal
)

type label struct {
	text string
	box  box
	// anchor is the side that stays put if the text is narrower than was estimated.
	anchor string
}

// beside is the spot that lies ahead of a mark and to the right of it, as its trains see it.
func beside(m layout.Mark, ahead, right float64) facts.Spot {
	return facts.Spot{
		X: m.At.X + m.Heading.X*ahead - m.Heading.Y*right,
		Y: m.At.Y + m.Heading.Y*ahead + m.Heading.X*right,
	}
}

func isSignal(node *facts.Node) bool {
	return node.Kind.IsSignal() || node.Kind == facts.KindVirtualSignal
}

// placeLabels names every symbol, and each section that has room. It returns the bounds of all that is drawn.
func (d *Diagram) placeLabels() box {
	var taken space
	for _, part := range d.Parts {
		switch {
		case part.Shape != Symbol:
			taken.takeCourse(part.course)
		case isSignal(part.Node):
			taken.take(boxAround(beside(part.mark, -8, signalOffset), 20, 14)) // with its rings
			taken.take(boxAround(beside(part.mark, -19, signalOffset), 10, 10))
		case part.Node.Kind == facts.KindDerailer:
			taken.take(boxAround(beside(part.mark, 0, -7), 16, 13))
		case part.Node.Kind == facts.KindTrackEnd:
			taken.take(boxAround(part.mark.At, 14, 18))
		}
	}
	// Signals go first: theirs is the one place that is kept for them.
	for _, signals := range []bool{true, false} {
		for i := range d.Parts {
			if part := &d.Parts[i]; part.Shape == Symbol && isSignal(part.Node) == signals {
				part.label, _ = taken.leastCrowded(symbolLabels(part.mark))
				taken.take(part.label.box.grown(1))
			}
		}
	}
	for _, part := range d.longestOfSections() {
		if best, free := taken.leastCrowded(railLabels(part)); free {
			part.label = best
			taken.take(best.box.grown(1))
		}
	}
	return taken.bounds
}

func (s *space) leastCrowded(candidates []label) (best *label, free bool) {
	least := math.Inf(1)
	for i := range candidates {
		if crowding := s.crowding(candidates[i].box); crowding < least {
			best, least = &candidates[i], crowding
		}
		if least == 0 {
			break
		}
	}
	return best, least == 0
}

// longestOfSections picks the rail that bears the name of each section with no junction in it.
func (d *Diagram) longestOfSections() []*Part {
	named := map[*facts.Node]bool{} // by the label of a point or the like
	for _, part := range d.Parts {
		if part.Section != nil && !part.Node.Kind.IsTrack() {
			named[part.Section] = named[part.Section] || part.Port != 0 || part.Section.Name == part.Node.Name
		}
	}
	var longest []*Part
	places := map[*facts.Node]int{}
	for i := range d.Parts {
		part := &d.Parts[i]
		if part.Section == nil || named[part.Section] || !part.Node.Kind.IsTrack() {
			continue
		}
		if place, seen := places[part.Section]; !seen {
			places[part.Section] = len(longest)
			longest = append(longest, part)
		} else if part.course.Length() > longest[place].course.Length() {
			longest[place] = part
		}
	}
	return longest
}

func labelAt(name string, centre facts.Spot, anchor string) label {
	return label{layout.Label(name), boxAround(centre, layout.LabelWidth(name), labelHeight), anchor}
}

// labelFrom puts a label wholly to one side of a spot: to the right if side is positive.
func labelFrom(name string, edge facts.Spot, side float64) label {
	if side < 0 {
		return labelAt(name, facts.Spot{X: edge.X - layout.LabelWidth(name)/2, Y: edge.Y}, "end")
	}
	return labelAt(name, facts.Spot{X: edge.X + layout.LabelWidth(name)/2, Y: edge.Y}, "start")
}

// symbolLabels lists the places for a symbol's name, the best first.
func symbolLabels(m layout.Mark) []label {
	name, centre := m.Node.Name, m.At
	var candidates []label
	switch {
	case isSignal(m.Node):
		candidates = append(candidates, labelFrom(name, beside(m, -layout.SignalLength-1, signalOffset), -m.Heading.X))
		centre = beside(m, -12, signalOffset)
	case m.Node.Kind == facts.KindTrackEnd:
		candidates = append(candidates, labelFrom(name, beside(m, 12, 0), m.Heading.X))
	}
	for _, rise := range []float64{labelOffset + 2, 2 * labelOffset} {
		for _, shift := range []float64{0, 6, 12, 20, layout.LabelWidth(name)/2 + 8, layout.LabelWidth(name)/2 + 20} {
			for _, offset := range []facts.Spot{{X: shift, Y: -rise}, {X: -shift, Y: -rise}, {X: shift, Y: rise}, {X: -shift, Y: rise}} {
				candidates = append(candidates, labelAt(name, facts.Spot{X: centre.X + offset.X, Y: centre.Y + offset.Y}, "middle"))
			}
		}
		for _, side := range []float64{1, -1} {
			candidates = append(candidates, labelFrom(name, facts.Spot{X: centre.X + side*rise, Y: centre.Y}, side))
		}
	}
	return candidates
}

// railLabels lists the places for a section's name: along the longest segment of a rail, from its middle outwards.
func railLabels(part *Part) []label {
	segment := part.course[:2]
	for i := 2; i < len(part.course); i++ {
		if next := part.course[i-1 : i+1]; next.Length() > segment.Length() {
			segment = next
		}
	}
	var candidates []label
	name, length := part.Section.Name, segment.Length()
	for shift := 0.0; shift == 0 || shift <= min(length-layout.LabelWidth(name), 400)/2; shift += 4 {
		for _, along := range []float64{length/2 - shift, length/2 + shift} {
			spot, heading := segment.At(along)
			if math.Abs(heading.Y) < 0.1 {
				candidates = append(candidates, labelAt(name, facts.Spot{X: spot.X, Y: spot.Y - labelOffset}, "middle"))
				continue
			}
			for _, side := range []float64{1, -1} {
				candidates = append(candidates, labelFrom(name, facts.Spot{X: spot.X + side*labelOffset, Y: spot.Y}, side))
			}
		}
	}
	// Below the rail only if there is no room above it.
	spot, _ := segment.At(length / 2)
	return append(candidates, labelAt(name, facts.Spot{X: spot.X, Y: spot.Y + labelOffset}, "middle"))
}
