package diagram

import (
	"math"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

const (
	boxWidth, boxHeight = 24, 16 // of a key lock or a line block
	letterSize          = 18     // of a continuation
)

// floats tells the equipment that stands wherever there is room near its element.
func floats(node *facts.Node) bool {
	return node.Kind == facts.KindKeyLock || node.Kind == facts.KindLineBlock
}

// footprint is what a symbol covers beside its rail, when it is grown by a factor.
func footprint(m layout.Mark, grown float64) []box {
	switch kind := m.Node.Kind; {
	case isSignal(m.Node): // with its rings
		return []box{boxAround(beside(m, -8, signalOffset), max(20, 14*grown), 14*grown), boxAround(beside(m, -19, signalOffset), 10, 10)}
	case kind == facts.KindDerailer:
		return []box{boxAround(beside(m, 0, -7), 16, 13)}
	case kind == facts.KindTrackEnd:
		return []box{boxAround(m.At, 14, 18)}
	case kind == facts.KindLevelCrossing:
		return []box{boxAround(m.At, 22, 28)}
	case floats(m.Node):
		return []box{boxAround(m.At, boxWidth, boxHeight)}
	}
	return nil
}

// drawn is the space that rails and symbols take.
func (d *Diagram) drawn(grown float64) space {
	var taken space
	for _, part := range d.Parts {
		if part.Shape != Symbol {
			taken.takeCourse(part.course)
			continue
		}
		for _, b := range footprint(part.mark, grown) {
			taken.take(b)
		}
	}
	for _, c := range d.plan.Continuations {
		taken.take(boxAround(beside(c.Mark, letterSize, 0), letterSize*grown, letterSize*grown))
	}
	return taken
}

// addFloating moves each mark to the nearest place that has room for its symbol and its name.
func (d *Diagram) addFloating(marks []layout.Mark) {
	if len(marks) == 0 {
		return
	}
	taken := d.letter(1).space
	for _, mark := range marks {
		room := func(at facts.Spot) box {
			return boxAround(at, max(boxWidth, layout.LabelWidth(mark.Node.Name))+4, boxHeight+2*labelHeight+16)
		}
		best, least := mark.At, math.Inf(1)
		for _, y := range []float64{-30, 30, 0, -48, 48, -66, 66} {
			for _, x := range []float64{0, -20, 20, -40, 40, -60, 60, -90, 90} {
				at := facts.Spot{X: mark.At.X + x, Y: mark.At.Y + y}
				if cost := taken.crowding(room(at)) + 20*taken.crowding(boxAround(at, boxWidth+4, boxHeight+4)) + math.Hypot(x, y); cost < least {
					best, least = at, cost
				}
			}
		}
		taken.take(room(best))
		mark.Heading = facts.Spot{X: math.Copysign(1, mark.Heading.X)}
		if mark.Node.Kind == facts.KindKeyLock {
			mark.Heading.X = 1
		}
		if at := mark.Node.Equipment; len(at.On)+len(at.Proves) > 0 {
			d.tethers = append(d.tethers, layout.Course{mark.At, best})
		}
		mark.At = best
		d.Parts = append(d.Parts, Part{Shape: Symbol, Node: mark.Node, mark: mark})
	}
}
