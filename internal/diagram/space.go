package diagram

import (
	"math"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

type box struct{ left, top, right, bottom float64 }

func boxAround(centre facts.Spot, width, height float64) box {
	return box{centre.X - width/2, centre.Y - height/2, centre.X + width/2, centre.Y + height/2}
}

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }

func (b box) grown(by float64) box { return box{b.left - by, b.top - by, b.right + by, b.bottom + by} }

func (b box) union(o box) box {
	return box{min(b.left, o.left), min(b.top, o.top), max(b.right, o.right), max(b.bottom, o.bottom)}
}

func (b box) holds(o box) bool { return b.union(o) == b }

func (b box) overlap(o box) float64 {
	return max(min(b.right, o.right)-max(b.left, o.left), 0) * max(min(b.bottom, o.bottom)-max(b.top, o.top), 0)
}

// space knows what has been drawn where.
type space struct {
	columns map[int][]box
	bounds  box
}

const (
	columnWidth = 64
	railWidth   = 10 // with the band of a route
)

func columnsOf(b box) (first, last int) {
	return int(math.Floor(b.left / columnWidth)), int(math.Floor(b.right / columnWidth))
}

func (s *space) take(b box) {
	if s.columns == nil {
		s.columns, s.bounds = map[int][]box{}, b
	}
	s.bounds = s.bounds.union(b)
	first, last := columnsOf(b)
	for column := first; column <= last; column++ {
		s.columns[column] = append(s.columns[column], b)
	}
}

// takeCourse covers a level segment with one box, and a sloping one with a row of small ones.
func (s *space) takeCourse(course layout.Course) {
	for i := 1; i < len(course); i++ {
		segment := course[i-1 : i+1]
		if segment[0].Y == segment[1].Y {
			s.take(boxAround(segment[0], 0, railWidth).union(boxAround(segment[1], 0, railWidth)))
			continue
		}
		for along := 0.0; along <= segment.Length(); along += railWidth / 2 {
			spot, _ := segment.At(along)
			s.take(boxAround(spot, railWidth*0.7, railWidth*0.7))
		}
	}
}

// crowding is 0 where a box would touch nothing, and grows with the area that it would cover.
func (s *space) crowding(b box) float64 {
	area := 0.0
	first, last := columnsOf(b)
	for column := first; column <= last; column++ {
		for _, taken := range s.columns[column] {
			area += b.overlap(taken)
		}
	}
	return area
}
