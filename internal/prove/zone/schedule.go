package zone

import "time"

// Run is the life of one timer in a story whose events are numbered.
type Run struct {
	Start, End int // the event that starts it, and the last one that it lives to see
	Length     time.Duration
	RunsOut    bool // End is that it runs out
}

// Schedule gives each event the earliest time that agrees with the runs. Only at an event that is
// a timer's end may another timer be due. It fails if there are no such times.
func Schedule(events int, runs []Run) ([]time.Duration, bool) {
	for _, margin := range []time.Duration{time.Second, time.Millisecond, time.Nanosecond} {
		if times, ok := schedule(events, runs, margin); ok {
			return times, true
		}
	}
	return nil, false
}

func schedule(events int, runs []Run, margin time.Duration) ([]time.Duration, bool) {
	type gap struct {
		from, to int
		atLeast  time.Duration
	}
	var gaps []gap
	for event := 1; event < events; event++ {
		gaps = append(gaps, gap{event - 1, event, 0})
	}
	isExpiry := make([]bool, events)
	for _, run := range runs {
		isExpiry[run.End] = isExpiry[run.End] || run.RunsOut
	}
	for _, run := range runs {
		if run.RunsOut {
			gaps = append(gaps, gap{run.Start, run.End, run.Length})
		}
		for event := run.Start + 1; event <= run.End; event++ {
			if isExpiry[event] {
				gaps = append(gaps, gap{event, run.Start, -run.Length})
			} else {
				gaps = append(gaps, gap{event, run.Start, margin - run.Length})
			}
		}
	}
	times := make([]time.Duration, events)
	for range events + 1 { // Bellman and Ford: what still moves after that runs in a circle
		moved := false
		for _, g := range gaps {
			if earliest := times[g.from] + g.atLeast; times[g.to] < earliest {
				times[g.to], moved = earliest, true
			}
		}
		if !moved {
			return times, true
		}
	}
	return nil, false
}
