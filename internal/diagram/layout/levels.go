package layout

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// How much it matters that an edge stays on the level of its vertex.
const (
	legWeight      = 10
	throughWeight  = 200
	crossingWeight = 2 * inLineWeight // no hint may bend a crossing
	favouredWeight = 2                // added for the leg that is more likely the main track
)

// A connecting track is short, and its names can stand beside a diagonal.
const (
	longestConnection = 250 // metres
	mostConnecting    = 2   // labelled sections
)

// bare tells an edge with nothing on it that needs level track.
func (e *edge) bare() bool {
	labels, metres := 0, 0.0
	for _, s := range e.slots {
		if !s.stretches() {
			return false
		}
		if s.showy {
			labels, metres = labels+1, metres+s.Node.Length
		}
	}
	return labels <= mostConnecting && metres <= longestConnection &&
		!e.from.isTurn() && !e.to.isTurn() && !e.from.isEnd() && !e.to.isEnd()
}

// monotone tells an edge that leaves one vertex downwards and reaches the other from above, or the reverse.
func (e *edge) monotone() bool {
	return cmp.Compare(e.from.rank, e.rank)*cmp.Compare(e.rank, e.to.rank) > 0
}

// favoured is the one of two legs that had better run straight, other things being equal.
func (v *vertex) favoured(legs []*edge, side int) *edge {
	if v.isTurn() || v.isCrossing() {
		return nil
	}
	first := legs[0].chain.seniority <= legs[1].chain.seniority
	if v.junction.node.LeftWord != "" {
		first = legs[0].ports[1-side] == facts.LeftLeg
	}
	if first {
		return legs[0]
	}
	return legs[1]
}

// ways lists what may run level through a vertex.
func (v *vertex) ways() [][2]*edge {
	switch {
	case v.isCrossing() && v.junction.node.Kind == facts.KindCrossing:
		return [][2]*edge{{v.in[0], v.out[1]}, {v.in[1], v.out[0]}, {}}
	case v.isCrossing(): // between two diagonals, a slip's curves would be right angles
		return [][2]*edge{{v.in[0], v.out[1]}, {v.in[1], v.out[0]}}
	case len(v.in) == 0 || len(v.out) == 0:
		return nil
	}
	var ways [][2]*edge
	for _, in := range v.in {
		for _, out := range v.out {
			ways = append(ways, [2]*edge{in, out})
		}
	}
	return ways
}

func (s *sweep) markCrossovers() {
	for _, e := range s.edges {
		e.slanted = e.bare() && e.monotone() && e.from.through[1] != e && e.to.through[0] != e
	}
}

// lane is an edge or vertex, as something that others must keep away from.
type lane struct {
	rank    int
	slanted bool
	narrow  bool // a crossing between two diagonals, which may lie midway between two tracks
}

func (v *vertex) lane() lane {
	return lane{rank: v.rank, narrow: v.isCrossing() && v.through[0] == nil}
}

func (e *edge) lane() lane { return lane{rank: e.rank, slanted: e.slanted} }

func clearance(a, b lane) int {
	switch {
	case a.slanted || b.slanted:
		return 1
	case a.narrow || b.narrow:
		return levelsPerLane / 2
	}
	return levelsPerLane
}

// findLevels gives every edge and vertex its height. The variables are the ranks.
func (s *sweep) findLevels() {
	p := &program{size: len(s.edges) + len(s.vertices)}
	s.keepLanesApart(p)
	s.wishLevels(p)
	for _, v := range s.vertices {
		for side, legs := range v.sides() {
			if len(legs) < 2 {
				continue
			}
			for _, e := range legs {
				least, weight := 0, legWeight
				switch {
				case e == v.through[side] && v.isCrossing():
					weight = crossingWeight
				case e == v.through[side]:
					weight = throughWeight
				case !v.isTurn():
					least = clearance(v.lane(), e.lane())
				}
				if e == v.favoured(legs, side) {
					weight += favouredWeight
				}
				p.keep(min(v.rank, e.rank), max(v.rank, e.rank), least, weight)
			}
		}
	}
	for _, e := range s.edges {
		if e.slanted {
			p.keep(min(e.from.rank, e.to.rank), max(e.from.rank, e.to.rank), clearance(e.from.lane(), e.to.lane()), 0)
		}
	}
	levels := p.solve()
	for _, e := range s.edges {
		e.level, e.from.level, e.to.level = levels[e.rank], levels[e.from.rank], levels[e.to.rank]
	}
}

// keepLanesApart separates whatever lies side by side at some place of the sweep.
func (s *sweep) keepLanesApart(p *program) {
	var open []lane
	find := func(rank int) int {
		i, _ := slices.BinarySearchFunc(open, rank, func(l lane, rank int) int { return cmp.Compare(l.rank, rank) })
		return i
	}
	add := func(l lane) {
		i := find(l.rank)
		open = slices.Insert(open, i, l)
		for _, step := range []int{-1, 1} {
			for j := i + step; 0 <= j && j < len(open); j += step {
				p.keep(min(l.rank, open[j].rank), max(l.rank, open[j].rank), clearance(l, open[j]), 0)
				if !open[j].slanted && !open[j].narrow {
					break // it keeps the further ones away in its turn
				}
			}
		}
	}
	remove := func(rank int) {
		i := find(rank)
		open = slices.Delete(open, i, i+1)
	}
	for _, v := range s.vertices {
		for _, e := range v.in {
			remove(e.rank)
		}
		if !v.isTurn() {
			add(v.lane())
			remove(v.rank)
		}
		for _, e := range v.out {
			add(e.lane())
		}
	}
}

func abs(n int) int { return max(n, -n) }
