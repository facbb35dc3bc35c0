package layout

import (
	"math"
	"math/bits"
)

const (
	// mostForeseen bounds the vertices of a sweep for which foresight is worked out, since it takes their square.
	mostForeseen = 1500
	// intrusionCost is well below crossingCost, since one crossing shows as many intrusions.
	intrusionCost = 40
	never         = math.MaxInt16
)

// foresight knows where the tracks that leave any two vertices first meet. Two that meet soon must be stacked
// with nothing between them that stays apart for longer, or tracks will cross far to the right, where a beam cannot see.
type foresight struct {
	meeting [][]int16 // by vertex and vertex
	last    []int16   // the farthest junction that a vertex leads to
}

func (s *sweep) foresee() *foresight {
	n := len(s.vertices)
	f := &foresight{meeting: make([][]int16, n), last: make([]int16, n)}
	reached := make([][]uint64, n)
	for i := n - 1; i >= 0; i-- {
		reached[i], f.last[i] = make([]uint64, n/64+1), int16(i)
		reached[i][i/64] = 1 << (i % 64)
		for _, e := range s.vertices[i].out {
			if e.to.isEnd() {
				continue
			}
			f.last[i] = max(f.last[i], f.last[e.to.index])
			for word, set := range reached[e.to.index] {
				reached[i][word] |= set
			}
		}
	}
	for i := range n {
		f.meeting[i] = make([]int16, n)
		for j := range n {
			f.meeting[i][j] = firstInBoth(reached[i], reached[j])
		}
	}
	return f
}

func firstInBoth(a, b []uint64) int16 {
	for word := range a {
		if both := a[word] & b[word]; both != 0 {
			return int16(64*word + bits.TrailingZeros64(both))
		}
	}
	return never
}

// intrusions counts the pairs of edges that will meet before one between them has joined them or come to an end.
func (f *foresight) intrusions(open []*edge) int {
	if f == nil {
		return 0
	}
	count := 0
	for i, e := range open {
		meeting := f.meeting[e.to.index]
		for _, step := range [...]int{-1, 1} {
			var apartUntil int16
			for j := i + step; 0 <= j && j < len(open); j += step {
				other := open[j].to.index
				if meeting[other] < apartUntil {
					count++
				}
				apartUntil = max(apartUntil, min(meeting[other], f.last[other]))
			}
		}
	}
	return count
}
