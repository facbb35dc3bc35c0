package zone_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/internal/prove/zone"
)

// An act starts a timer of some seconds, or, if that is 0, lets a running one run out.
type act struct{ start, end int }

func possibleByZones(acts []act) bool {
	var z zone.Zone
	for _, a := range acts {
		var sources []zone.Source
		for timer := range z.Timers() {
			sources = append(sources, zone.Source{Was: timer})
		}
		when, ok := z.NoneDue()
		if a.start > 0 {
			sources = append(sources, zone.Source{Was: -1, After: time.Duration(a.start) * time.Second})
		} else {
			when, ok = z.Due(a.end)
			sources = slices.Delete(sources, a.end, a.end+1)
		}
		if !ok {
			return false
		}
		z = when.Then(sources)
	}
	return true
}

// possibleByTrial tries every wait in quarters of a second, which is fine enough for four timers.
func possibleByTrial(acts []act, left []int) bool {
	if len(acts) == 0 {
		return true
	}
	for left = slices.Clone(left); !slices.Contains(left, -1); {
		a := acts[0]
		if a.start > 0 && !slices.Contains(left, 0) && possibleByTrial(acts[1:], append(slices.Clone(left), 4*a.start)) ||
			a.start == 0 && left[a.end] == 0 && possibleByTrial(acts[1:], slices.Delete(slices.Clone(left), a.end, a.end+1)) {
			return true
		}
		if len(left) == 0 {
			break
		}
		for i := range left {
			left[i]--
		}
	}
	return false
}

func runsOf(acts []act) (runs []zone.Run) {
	var running []int
	for i, a := range acts {
		for timer, run := range running {
			runs[run].End, runs[run].RunsOut = i, a.start == 0 && timer == a.end
		}
		if a.start > 0 {
			running, runs = append(running, len(runs)), append(runs, zone.Run{Start: i, End: i, Length: time.Duration(a.start) * time.Second})
		} else {
			running = slices.Delete(running, a.end, a.end+1)
		}
	}
	return runs
}

func TestZonesAndSchedulesAgreeWithTryingEveryWait(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(3, 4)), map[bool]int{}
	for range 1500 {
		var acts []act
		for running, started := 0, 0; started < 4 || running > 0; {
			if started < 4 && (running == 0 || random.IntN(3) > 0) {
				acts, running, started = append(acts, act{start: 1 + random.IntN(3)}), running+1, started+1
			} else {
				acts, running = append(acts, act{end: random.IntN(running)}), running-1
			}
		}
		want := possibleByTrial(acts, nil)
		seen[want]++
		times, scheduled := zone.Schedule(len(acts), runsOf(acts))
		if got := possibleByZones(acts); got != want || scheduled != want {
			t.Fatalf("%v: zones say %v, the schedule %v, and trial %v", acts, got, scheduled, want)
		}
		for _, run := range runsOf(acts) {
			if scheduled && (times[run.End]-times[run.Start] != run.Length || !slices.IsSorted(times)) {
				t.Fatalf("%v: the times %v do not fit %v", acts, times, run)
			}
		}
	}
	if seen[true] < 100 || seen[false] < 100 {
		t.Errorf("too few of one kind: %v", seen)
	}
}

func TestALongerTimerIncludesAShorterOne(t *testing.T) {
	long, short := zone.Zone{}.Then([]zone.Source{{Was: -1, After: time.Minute}}), zone.Zone{}.Then([]zone.Source{{Was: -1, After: time.Second}})
	if !long.Includes(short) || short.Includes(long) || long.EndsWithin(0, time.Second) || !short.EndsWithin(0, time.Second) {
		t.Error("a minute and a second compare wrongly")
	}
}
