package main

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"
)

// A benchmark is one piece of work, as done by Tappet and by its peer.
type benchmark struct {
	name       string
	unit       string // what a measurement counts
	ours, peer func() (measurement, error)
	// unlike marks sides that do different work by design. Each must then check its own result.
	unlike bool
	// toCLIPS marks those that can be the worst case in the summary, and inMean those that make its mean.
	toCLIPS, inMean bool
}

func (b benchmark) asideFromMean() benchmark {
	b.inMean = false
	return b
}

// A measurement is one run of one side.
type measurement struct {
	cost   time.Duration // of all units; for a latency, give the latency and one unit
	units  int
	fired  int    // firings, or whatever else counts the work done
	digest uint64 // of the result
	note   string
}

func (m measurement) nanoseconds() float64 { return float64(m.cost) / float64(m.units) }

// A result is the median of several runs. A ratio above 1 means that Tappet is ahead.
type result struct {
	Name            string  `json:"name"`
	Ratio           float64 `json:"ratio"`
	Fired           int     `json:"fired"`
	PeerFired       int     `json:"peer_fired"`
	LowestRatio     float64 `json:"lowest_ratio"`
	HighestRatio    float64 `json:"highest_ratio"`
	Unit            string  `json:"unit"`
	Nanoseconds     float64 `json:"nanoseconds"`
	PeerNanoseconds float64 `json:"peer_nanoseconds"`
	Note            string  `json:"note,omitempty"`

	inMean, toCLIPS bool
}

var errDifferentWork = errors.New("the work was not done as it should be")

// compare runs the two sides in turn, so that a change in the machine's load hits both.
func (b benchmark) compare(runs int, progress io.Writer) (result, error) {
	r := result{Name: b.name, Unit: b.unit, inMean: b.inMean, toCLIPS: b.toCLIPS}
	var ratios, ourCosts, peerCosts []float64
	for run := range runs {
		ours, err := b.ours()
		if err != nil {
			return r, err
		}
		peer, err := b.peer()
		if err != nil {
			return r, fmt.Errorf("peer: %w", err)
		}
		if !b.unlike && (ours.fired != peer.fired || ours.digest != peer.digest) {
			return r, fmt.Errorf("%w: %d firings and digest %x, but the peer has %d and %x",
				errDifferentWork, ours.fired, ours.digest, peer.fired, peer.digest)
		}
		r.Fired, r.PeerFired, r.Note = ours.fired, peer.fired, ours.note
		ourCosts, peerCosts = append(ourCosts, ours.nanoseconds()), append(peerCosts, peer.nanoseconds())
		ratios = append(ratios, peerCosts[run]/ourCosts[run])
		fmt.Fprintf(progress, "%s %d/%d: %.2f×\n", b.name, run+1, runs, ratios[run])
	}
	r.Ratio, r.LowestRatio, r.HighestRatio = median(ratios), slices.Min(ratios), slices.Max(ratios)
	r.Nanoseconds, r.PeerNanoseconds = median(ourCosts), median(peerCosts)
	return r, nil
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// cpuTimeOf runs work on one processor and returns the CPU time of the whole process, which includes
// the garbage collector's.
func cpuTimeOf(work func() error) (time.Duration, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	runtime.GC()
	start := cpuTime()
	err := work()
	return cpuTime() - start, err
}
