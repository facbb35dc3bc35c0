package layout

import (
	"math"
	"sort"

	"github.com/tappet-rail/tappet/facts"
)

// Mark is where a position of an edge is drawn.
type Mark struct {
	Position float64
	Spot     facts.Spot
}

// DrawnLength is the length of a line through spots.
func DrawnLength(spots []facts.Spot) float64 {
	length := 0.0
	for i := 1; i < len(spots); i++ {
		length += math.Hypot(spots[i].X-spots[i-1].X, spots[i].Y-spots[i-1].Y)
	}
	return length
}

// Draw spreads the edge's positions evenly along a line.
func (e *Edge) Draw(spots []facts.Spot) {
	total, along := DrawnLength(spots), 0.0
	if total == 0 {
		return
	}
	e.Course = nil
	for i, spot := range spots {
		along += DrawnLength(spots[max(i-1, 0) : i+1])
		e.Course = append(e.Course, Mark{e.Length * along / total, spot})
	}
}

// firstMarkAfter indexes Course; it is its length if there is no such mark.
func (e *Edge) firstMarkAfter(position float64) int {
	return sort.Search(len(e.Course), func(i int) bool { return e.Course[i].Position > position })
}

// spotAt is a drawing of one spot; nil if the edge is not drawn.
func (e *Edge) spotAt(position float64) []facts.Spot {
	if len(e.Course) < 2 {
		return nil
	}
	next := e.firstMarkAfter(position)
	from, to := e.Course[max(next-1, 0)], e.Course[min(next, len(e.Course)-1)]
	share := 0.0
	if to.Position > from.Position {
		share = (position - from.Position) / (to.Position - from.Position)
	}
	return []facts.Spot{{
		X: rounded(from.Spot.X + share*(to.Spot.X-from.Spot.X)),
		Y: rounded(from.Spot.Y + share*(to.Spot.Y-from.Spot.Y)),
	}}
}

func (e *Edge) courseOf(span Span) []facts.Spot {
	course := e.spotAt(span.From)
	if course == nil {
		return nil
	}
	for _, mark := range e.Course[e.firstMarkAfter(span.From+Tolerance):] {
		if mark.Position >= span.To-Tolerance {
			break
		}
		course = append(course, mark.Spot)
	}
	return append(course, e.spotAt(span.To)...)
}

// rounded keeps three decimals, so that saved stations show no arithmetic noise.
func rounded(value float64) float64 { return math.Round(value*1000)/1000 + 0 }
