package layout

import (
	"cmp"
	"container/list"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// What an engineer minds, in one currency.
const (
	crossingCost = 1000 // two tracks cross where the railway has no crossing
	mirrorCost   = 150  // a point's left leg is drawn on its right
)

// mostPlaces bounds the heights that are tried for one vertex.
const mostPlaces = 32

// stacking is one way to order the tracks from top to bottom, up to some vertex of the sweep.
// Dead-end edges are left out: they fit in anywhere, if need be by pushing others aside.
type stacking struct {
	before   *stacking
	open     []*edge // those that go on to the right, the upper first
	place    int     // how many of them pass above the vertex
	mirrored bool    // the vertex has its upper and lower edges swapped
	cost     int
	outlook  int // cost, plus the crossings that can no longer be avoided
}

// bestStacking sweeps from left to right, and keeps the most promising stackings at each vertex. ahead may be nil.
func (s *sweep) bestStacking(breadth int, ahead *foresight) *stacking {
	beam, breadth := []*stacking{{}}, max(breadth/s.unwieldiness(), 1)
	for _, v := range s.vertices {
		if v.isEnd() {
			continue
		}
		var next []*stacking
		known := map[uint64]int{}
		for _, before := range beam {
			before.extend(v, func(option *stacking) {
				option.outlook += ahead.intrusions(option.open) * intrusionCost
				key := fingerprint(option.open)
				if i, seen := known[key]; !seen {
					known[key] = len(next)
					next = append(next, option)
				} else if option.cost < next[i].cost {
					next[i] = option
				}
			})
		}
		slices.SortStableFunc(next, func(a, b *stacking) int { return cmp.Compare(a.outlook, b.outlook) })
		beam = next[:min(len(next), breadth)]
	}
	return beam[0]
}

// carefulStacking looks further ahead if the tracks would cross without that.
func (s *sweep) carefulStacking(breadth int) *stacking {
	plain := s.bestStacking(breadth, nil)
	if plain.cost < crossingCost || len(s.vertices) > mostForeseen {
		return plain
	}
	if foreseen := s.bestStacking(breadth, s.foresee()); foreseen.cost < plain.cost {
		return foreseen
	}
	return plain
}

// unwieldiness is 1 for a sweep of ordinary height, and grows as the work of stacking it does.
func (s *sweep) unwieldiness() int {
	const ordinaryLanes = 12
	open, most := 0, 0
	for _, v := range s.vertices {
		open += len(v.out) - len(v.in)
		most = max(most, open)
	}
	return max(most*most/(ordinaryLanes*ordinaryLanes), 1)
}

func fingerprint(edges []*edge) uint64 {
	const prime = 1099511628211 // of the FNV hash
	hash := uint64(1)
	for _, e := range edges {
		hash = (hash ^ uint64(e.index+1)) * prime
	}
	return hash
}

// extend offers every way to go on over a vertex.
func (b *stacking) extend(v *vertex, offer func(*stacking)) {
	passing := make([]*edge, 0, len(b.open))
	var arriving []*edge
	first, last := 0, len(b.open)
	for _, e := range b.open {
		if e.to != v {
			passing = append(passing, e)
			continue
		}
		if last = len(passing); arriving == nil {
			first = last
		}
		arriving = append(arriving, e)
	}
	for _, mirrored := range []bool{false, true} {
		cost := b.cost
		if len(arriving) == 2 {
			if mirrored != (arriving[0] != v.in[0]) {
				continue
			}
			cost += (last - first) * crossingCost
		}
		if mirrored {
			cost += v.mirrorCost() + v.wishCost[1]
		} else {
			cost += v.wishCost[0]
		}
		leaving := slices.DeleteFunc(slices.Clone(v.out), func(e *edge) bool { return e.to.isEnd() })
		if mirrored {
			slices.Reverse(leaving)
		}
		for place := first; place <= last; place += 1 + (last-first)/mostPlaces {
			open := slices.Concat(passing[:place], leaving, passing[place:])
			offer(&stacking{b, open, place, mirrored, cost, cost + doomed(open)*crossingCost})
		}
	}
}

// mirrorCost is next to nothing where left and right only stand for other words, such as normal and reverse.
func (v *vertex) mirrorCost() int {
	if v.isTurn() || v.junction.node == nil {
		return 0
	}
	if node := v.junction.node; node.Kind == facts.KindPoint && node.LeftWord == "" {
		return mirrorCost
	}
	return 1
}

// doomed counts the edges that lie between two which will meet before they end.
func doomed(open []*edge) int {
	count := 0
	for i, upper := range open {
		if len(upper.to.in) < 2 {
			continue
		}
		between := 0
		for _, e := range open[i+1:] {
			if e.to == upper.to {
				count += between
				break
			}
			if e.to.index > upper.to.index {
				between++
			}
		}
	}
	return count
}

// stack gives every edge and vertex its rank. A vertex shares the rank of an edge that is alone on its side.
func (s *sweep) stack(final *stacking) {
	var steps []*stacking
	for step := final; step.before != nil; step = step.before {
		steps = append(steps, step)
	}
	r := ranking{edges: map[*edge]*list.Element{}, vertices: map[*vertex]*list.Element{}}
	for _, v := range s.vertices {
		if !v.isEnd() {
			r.add(v, steps[len(steps)-1])
			steps = steps[:len(steps)-1]
		}
	}
	ranks := map[*list.Element]int{}
	for entry := r.order.Front(); entry != nil; entry = entry.Next() {
		ranks[entry] = len(ranks)
	}
	for _, e := range s.edges {
		e.rank = ranks[r.edges[e]]
		for _, v := range []*vertex{e.from, e.to} {
			if v.rank = ranks[r.vertices[v]]; v.isEnd() {
				v.rank = e.rank
			}
		}
	}
	s.fitDeadEnds()
}

type ranking struct {
	order    list.List
	edges    map[*edge]*list.Element
	vertices map[*vertex]*list.Element
}

func (r *ranking) add(v *vertex, step *stacking) {
	if step.mirrored {
		slices.Reverse(v.in)
		slices.Reverse(v.out)
	}
	centre := r.centreOf(v, step)
	r.vertices[v] = centre
	for _, edges := range v.sides() {
		for i, e := range edges {
			switch {
			case r.edges[e] != nil:
			case len(edges) == 1:
				r.edges[e] = centre
			case i == 0:
				r.edges[e] = r.order.InsertBefore(nil, centre)
			default:
				r.edges[e] = r.order.InsertAfter(nil, centre)
			}
		}
	}
}

func (r *ranking) centreOf(v *vertex, step *stacking) *list.Element {
	var upper, lower, above *list.Element
	if len(v.in) > 0 {
		upper, lower = r.edges[v.in[0]], r.edges[v.in[len(v.in)-1]]
	}
	if step.place > 0 {
		above = r.edges[step.open[step.place-1]]
	}
	switch {
	case upper != nil && upper == lower:
		return upper
	case upper != nil && lower != nil && above != nil &&
		slices.Index(step.before.open, step.open[step.place-1]) > slices.Index(step.before.open, v.in[0]):
		return r.order.InsertAfter(nil, above) // its upper edge crosses that one
	case upper != nil:
		return r.order.InsertAfter(nil, upper)
	case lower != nil:
		return r.order.InsertBefore(nil, lower)
	case above != nil:
		return r.order.InsertAfter(nil, above)
	}
	return r.order.PushFront(nil)
}

// fitDeadEnds moves each track end in the sweep towards its junction, until its edge crosses nothing.
func (s *sweep) fitDeadEnds() {
	places := make([]int, len(s.vertices))
	for i, v := range s.vertices {
		places[i] = 3 * i // with room between two for what ends there, and then for what begins
		if !v.isEnd() {
			continue
		}
		if len(v.in) == 1 {
			if cut := s.firstAcross(v.in[0].from.index, i, v.rank); cut != i {
				places[i] = 3*cut - 2
			}
		} else if cut := s.firstAcross(v.out[0].to.index, i, v.rank); cut != i {
			places[i] = 3*cut + 2
		}
	}
	slices.SortStableFunc(s.vertices, func(a, b *vertex) int { return cmp.Compare(places[a.index], places[b.index]) })
	s.renumber()
}

// firstAcross finds the first vertex after from, on the way to limit, whose edges enclose a rank.
func (s *sweep) firstAcross(from, limit, rank int) int {
	step := cmp.Compare(limit, from)
	for i := from + step; i != limit; i += step {
		above, below := false, false
		for _, edges := range s.vertices[i].sides() {
			for _, e := range edges {
				above, below = above || e.rank <= rank, below || e.rank >= rank
			}
		}
		if above && below {
			return i
		}
	}
	return limit
}
