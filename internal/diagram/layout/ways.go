package layout

import (
	"math/rand/v2"
	"slices"
)

const (
	bendCost  = 30
	splayCost = 60 // neither leg of a point runs straight

	triesPerVertex = 60
	// tolerance is how much worse a step of the search may be at first, so that it can leave a dead end.
	tolerance = 2 * bendCost
)

// chooseWays decides which leg runs straight at each junction, finds the coordinates, and returns their cost.
func (s *sweep) chooseWays(effort int) int {
	s.guessWays()
	current := s.place()
	best, bestWays := current, s.chosenWays()
	choosers := slices.DeleteFunc(slices.Clone(s.vertices), func(v *vertex) bool { return len(v.ways()) < 2 })
	random := rand.New(rand.NewPCG(1, 1))
	tries := min(effort/len(s.edges), triesPerVertex*len(choosers))
	for try := range tries {
		before := s.chosenWays()
		varyWays(choosers[try%len(choosers)], random)
		cost := s.place()
		if cost < best {
			best, bestWays = cost, s.chosenWays()
		}
		// The last third only goes downhill, from the best so far.
		if left := 2*tries/3 - try; left == 0 {
			current = best
			s.setWays(bestWays)
		} else if cost <= current+random.IntN(1+max(tolerance*left/tries, 0)) {
			current = cost
		} else {
			s.setWays(before)
		}
	}
	s.setWays(bestWays)
	return s.place()
}

// guessWays lets crossovers diverge, and otherwise the favoured legs run straight.
func (s *sweep) guessWays() {
	for _, v := range s.vertices {
		doubt := func(way [2]*edge) int {
			if way[0] == nil {
				return 3 // the choice where every edge is a crossover
			}
			total := 0
			for side, e := range way {
				legs := v.sides()[side]
				if len(legs) == 2 && e.bare() && len(e.from.out) == 2 && len(e.to.in) == 2 && e.monotone() {
					total += 2
				}
				if len(legs) == 2 && !v.isCrossing() && e != v.favoured(legs, side) {
					total++
				}
			}
			return total
		}
		if ways := v.ways(); ways != nil {
			v.through = slices.MinFunc(ways, func(a, b [2]*edge) int { return doubt(a) - doubt(b) })
		}
	}
}

// varyWays changes a vertex's way, and often those of a few next to it: at a
// crossover or round a passing loop, one end alone would gain nothing.
func varyWays(v *vertex, random *rand.Rand) {
	for range 1 + random.IntN(2)*random.IntN(4) {
		if others := slices.DeleteFunc(v.ways(), func(way [2]*edge) bool { return way == v.through }); len(others) > 0 {
			v.through = others[random.IntN(len(others))]
		}
		edges := slices.Concat(v.in, v.out)
		if e := edges[random.IntN(len(edges))]; e.from == v {
			v = e.to
		} else {
			v = e.from
		}
	}
}

func (s *sweep) chosenWays() [][2]*edge {
	ways := make([][2]*edge, len(s.vertices))
	for i, v := range s.vertices {
		ways[i] = v.through
	}
	return ways
}

func (s *sweep) setWays(ways [][2]*edge) {
	for i, v := range s.vertices {
		v.through = ways[i]
	}
}

// place finds the coordinates for the chosen ways, and returns their cost.
func (s *sweep) place() int {
	s.markCrossovers()
	for settled := false; !settled; {
		s.findLevels()
		s.findColumns()
		settled = true
		for _, e := range s.edges {
			if e.slanted && e.run() > 0 { // too long for one diagonal, so it needs a lane after all
				e.slanted, settled = false, false
			}
		}
	}
	return s.untidiness()
}

func (s *sweep) untidiness() int {
	cost, length := 0, 0
	first := s.vertices[0]
	left, right, top, bottom := first.x, first.x, first.level, first.level
	for _, e := range s.edges {
		left, right, top, bottom = min(left, e.from.x), max(right, e.to.x), min(top, e.level), max(bottom, e.level)
		length += e.to.x - e.from.x
		for side, v := range []*vertex{e.to, e.from} {
			if v.isTurn() || e.slope(v) == 0 {
				continue
			}
			cost += e.slope(v) / levelHeight
			if e.run() > 0 {
				cost += bendCost
			}
			if v.through[side] == e && v.isCrossing() {
				cost += 2 * hintCost // it would no longer look like one
			} else if v.through[side] == e {
				cost += splayCost
			}
			if v.favoured(v.sides()[side], side) == e {
				cost += bendCost / 3
			}
		}
	}
	return cost + length/40 + s.spanCost(right-left) + (bottom-top)*3 + s.levelWishCost()
}

// spanCost has nothing to unfold in a sweep with no turn.
func (s *sweep) spanCost(width int) int {
	if s.turns == 0 {
		return width / 8
	}
	return widthCost(width)
}
