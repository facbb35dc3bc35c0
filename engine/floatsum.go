package engine

import (
	"math"
	"math/big"
)

// A floatSum adds floats without rounding, so that taking one away again leaves no trace of it.
type floatSum[N Number] struct {
	finite, term, spare   *big.Float
	nans, highest, lowest int // how many of the values are NaN, +Inf and -Inf
}

// exactBits spans all float64 values, from 2^-1074 to 2^1024, with room for 2^64 of them.
const exactBits = 1074 + 1024 + 64

func newFloatSum[N Number]() *floatSum[N] {
	return &floatSum[N]{finite: new(big.Float).SetPrec(exactBits), term: new(big.Float), spare: new(big.Float).SetPrec(exactBits)}
}

func (s *floatSum[N]) Add(n N)    { s.count(float64(n), +1) }
func (s *floatSum[N]) Remove(n N) { s.count(float64(n), -1) }

func (s *floatSum[N]) count(value float64, times int) {
	switch {
	case math.IsNaN(value):
		s.nans += times
	case math.IsInf(value, +1):
		s.highest += times
	case math.IsInf(value, -1):
		s.lowest += times
	default:
		s.finite, s.spare = s.spare.Add(s.finite, s.term.SetFloat64(value*float64(times))), s.finite
	}
}

func (s *floatSum[N]) Result() (N, bool) {
	const beyondFloat32 = 1 + 1.0/(1<<30)
	switch probe := beyondFloat32; {
	case s.nans > 0 || s.highest > 0 && s.lowest > 0:
		return N(math.NaN()), true
	case s.highest > 0 || s.lowest > 0:
		return N(math.Inf(s.highest - s.lowest)), true
	case N(probe) == 1:
		rounded, _ := s.finite.Float32()
		return N(rounded), true
	default:
		rounded, _ := s.finite.Float64()
		return N(rounded), true
	}
}
