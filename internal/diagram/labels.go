package diagram

import (
	"cmp"
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

// Magnifications are the sizes of the labels, against the natural one, for views from further and further away.
// Each has labels of its own: as many as there is room for, the most important first.
var Magnifications = []float64{1, 1.25, 1.6, 2, 2.5, 3.2, 4}

const (
	labelHeight  = 10
	labelGap     = 8  // from a rail to the near side of a label
	signalOffset = 14 // from a rail to the mast of its signal
	// mostGrown is how far symbols grow with their labels before they would cover the next track.
	mostGrown = 1.45
)

type label struct {
	text string
	box  box
}

// beside is the spot that lies ahead of a mark and to the right of it, as its trains see it.
func beside(m layout.Mark, ahead, right float64) facts.Spot {
	return facts.Spot{
		X: m.At.X + m.Heading.X*ahead - m.Heading.Y*right,
		Y: m.At.Y + m.Heading.Y*ahead + m.Heading.X*right,
	}
}

func isSignal(node *facts.Node) bool {
	return node.Kind.IsSignal() || node.Kind == facts.KindVirtualSignal || node.Kind == facts.KindDistantSignal
}

// lettering places the labels of one magnification.
type lettering struct {
	space
	size   float64
	frame  box      // that a far label must not leave
	labels []*label // by part
}

func (d *Diagram) letter(size float64) *lettering {
	l := &lettering{space: d.drawn(min(size, mostGrown)), size: size, frame: d.bounds, labels: make([]*label, len(d.Parts))}
	for _, i := range d.byImportance() {
		part := d.Parts[i]
		candidates := l.besideRail
		if part.Shape == Symbol {
			candidates = l.besideSymbol
		}
		// At the natural size a symbol has its name even where it is crowded.
		if best, free := l.leastCrowded(candidates(part)); free || size == 1 && part.Shape == Symbol {
			l.labels[i] = best
			l.take(box{best.box.left - 3*size, best.box.top - 1, best.box.right + 3*size, best.box.bottom + 1})
		}
	}
	return l
}

// byImportance lists the parts that bear a name. Signals go first: theirs is the one place that is kept for them.
func (d *Diagram) byImportance() []int {
	named := d.longestOfSections()
	for i, part := range d.Parts {
		if part.Shape == Symbol {
			named = append(named, i)
		}
	}
	importance := func(i int) int {
		switch part := d.Parts[i]; {
		case part.Shape != Symbol:
			return 0
		case part.Node.Kind == facts.KindMainSignal:
			return 4
		case isSignal(part.Node):
			return 3
		case part.Node.Kind != facts.KindTrackEnd:
			return 2
		}
		return 1
	}
	slices.SortStableFunc(named, func(a, b int) int { return cmp.Compare(importance(b), importance(a)) })
	return named
}

func (l *lettering) leastCrowded(candidates []label) (best *label, free bool) {
	least := math.Inf(1)
	for i := range candidates {
		crowding := l.crowding(candidates[i].box)
		if l.size > 1 && !l.frame.holds(candidates[i].box) {
			crowding++
		}
		if crowding < least {
			best, least = &candidates[i], crowding
		}
		if least == 0 {
			break
		}
	}
	return new(*best), least == 0
}

// longestOfSections picks the rail that bears the name of each section with no junction in it.
func (d *Diagram) longestOfSections() []int {
	named := map[*facts.Node]bool{} // by the label of a point or the like
	for _, part := range d.Parts {
		if part.Section != nil && !part.Node.Kind.IsTrack() {
			named[part.Section] = named[part.Section] || part.Port != 0 || part.Section.Name == part.Node.Name
		}
	}
	var longest []int
	places := map[*facts.Node]int{}
	for i, part := range d.Parts {
		if part.Section == nil || named[part.Section] || !part.Node.Kind.IsTrack() {
			continue
		}
		if place, seen := places[part.Section]; !seen {
			places[part.Section] = len(longest)
			longest = append(longest, i)
		} else if part.course.Length() > d.Parts[longest[place]].course.Length() {
			longest[place] = i
		}
	}
	return longest
}

func (l *lettering) width(name string) float64 { return layout.LabelWidth(name) * l.size }

// rise is from a rail to the middle of a label beside it.
func (l *lettering) rise() float64 { return labelGap + labelHeight*l.size/2 }

func (l *lettering) at(name string, x, y float64) label {
	return label{layout.Label(name), boxAround(facts.Spot{X: x, Y: y}, l.width(name), labelHeight*l.size)}
}

// from puts a label wholly to one side of a spot: to the right if side is positive.
func (l *lettering) from(name string, edge facts.Spot, side float64) label {
	return l.at(name, edge.X+math.Copysign(l.width(name)/2, side), edge.Y)
}

// besideSymbol lists the places for a symbol's name, the best first. From far away it must stay close, or it would seem to name another.
func (l *lettering) besideSymbol(part Part) []label {
	m := part.mark
	name, centre, half := m.Node.Name, m.At, l.width(m.Node.Name)/2
	var candidates []label
	rises, shifts := []float64{l.rise() + 4, l.rise() + 1, 2 * l.rise()}, []float64{0, 6, 12, 20, half + 8, half + 20}
	if l.size > 1 {
		rises, shifts = rises[:2], []float64{0, half / 2, half}
	}
	switch {
	case isSignal(m.Node):
		candidates = append(candidates, l.from(name, beside(m, -layout.SignalLength-1, max(signalOffset, l.rise())), -m.Heading.X))
		if centre = beside(m, -12, signalOffset); l.size > 1 {
			outside := beside(m, -8, signalOffset+l.rise()+4)
			return append(candidates, l.at(name, outside.X, outside.Y))
		}
	case m.Node.Kind == facts.KindLevelCrossing:
		rises[0] += 3
	case m.Node.Kind == facts.KindTrackEnd:
		candidates = append(candidates, l.from(name, beside(m, 12, 0), m.Heading.X))
	}
	for _, rise := range rises {
		for _, shift := range shifts {
			for _, offset := range []facts.Spot{{X: shift, Y: -rise}, {X: -shift, Y: -rise}, {X: shift, Y: rise}, {X: -shift, Y: rise}} {
				candidates = append(candidates, l.at(name, centre.X+offset.X, centre.Y+offset.Y))
			}
		}
		for _, side := range []float64{1, -1} {
			candidates = append(candidates, l.from(name, facts.Spot{X: centre.X + side*rise, Y: centre.Y}, side))
		}
	}
	return candidates
}

// besideRail lists the places for a section's name: along the longest segment of a rail, from its middle outwards,
// and below the rail only if there is no room above it.
func (l *lettering) besideRail(part Part) []label {
	segment := part.course[:2]
	for i := 2; i < len(part.course); i++ {
		if next := part.course[i-1 : i+1]; next.Length() > segment.Length() {
			segment = next
		}
	}
	var above, below []label
	name, length := part.Section.Name, segment.Length()
	for shift := 0.0; shift == 0 || shift <= min(length-l.width(name), 400)/2; shift += 4 * l.size {
		for _, along := range []float64{length/2 - shift, length/2 + shift} {
			spot, heading := segment.At(along)
			if math.Abs(heading.Y) < 0.1 {
				above, below = append(above, l.at(name, spot.X, spot.Y-l.rise())), append(below, l.at(name, spot.X, spot.Y+l.rise()))
				continue
			}
			for _, side := range []float64{1, -1} {
				above = append(above, l.from(name, facts.Spot{X: spot.X + side*l.rise(), Y: spot.Y}, side))
			}
		}
	}
	return append(above, below...)
}
