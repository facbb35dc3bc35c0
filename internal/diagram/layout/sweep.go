package layout

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// pose holds the choices from which a sweep is built.
type pose struct {
	turned []bool // by junction: it is turned by 180°
	slack  []int  // by chain: extra length that it is assumed to have, which shifts the order of the sweep
}

// sweep is a network whose every edge runs from left to right.
type sweep struct {
	vertices   []*vertex // from left to right, once ordered
	edges      []*edge
	byChain    [][]*edge // each in the order of its chain
	byJunction []*vertex
	turns      int
	wishes     wishes
}

// vertex is a junction, or with none a U-turn.
type vertex struct {
	index    int
	junction *junction
	in, out  []*edge // each with the upper first
	roughX   int
	rank     int // from top to bottom, among edges and vertices alike
	// through are the edges that run level through it, one on each side. A
	// crossing between two diagonals has none.
	through [2]*edge
	// wishCost is what the hints say against it as it is, and mirrored.
	wishCost [2]int

	x, level int
}

// edge is a chain, or its part before, between or after U-turns.
type edge struct {
	index     int
	chain     *chain
	from, to  *vertex
	ports     [2]facts.Port // at from and at to
	backwards bool          // the chain runs from right to left here
	slots     []slot        // a part of the chain's
	rank      int

	slanted bool // a crossover: one diagonal, with no lane of its own
	level   int
}

func (v *vertex) isTurn() bool     { return v.junction == nil }
func (v *vertex) isEnd() bool      { return len(v.in)+len(v.out) == 1 }
func (v *vertex) isCrossing() bool { return len(v.in)+len(v.out) == 4 }

func (v *vertex) sides() [2][]*edge { return [2][]*edge{v.in, v.out} }

// naturalPose turns junctions so that chains need no U-turn. Where a reversing
// loop makes that impossible, the longest chain is left to take it.
func naturalPose(net *network) pose {
	p := pose{turned: make([]bool, len(net.junctions)), slack: make([]int, len(net.chains))}
	groups := make([]*[]*junction, len(net.junctions))
	for i, j := range net.junctions {
		groups[i] = &[]*junction{j}
	}
	for _, c := range p.shortestFirst(net.chains) {
		kept, joining := groups[c.ends[0].junction.index], groups[c.ends[1].junction.index]
		if kept == joining {
			continue
		}
		if len(*kept) < len(*joining) {
			kept, joining = joining, kept
		}
		clash := p.facesRight(c.ends[0]) == p.facesRight(c.ends[1])
		for _, j := range *joining {
			p.turned[j.index] = p.turned[j.index] != clash
			groups[j.index] = kept
		}
		*kept = append(*kept, *joining...)
	}
	return p
}

func (p pose) facesRight(t terminal) bool { return facesRight(t.port) != p.turned[t.junction.index] }

func (p pose) shortestFirst(chains []*chain) []*chain {
	length := func(c *chain) int { return int(widthOf(c.slots)) + p.slack[c.index] }
	sorted := slices.Clone(chains)
	slices.SortStableFunc(sorted, func(a, b *chain) int { return cmp.Compare(length(a), length(b)) })
	return sorted
}

// alignEnds turns each track end towards its neighbour, since a dead end never needs a U-turn.
func (p pose) alignEnds(net *network) {
	for _, j := range net.junctions {
		if end := j.ends[0]; len(j.ends) == 1 && p.facesRight(end.near()) == p.facesRight(end.far()) {
			p.turned[j.index] = !p.turned[j.index]
		}
	}
}

func newSweep(net *network, p pose, w wishes) *sweep {
	p.alignEnds(net)
	s := &sweep{byChain: make([][]*edge, len(net.chains)), wishes: w}
	for _, j := range net.junctions {
		s.byJunction = append(s.byJunction, s.addVertex(j))
	}
	for _, c := range p.shortestFirst(net.chains) {
		s.addChain(c, p)
	}
	for _, v := range s.vertices[:len(net.junctions)] {
		for side, edges := range v.sides() {
			if len(edges) == 2 && liesAbove(edges[0].ports[1-side]) == p.turned[v.junction.index] {
				slices.Reverse(edges)
			}
		}
	}
	s.order(p)
	s.weighForks()
	return s
}

func (s *sweep) addVertex(j *junction) *vertex {
	v := &vertex{index: len(s.vertices), junction: j}
	s.vertices = append(s.vertices, v)
	return v
}

func (s *sweep) addChain(c *chain, p pose) {
	first, last := s.vertices[c.ends[0].junction.index], s.vertices[c.ends[1].junction.index]
	rightwards := p.facesRight(c.ends[0])
	turns := 0
	switch {
	case rightwards == p.facesRight(c.ends[1]):
		turns = 1
	case rightwards && leadsTo(last, first), !rightwards && leadsTo(first, last):
		turns = 2 // it closes an oval
	}
	s.turns += turns
	at, port := first, c.ends[0].port
	for part := 0; part <= turns; part++ {
		next, nextPort := last, c.ends[1].port
		if part < turns {
			next, nextPort = s.addVertex(nil), 0
		}
		e := &edge{index: len(s.edges), chain: c, from: at, to: next, ports: [2]facts.Port{port, nextPort}}
		if !rightwards {
			e.from, e.to, e.ports, e.backwards = next, at, [2]facts.Port{nextPort, port}, true
		}
		e.from.out, e.to.in = append(e.from.out, e), append(e.to.in, e)
		s.edges, s.byChain[c.index] = append(s.edges, e), append(s.byChain[c.index], e)
		at, port, rightwards = next, nextPort, !rightwards
	}
	if turns == 0 {
		s.byChain[c.index][0].slots = c.slots
	}
}

// leadsTo tells whether edges lead rightwards from one vertex to another.
func leadsTo(from, to *vertex) bool {
	seen := map[*vertex]bool{from: true}
	for open := []*vertex{from}; len(open) > 0; open = open[1:] {
		if open[0] == to {
			return true
		}
		for _, e := range open[0].out {
			if !seen[e.to] {
				seen[e.to] = true
				open = append(open, e.to)
			}
		}
	}
	return false
}

// order sorts the vertices by where they would lie if every edge were as short as it can be.
func (s *sweep) order(p pose) {
	rough := program{size: len(s.vertices)}
	for _, e := range s.edges {
		width := widthOf(e.chain.slots) / float64(len(s.byChain[e.chain.index]))
		rough.keep(e.from.index, e.to.index, laneHeight+int(width)+p.slack[e.chain.index], 1)
	}
	for i, x := range rough.solve() {
		s.vertices[i].roughX = x
	}
	slices.SortStableFunc(s.vertices, func(a, b *vertex) int { return cmp.Compare(a.roughX, b.roughX) })
	s.renumber()
}

func (s *sweep) renumber() {
	for i, v := range s.vertices {
		v.index = i
	}
}

// shareSlots divides the slots of each chain that turns. Signals at its ends stay
// beside their junctions, and what lies between goes on the longest part.
func (s *sweep) shareSlots() {
	for _, parts := range s.byChain {
		if len(parts) == 1 {
			continue
		}
		slots := parts[0].chain.slots
		head, tail := 0, len(slots)
		for head < tail && !slots[head].labelledTrack() {
			head++
		}
		for tail > head && !slots[tail-1].labelledTrack() {
			tail--
		}
		if len(parts) == 3 {
			parts[0].slots, parts[1].slots, parts[2].slots = slots[:head], slots[head:tail], slots[tail:]
			continue
		}
		length := func(e *edge) float64 { return float64(e.to.roughX - e.from.roughX) }
		split := head
		for split < tail && widthOf(slots[:split+1])-length(parts[0]) <= widthOf(slots[split:])-length(parts[1]) {
			split++
		}
		parts[0].slots, parts[1].slots = slots[:split], slots[split:]
	}
}
