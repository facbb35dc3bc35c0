package report

import (
	"math"
	"time"
)

// maxBins bounds the points of a series' curve.
const maxBins = 32

// Series sums up durations that were measured over time, in flat memory. All are in seconds.
type Series struct {
	Count int     `json:"count"`
	Mean  float64 `json:"mean"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	// Change is how far the least-squares line rises from the first measurement to the last.
	Change float64 `json:"change"`
	// Trend is slower, faster or steady; empty if there are too few measurements to tell.
	Trend string `json:"trend"`

	start, last        int64
	meanAt, xx, xy, yy float64 // Welford's sums
	bins               []bin   // each of perBin measurements, in order
	perBin             int
}

type bin struct {
	sum   float64
	count int
}

func (s *Series) add(when int64, took time.Duration) {
	y := took.Seconds()
	if s.Count++; s.Count == 1 {
		s.start, s.Min, s.perBin = when, y, 1
	}
	s.last, s.Min, s.Max = when, min(s.Min, y), max(s.Max, y)
	x := time.Duration(when - s.start).Seconds()
	dx, dy := x-s.meanAt, y-s.Mean
	s.meanAt, s.Mean = s.meanAt+dx/float64(s.Count), s.Mean+dy/float64(s.Count)
	s.xx, s.xy, s.yy = s.xx+dx*(x-s.meanAt), s.xy+dx*(y-s.Mean), s.yy+dy*(y-s.Mean)

	if len(s.bins) == 0 || s.bins[len(s.bins)-1].count == s.perBin {
		if len(s.bins) == maxBins {
			for i := range maxBins / 2 {
				s.bins[i] = bin{s.bins[2*i].sum + s.bins[2*i+1].sum, 2 * s.perBin}
			}
			s.bins, s.perBin = s.bins[:maxBins/2], 2*s.perBin
		}
		s.bins = append(s.bins, bin{})
	}
	last := &s.bins[len(s.bins)-1]
	last.sum, last.count = last.sum+y, last.count+1
}

// finish calls it a trend if the change is a tenth of the mean, and three times its standard error.
func (s *Series) finish() {
	const fewest = 5
	if s.Count >= fewest && s.xx > 0 {
		slope := s.xy / s.xx
		standardError := math.Sqrt(max(0, s.yy-slope*s.xy) / float64(s.Count-2) / s.xx)
		s.Change = slope * time.Duration(s.last-s.start).Seconds()
		switch {
		case math.Abs(s.Change) <= s.Mean/10 || math.Abs(slope) < 3*standardError:
			s.Trend = "steady"
		case slope > 0:
			s.Trend = "slower"
		default:
			s.Trend = "faster"
		}
	}
	s.Mean, s.Change = math.Round(s.Mean*1000)/1000, math.Round(s.Change*1000)/1000
}
