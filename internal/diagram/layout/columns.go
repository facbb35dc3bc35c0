package layout

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

const (
	sideClearance = 36  // between two things on one level
	turnChamfer   = 16  // the corners that a U-turn cuts off
	bendMargin    = 8   // between a bend and the first slot
	endMargin     = 10  // between a track end and the first slot
	farthestReach = 320 // how far an open end is drawn out to meet the edge of the diagram

	diagonalWeight = 30 // of an edge that should be one unbroken diagonal, against 1 for any other
)

// slope is the width of an edge's diagonal at one of its vertices.
func (e *edge) slope(v *vertex) int {
	if v.isTurn() {
		return turnChamfer
	}
	return abs(e.level-v.level) * levelHeight
}

// run is the length of an edge's level part.
func (e *edge) run() int { return e.to.x - e.from.x - e.slope(e.from) - e.slope(e.to) }

// margin is the part of the level run, next to a vertex, that slots keep clear of.
func (e *edge) margin(v *vertex) int {
	switch {
	case v.isEnd():
		return endMargin
	case e.slope(v) > 0:
		return bendMargin
	case v.junction.node == nil:
		return 0
	}
	margin := max(legLength, int(LabelWidth(v.junction.node.Name))/2+2)
	if len(e.slots) > 0 && e.rank != v.rank {
		margin = max(margin, 2*levelHeight+bendMargin) // a symbol must clear the other leg
	}
	return margin
}

// tight tells an edge whose length the diagonals decide, whatever its labels would like.
func (e *edge) tight() bool { return e.diagonal() || e.flanksScissors() }

// flanksScissors tells a straight side of a scissors crossover.
func (e *edge) flanksScissors() bool {
	return e.bare() && slices.ContainsFunc(e.from.out, func(first *edge) bool {
		return first.slanted && first.to.lane().narrow &&
			slices.ContainsFunc(first.to.out, func(second *edge) bool { return second.slanted && second.to == e.to })
	})
}

// diagonal tells an edge that needs no level part: a crossover, or a step of a
// ladder, where the next point lies on the same diagonal.
func (e *edge) diagonal() bool {
	if e.slanted {
		return true
	}
	fall := cmp.Compare(e.to.level, e.from.level)
	if !e.bare() || fall == 0 {
		return false
	}
	carriesOn := func(v *vertex, legs []*edge, fall int) bool {
		return len(legs) == 2 && slices.ContainsFunc(legs, func(leg *edge) bool { return cmp.Compare(leg.level, v.level) == fall })
	}
	return e.rank == e.to.rank && carriesOn(e.to, e.to.out, fall) && e.from.through[1] != e ||
		e.rank == e.from.rank && carriesOn(e.from, e.from.in, -fall) && e.to.through[0] != e
}

// reach is how far to the right a level is taken: an offset from some vertex.
type reach struct {
	vertex *vertex
	offset int
}

// findColumns gives every vertex its x. On each level, things keep the order of the sweep.
func (s *sweep) findColumns() {
	p := &program{size: len(s.vertices)}
	for _, e := range s.edges {
		least, weight := e.slope(e.from)+e.slope(e.to), diagonalWeight
		if !e.tight() {
			least, weight = least+max(e.margin(e.from)+int(widthOf(e.slots))+e.margin(e.to), legLength), 1
		}
		p.keep(e.from.index, e.to.index, least, weight)
	}
	taken := map[int]reach{}
	for _, v := range s.vertices {
		v.outline(func(level, left, right int, own *edge) {
			if last, ok := taken[level]; ok && (own == nil || own.from != last.vertex) {
				p.keep(last.vertex.index, v.index, last.offset+sideClearance-left, 0)
			}
			taken[level] = reach{v, right}
		})
	}
	for i, x := range p.solve() {
		s.vertices[i].x = x
	}
}

// outline visits each level that a vertex and its diagonals touch, with their
// offsets there and the edge, if any, that arrives along that level.
func (v *vertex) outline(visit func(level, left, right int, arriving *edge)) {
	if v.isEnd() {
		label := 0
		if node := v.junction.node; node != nil {
			label = int(LabelWidth(node.Name))
		}
		if len(v.in) == 1 {
			visit(v.level, 0, label, v.in[0])
		} else {
			visit(v.level, -label, 0, nil)
		}
		return
	}
	span := func(edges []*edge) (top, bottom int) {
		if len(edges) == 0 {
			return v.level, v.level
		}
		return min(edges[0].level, v.level), max(edges[len(edges)-1].level, v.level)
	}
	inTop, inBottom := span(v.in)
	outTop, outBottom := span(v.out)
	for level := min(inTop, outTop); level <= max(inBottom, outBottom); level++ {
		offset := abs(level-v.level) * levelHeight
		if v.isTurn() {
			offset = 0
		}
		left, right := offset, -offset
		if inTop <= level && level <= inBottom {
			left = -offset
		}
		if outTop <= level && level <= outBottom {
			right = offset
		}
		var arriving *edge
		if i := slices.IndexFunc(v.in, func(e *edge) bool { return e.level == level }); i >= 0 {
			arriving = v.in[i]
		}
		visit(level, left, right, arriving)
	}
}

// alignEnds draws open ends and a terminus's buffer stops out to the same edge, where nothing is in their way.
func (s *sweep) alignEnds() {
	left, right := s.vertices[0].x, s.vertices[0].x
	first, last := map[int]*vertex{}, map[int]*vertex{}
	for _, v := range s.vertices {
		left, right = min(left, v.x), max(right, v.x)
		v.outline(func(level, _, _ int, _ *edge) {
			if last[level] = v; first[level] == nil {
				first[level] = v
			}
		})
	}
	var outermost [2][]*vertex
	for _, v := range s.vertices {
		switch {
		case !v.isEnd() || v.junction.node == nil:
		case len(v.out) == 1 && first[v.level] == v && v.x-left <= farthestReach:
			outermost[0] = append(outermost[0], v)
		case len(v.in) == 1 && last[v.level] == v && right-v.x <= farthestReach:
			outermost[1] = append(outermost[1], v)
		}
	}
	for side, ends := range outermost {
		terminus := !slices.ContainsFunc(ends, func(v *vertex) bool { return v.junction.node.Open })
		for _, v := range ends {
			if terminus || v.junction.node.Open {
				v.x = [2]int{left, right}[side]
			}
		}
	}
}

func spotAt(x, level int) facts.Spot {
	return facts.Spot{X: float64(x), Y: float64(level * levelHeight)}
}

// trace gives every junction its spot, every chain its course, and every slot its place on it.
func (s *sweep) trace() {
	for _, v := range s.vertices {
		if !v.isTurn() {
			v.junction.at = spotAt(v.x, v.level)
		}
	}
	for _, parts := range s.byChain {
		var course Course
		for i, e := range parts {
			near, far := e.from, e.to
			spots := Course{e.cornerAt(near), spotAt(near.x+e.slope(near), e.level), spotAt(far.x-e.slope(far), e.level), e.cornerAt(far)}
			if e.backwards {
				near, far, spots = far, near, spots.reversed()
			}
			course = append(course, spots[:2]...)
			from := course.Length() + float64(e.margin(near))
			to := from + float64(e.run()-e.margin(near)-e.margin(far))
			course = append(course, spots[2:]...)
			if e.tight() {
				leg := min(legLength, course.Length()/3)
				from, to = leg, course.Length()-leg
			}
			lean := 0.5
			if len(parts) > 1 {
				lean = float64(i) / float64(len(parts)-1)
			}
			spread(e.slots, from, to, lean)
		}
		parts[0].chain.course = course.straightened()
	}
}

// cornerAt is where an edge's course ends: at its junction, or where its U-turn becomes upright.
func (e *edge) cornerAt(v *vertex) facts.Spot {
	if !v.isTurn() {
		return spotAt(v.x, v.level)
	}
	corner := spotAt(v.x, e.level)
	corner.Y += float64(cmp.Compare(v.rank, e.rank) * turnChamfer)
	return corner
}
