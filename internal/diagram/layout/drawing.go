package layout

import (
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// mostMagnified bounds the scale by the whole: the diagram is at most this many times as long as its slots need.
const mostMagnified = 4

// followDrawing takes the courses from the station's own coordinates, scaled
// to make room for symbols. It reports false if they do not place every junction, or lay two tracks on each other.
func followDrawing(networks []*network) bool {
	var chains []*chain
	for _, net := range networks {
		for _, c := range net.chains {
			if c.course = drawnCourse(c); c.course.Length() == 0 && (len(c.course) == 0 || len(c.steps) > 0) {
				return false
			}
			chains = append(chains, c)
		}
	}
	scale := scaleFor(chains)
	if len(chains) == 0 || coincide(chains) || scale == 0 || math.IsInf(scale, 0) || math.IsNaN(scale) {
		return false
	}
	origin := chains[0].course[0]
	magnify := func(s facts.Spot) facts.Spot {
		return facts.Spot{X: (s.X - origin.X) * scale, Y: (s.Y - origin.Y) * scale}
	}
	for _, c := range chains {
		if slices.ContainsFunc(c.course, func(s facts.Spot) bool { return distance(s, origin)*scale > farthestSpot }) {
			return false
		}
	}
	for _, c := range chains {
		for i, spot := range c.course {
			c.course[i] = magnify(spot)
		}
		c.course = c.course.straightened()
		c.ends[0].junction.at, c.ends[1].junction.at = c.course[0], c.course[len(c.course)-1]
		pinSlots(c, magnify)
	}
	return true
}

// coincide tells whether two chains leave a junction the same way, as a loop's do if only its points have spots.
func coincide(chains []*chain) bool {
	type departure struct {
		from    *junction
		towards facts.Spot
	}
	seen := map[departure]bool{}
	for _, c := range chains {
		for end, course := range []Course{c.course, c.course.reversed()} {
			if len(course) < 2 {
				continue
			}
			leaving := departure{c.ends[end].junction, course[1]}
			if seen[leaving] {
				return true
			}
			seen[leaving] = true
		}
	}
	return false
}

// farthestSpot is beyond any real diagram, and well within what a float can place exactly.
const farthestSpot = 1e7

// drawnCourse is empty if a junction has no spot.
func drawnCourse(c *chain) Course {
	var course Course
	addEnd := func(t terminal) bool {
		if node := t.junction.node; node != nil {
			if len(node.Drawing) == 0 {
				return false
			}
			course = append(course, node.Drawing[0])
		}
		return true
	}
	if !addEnd(c.ends[0]) {
		return nil
	}
	for _, step := range c.steps {
		if step.Node.Kind.IsTrack() { // a signal may be drawn beside its track
			course = append(course, drawingFrom(step)...)
		}
	}
	if !addEnd(c.ends[1]) {
		return nil
	}
	return slices.Compact(course)
}

func drawingFrom(step facts.Place) Course {
	if step.Port == facts.East {
		return Course(step.Node.Drawing).reversed()
	}
	return step.Node.Drawing
}

// scaleFor is large enough for most chains to hold their slots, and for most diagonals to be a lane high.
func scaleFor(chains []*chain) float64 {
	var forSlots, forLanes []float64
	needed, drawn := 0.0, 0.0
	for _, c := range chains {
		length := c.course.Length()
		if length == 0 {
			continue
		}
		need := widthOf(c.slots) + 2*legLength
		needed, drawn, forSlots = needed+need, drawn+length, append(forSlots, need/length)
		if rise := math.Abs(c.course[0].Y - c.course[len(c.course)-1].Y); rise > length/20 {
			forLanes = append(forLanes, laneHeight/rise)
		}
	}
	upperQuartile := func(scales []float64) float64 {
		if len(scales) == 0 {
			return 0
		}
		slices.Sort(scales)
		return scales[len(scales)*3/4]
	}
	return min(max(upperQuartile(forSlots), upperQuartile(forLanes)), mostMagnified*needed/drawn)
}

// pinSlots puts the slots that are drawn where they are drawn, and spreads the others between them.
func pinSlots(c *chain, magnify func(facts.Spot) facts.Spot) {
	length := c.course.Length()
	leg := min(legLength, length/3)
	reached, unpinned := leg, 0
	for i := 0; i < len(c.slots); {
		first, next := c.slots[i], i+1
		for next < len(c.slots) && c.slots[next].Node == first.Node {
			next++
		}
		if drawing := drawingFrom(first.Place); len(drawing) > 0 {
			along := func(spot facts.Spot) float64 { return min(max(c.course.nearest(magnify(spot)), reached), length-leg) }
			from, to := along(drawing[0]), along(drawing[len(drawing)-1])
			spread(c.slots[unpinned:i], reached, from, 0.5)
			spread(c.slots[i:next], from, to, 0.5)
			reached, unpinned = max(from, to), next
		}
		i = next
	}
	spread(c.slots[unpinned:], reached, length-leg, 0.5)
}
