package layout

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestProgramMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := &program{size: rapid.IntRange(2, 5).Draw(t, "size")}
		for range rapid.IntRange(1, 8).Draw(t, "gaps") {
			low := rapid.IntRange(0, p.size-2).Draw(t, "low")
			p.keep(low, rapid.IntRange(low+1, p.size-1).Draw(t, "high"), rapid.IntRange(0, 2).Draw(t, "least"), rapid.IntRange(0, 5).Draw(t, "weight"))
		}
		cost := func(values []int) int {
			total := 0
			for _, g := range p.gaps {
				if values[g.high]-values[g.low] < g.least {
					return math.MaxInt
				}
				total += g.weight * (values[g.high] - values[g.low])
			}
			return total
		}
		best, values := math.MaxInt, make([]int, p.size)
		var try func(i int)
		try = func(i int) {
			if i == p.size {
				best = min(best, cost(values))
				return
			}
			for values[i] = 0; values[i] <= 2*(p.size-1); values[i]++ {
				try(i + 1)
			}
		}
		try(0)
		if got := cost(p.solve()); got != best {
			t.Fatalf("cost %d, want %d, for %v", got, best, p.gaps)
		}
	})
}
