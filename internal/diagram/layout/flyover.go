package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// flyoversOf finds where two courses cross with no junction. The steeper is taken to be the upper.
func flyoversOf(networks []*network) []Mark {
	var segments []Course // each from left to right
	for _, net := range networks {
		for _, c := range net.chains {
			for i := 1; i < len(c.course); i++ {
				segment := c.course[i-1 : i+1]
				if segment[0].X > segment[1].X {
					segment = segment.reversed()
				}
				segments = append(segments, segment)
			}
		}
	}
	slices.SortStableFunc(segments, func(a, b Course) int { return cmp.Compare(a[0].X, b[0].X) })
	var flyovers []Mark
	for i, a := range segments {
		for _, b := range segments[i+1:] {
			if b[0].X > a[1].X {
				break
			}
			if mark, crossed := intersect(a, b); crossed {
				flyovers = append(flyovers, mark)
			}
		}
	}
	return flyovers
}

func intersect(a, b Course) (Mark, bool) {
	cross := func(u, v facts.Spot) float64 { return u.X*v.Y - u.Y*v.X }
	_, headingA := a.At(0)
	_, headingB := b.At(0)
	sine := cross(headingA, headingB)
	if math.Abs(sine) < 1e-9 {
		return Mark{}, false
	}
	offset := facts.Spot{X: b[0].X - a[0].X, Y: b[0].Y - a[0].Y}
	alongA, alongB := cross(offset, headingB)/sine, cross(offset, headingA)/sine
	if min(alongA, alongB, a.Length()-alongA, b.Length()-alongB) < 1 {
		return Mark{}, false
	}
	at, _ := a.At(alongA)
	if math.Abs(headingB.Y) > math.Abs(headingA.Y) {
		return Mark{At: at, Heading: headingB}, true
	}
	return Mark{At: at, Heading: headingA}, true
}
