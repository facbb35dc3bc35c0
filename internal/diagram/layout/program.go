package layout

import (
	"slices"
	"sort"
)

// program is a linear program of differences: find values that keep every gap
// and make the weighted sum of the gaps least. The gaps must form no cycle.
//
// It is solved as its dual, a minimum-cost flow, by successive shortest paths:
// weight flows from the low end of a gap to the high end, over tight gaps only.
type program struct {
	size int
	gaps []gap
}

// gap demands value[high] - value[low] >= least.
type gap struct{ low, high, least, weight int }

func (p *program) keep(low, high, least, weight int) {
	if low != high {
		p.gaps = append(p.gaps, gap{low, high, least, weight})
	}
}

type solver struct {
	gaps     []gap
	touching [][]int // gaps by variable
	value    []int
	flow     []int // by gap
	excess   []int

	// The state of one search. A variable's entries count if its round is the current one.
	round                 int
	seenIn, distance, via []int
	settled               []int
	queue                 queue
}

func (p *program) solve() []int {
	numbers := func() []int { return make([]int, p.size) }
	s := solver{gaps: p.gaps, touching: p.gapsByVariable(), flow: make([]int, len(p.gaps)),
		value: numbers(), excess: numbers(), seenIn: numbers(), distance: numbers(), via: numbers()}
	s.packLow()
	for i, g := range s.gaps {
		if s.slack(g) == 0 {
			s.flow[i] = g.weight
		} else {
			s.excess[g.low] += g.weight
			s.excess[g.high] -= g.weight
		}
	}
	for source := range s.excess {
		for s.excess[source] > 0 {
			s.push(source, s.tightenPathFrom(source))
		}
	}
	return s.value
}

func (p *program) gapsByVariable() [][]int {
	counts := make([]int, p.size)
	for _, g := range p.gaps {
		counts[g.low]++
		counts[g.high]++
	}
	touching, room := make([][]int, p.size), make([]int, 2*len(p.gaps))
	for v, count := range counts {
		touching[v], room = room[:0:count], room[count:]
	}
	for i, g := range p.gaps {
		touching[g.low] = append(touching[g.low], i)
		touching[g.high] = append(touching[g.high], i)
	}
	return touching
}

func (s *solver) slack(g gap) int { return s.value[g.high] - s.value[g.low] - g.least }

// packLow gives every variable the least value that its gaps allow.
func (s *solver) packLow() {
	waiting := make([]int, len(s.value))
	for _, g := range s.gaps {
		waiting[g.high]++
	}
	var ready []int
	for v, count := range waiting {
		if count == 0 {
			ready = append(ready, v)
		}
	}
	for i := 0; i < len(ready); i++ {
		for _, index := range s.touching[ready[i]] {
			if g := s.gaps[index]; g.low == ready[i] {
				s.value[g.high] = max(s.value[g.high], s.value[g.low]+g.least)
				if waiting[g.high]--; waiting[g.high] == 0 {
					ready = append(ready, g.high)
				}
			}
		}
	}
	if len(ready) < len(s.value) {
		panic("layout: the gaps form a cycle")
	}
}

// tightenPathFrom finds the nearest variable that lacks flow, and raises values until the path to it is tight.
func (s *solver) tightenPathFrom(source int) (sink int) {
	s.round++
	s.queue, s.settled = s.queue[:0], s.settled[:0]
	s.reach(source, 0, -1)
	for {
		next := s.queue.take()
		v := next.variable
		if next.distance > s.distance[v] {
			continue
		}
		if s.excess[v] < 0 {
			for _, settled := range s.settled {
				s.value[settled] += next.distance - s.distance[settled]
			}
			return v
		}
		s.settled = append(s.settled, v)
		for _, index := range s.touching[v] {
			if g := s.gaps[index]; g.low == v {
				s.reach(g.high, next.distance+s.slack(g), index)
			} else if s.flow[index] > 0 {
				s.reach(g.low, next.distance, index)
			}
		}
	}
}

func (s *solver) reach(v, distance, via int) {
	if s.seenIn[v] != s.round || distance < s.distance[v] {
		s.seenIn[v], s.distance[v], s.via[v] = s.round, distance, via
		s.queue.add(queued{v, distance})
	}
}

// push sends as much as it can along the path that was just found.
func (s *solver) push(source, sink int) {
	amount := min(s.excess[source], -s.excess[sink])
	for v := sink; v != source; {
		g := s.gaps[s.via[v]]
		if g.low == v {
			amount = min(amount, s.flow[s.via[v]])
		}
		v = g.low + g.high - v
	}
	for v := sink; v != source; {
		g := s.gaps[s.via[v]]
		if g.low == v {
			s.flow[s.via[v]] -= amount
		} else {
			s.flow[s.via[v]] += amount
		}
		v = g.low + g.high - v
	}
	s.excess[source] -= amount
	s.excess[sink] += amount
}

type queued struct{ variable, distance int }

// queue is sorted with the nearest last. Most entries are at the current distance, so they go on the end.
type queue []queued

func (q *queue) add(entry queued) {
	place := sort.Search(len(*q), func(i int) bool { return (*q)[i].distance < entry.distance })
	*q = slices.Insert(*q, place, entry)
}

func (q *queue) take() queued {
	nearest := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return nearest
}
