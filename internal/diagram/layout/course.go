package layout

import (
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// Course is a line through spots.
type Course []facts.Spot

func distance(a, b facts.Spot) float64 { return math.Hypot(b.X-a.X, b.Y-a.Y) }

// Length is measured along the course.
func (c Course) Length() float64 {
	length := 0.0
	for i := 1; i < len(c); i++ {
		length += distance(c[i-1], c[i])
	}
	return length
}

// At gives the spot at a length from the start, and the unit vector of the course there.
func (c Course) At(along float64) (spot, heading facts.Spot) {
	spot, heading = c[0], facts.Spot{X: 1}
	along = max(along, 0)
	for i := 1; i < len(c); i++ {
		from, to := c[i-1], c[i]
		length := distance(from, to)
		if length == 0 {
			continue
		}
		spot, heading = to, facts.Spot{X: (to.X - from.X) / length, Y: (to.Y - from.Y) / length}
		if along <= length {
			return facts.Spot{X: from.X + heading.X*along, Y: from.Y + heading.Y*along}, heading
		}
		along -= length
	}
	return spot, heading
}

// Between cuts out the part between two lengths from the start.
func (c Course) Between(from, to float64) Course {
	first, _ := c.At(from)
	part := Course{first}
	along := 0.0
	for i := 1; i < len(c); i++ {
		if along += distance(c[i-1], c[i]); from < along && along < to {
			part = append(part, c[i])
		}
	}
	last, _ := c.At(to)
	return append(part, last)
}

func (c Course) reversed() Course {
	reversed := slices.Clone(c)
	slices.Reverse(reversed)
	return reversed
}

// nearest gives the length from the start at which the course comes closest to a spot.
func (c Course) nearest(spot facts.Spot) float64 {
	best, closest, start := 0.0, math.Inf(1), 0.0
	for i := 1; i < len(c); i++ {
		piece := c[i-1 : i+1]
		_, heading := piece.At(0)
		along := min(max((spot.X-piece[0].X)*heading.X+(spot.Y-piece[0].Y)*heading.Y, 0), piece.Length())
		if foot, _ := piece.At(along); distance(foot, spot) < closest {
			best, closest = start+along, distance(foot, spot)
		}
		start += piece.Length()
	}
	return best
}

// straightened drops the spots at which the course does not bend.
func (c Course) straightened() Course {
	var kept Course
	for _, spot := range slices.Compact(slices.Clone(c)) {
		if n := len(kept); n >= 2 {
			a, b := kept[n-2], kept[n-1]
			if distance(a, b)+distance(b, spot)-distance(a, spot) < 1e-4 {
				kept = kept[:n-1]
			}
		}
		kept = append(kept, spot)
	}
	return kept
}
