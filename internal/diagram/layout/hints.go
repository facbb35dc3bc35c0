package layout

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

const (
	// hintCost is what a broken hint costs. A user's word counts for more than a crossing.
	hintCost = 1500
	// inLineWeight pulls two things to one level, harder than the junctions between them can resist.
	inLineWeight = 5 * throughWeight
)

// anchor is the junction or the chain at which a node is drawn.
type anchor struct {
	junction *junction
	chain    *chain
}

// wishes are the hints for one network, as pairs.
type wishes struct {
	leftOf, above, inLine [][2]anchor
}

func (w wishes) none() bool { return len(w.leftOf)+len(w.above)+len(w.inLine) == 0 }

func (n *network) anchors() map[*facts.Node]anchor {
	anchors := map[*facts.Node]anchor{}
	add := func(node *facts.Node, at anchor) {
		anchors[node] = at
		for _, section := range node.Sections {
			if _, known := anchors[section]; !known {
				anchors[section] = at
			}
		}
	}
	for _, j := range n.junctions {
		if j.node != nil {
			add(j.node, anchor{junction: j})
		}
	}
	for _, c := range n.chains {
		for _, s := range c.slots {
			add(cmp.Or(s.equipment, s.Node), anchor{chain: c})
		}
	}
	return anchors
}

// wishesFor takes the user's hints, or with none, whatever coordinates the network has.
func wishesFor(net *network, hints facts.Hints) wishes {
	anchors := net.anchors()
	pairs := func(lists [][]*facts.Node) (pairs [][2]anchor) {
		for _, list := range lists {
			var last anchor
			for _, node := range list {
				if next, here := anchors[node]; here {
					if last != (anchor{}) {
						pairs = append(pairs, [2]anchor{last, next})
					}
					last = next
				}
			}
		}
		return pairs
	}
	w := wishes{pairs(hints.LeftToRight), pairs(hints.TopToBottom), pairs(hints.InLine)}
	if w.none() && !hints.IgnoreDrawing {
		return wishesOfDrawing(net)
	}
	return w
}

// wishesOfDrawing keeps what coordinates say of neighbouring junctions, when they do not place them all.
func wishesOfDrawing(net *network) (w wishes) {
	for _, c := range net.chains {
		a, b := c.ends[0].junction, c.ends[1].junction
		if a == b || a.node == nil || b.node == nil || len(a.node.Drawing) == 0 || len(b.node.Drawing) == 0 {
			continue
		}
		add := func(pairs *[][2]anchor, order int) {
			if order < 0 {
				*pairs = append(*pairs, [2]anchor{{junction: a}, {junction: b}})
			} else if order > 0 {
				*pairs = append(*pairs, [2]anchor{{junction: b}, {junction: a}})
			}
		}
		from, to := a.node.Drawing[0], b.node.Drawing[0]
		add(&w.leftOf, cmp.Compare(from.X, to.X))
		add(&w.above, cmp.Compare(from.Y, to.Y))
		if from.Y == to.Y {
			add(&w.inLine, -1)
		}
	}
	return w
}

// upsideDown gives the wishes for a layout that is to be turned over afterwards.
func (w wishes) upsideDown() wishes {
	w.above = slices.Clone(w.above)
	for i, pair := range w.above {
		w.above[i] = [2]anchor{pair[1], pair[0]}
	}
	return w
}

// seat is where an anchor lies in a sweep. A junction has no edge.
type seat struct {
	from, to *vertex
	edge     *edge
}

func (s *sweep) seatOf(a anchor) seat {
	if a.junction != nil {
		v := s.byJunction[a.junction.index]
		return seat{from: v, to: v}
	}
	parts := s.byChain[a.chain.index]
	e := parts[len(parts)/2]
	return seat{e.from, e.to, e}
}

func (at seat) rank() int {
	if at.edge != nil {
		return at.edge.rank
	}
	return at.from.rank
}

func (at seat) level() int {
	if at.edge != nil {
		return at.edge.level
	}
	return at.from.level
}

// poseWishCost is for what a pose alone decides: the order from left to right, read from either side, and where tracks turn.
func (s *sweep) poseWishCost() int {
	var orders [3]int
	for _, pair := range s.wishes.leftOf {
		a, b := s.seatOf(pair[0]), s.seatOf(pair[1])
		orders[1+cmp.Compare(a.from.roughX+a.to.roughX, b.from.roughX+b.to.roughX)]++
	}
	broken := min(orders[0], orders[2])
	for _, pair := range s.wishes.inLine {
		a, b := s.seatOf(pair[0]), s.seatOf(pair[1])
		if a != b && !leadsTo(a.to, b.from) && !leadsTo(b.to, a.from) && s.turns > 0 {
			broken++
		}
		for _, at := range pair {
			if at.chain != nil && len(s.byChain[at.chain.index]) > 1 {
				broken++
			}
		}
	}
	return broken * hintCost
}

// weighForks tells each vertex at which two wished things part which way up it should lie.
func (s *sweep) weighForks() {
	for _, pair := range s.wishes.above {
		upper, lower := s.seatOf(pair[0]), s.seatOf(pair[1])
		for side := range 2 {
			toUpper, toLower := upper.leading(side), lower.leading(side)
			for _, v := range s.vertices {
				if legs := v.sides()[side]; len(legs) == 2 {
					v.weighFork(legs, toUpper, toLower, upper.edge == nil && upper.from == v || lower.edge == nil && lower.from == v)
				}
			}
		}
	}
}

// weighFork takes either leg to lead to the vertex itself, if that is one of the two things.
func (v *vertex) weighFork(legs []*edge, toUpper, toLower map[*edge]bool, named bool) {
	for mirrored := range 2 {
		top, bottom := legs[mirrored], legs[1-mirrored]
		lowerOnTop, upperBelow := toLower[top] && !toLower[bottom], toUpper[bottom] && !toUpper[top]
		if lowerOnTop && (toUpper[bottom] || named) || upperBelow && (toLower[top] || named) {
			v.wishCost[mirrored] += hintCost
		}
	}
}

// leading is the set of edges that lead to a seat: rightwards for side 1, and leftwards for side 0.
func (at seat) leading(side int) map[*edge]bool {
	found := map[*edge]bool{at.edge: true}
	open := []*vertex{at.to}
	if side == 1 {
		open[0] = at.from
	}
	for ; len(open) > 0; open = open[1:] {
		for _, e := range open[0].sides()[1-side] {
			if !found[e] {
				found[e] = true
				open = append(open, [2]*vertex{e.to, e.from}[side])
			}
		}
	}
	return found
}

// wishLevels asks for the levels that the ranks allow.
func (s *sweep) wishLevels(p *program) {
	for _, pair := range s.wishes.above {
		if upper, lower := s.seatOf(pair[0]).rank(), s.seatOf(pair[1]).rank(); upper < lower {
			p.keep(upper, lower, levelsPerLane/2, 0)
		}
	}
	for _, pair := range s.wishes.inLine {
		a, b := s.seatOf(pair[0]).rank(), s.seatOf(pair[1]).rank()
		p.keep(min(a, b), max(a, b), 0, inLineWeight)
	}
}

func (s *sweep) levelWishCost() int {
	broken := 0
	for _, pair := range s.wishes.above {
		if s.seatOf(pair[0]).level() >= s.seatOf(pair[1]).level() {
			broken++
		}
	}
	for _, pair := range s.wishes.inLine {
		if s.seatOf(pair[0]).level() != s.seatOf(pair[1]).level() {
			broken++
		}
	}
	return broken * hintCost
}
