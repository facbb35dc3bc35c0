package story

import (
	"fmt"
	"iter"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// trial plays parts of a run, to see whether they still show a problem.
type trial struct {
	*Recorder
	Problem
	since, end time.Duration
	strict     bool // the scene may have no alarm that the run did not have
	sources    bool // inputs keep their source, so that supervision works
	whole      bool // it is the run itself, and needs no "all clear"
	played     int
}

// line is one line of a scenario, and what Tappet says to it.
type line struct {
	entry
	wait    time.Duration
	outputs []*messages.Output
}

// leeway is how far from its time in the run an output may come, and still be the same one.
const leeway = 2 * time.Second

// play feeds a fresh channel as the replay of the written scenario would.
func (t *trial) play(entries []entry) iter.Seq[line] {
	return func(yield func(line) bool) {
		step, now := t.fresh(), t.end
		if len(entries) > 0 {
			now = entries[0].at
		}
		feed := func(l line) bool {
			t.played++
			l.input.TimeUnixNano = journal.ScenarioStart.Add(l.at).UnixNano()
			l.outputs = step(l.input)
			return yield(l)
		}
		waitUntil := func(at time.Duration) bool {
			tick := line{entry: entry{at: at, input: &messages.Input{Body: &messages.Input_Tick{Tick: &messages.Tick{}}}}, wait: at - now}
			now = at
			return tick.wait == 0 || feed(tick)
		}
		if !t.whole && !feed(line{entry: entry{at: now, input: &messages.Input{Body: &messages.Input_AllClear{AllClear: &messages.AllClear{}}}}}) {
			return
		}
		numbers := map[string]uint64{} // of the sources that are supervised
		for _, e := range entries {
			if e.input.GetHeartbeat() != nil || e.input.GetSource() == messages.PrimarySource || t.whole {
				numbers[e.input.GetSource()] = 0
			}
		}
		for _, e := range entries {
			if e.input = t.restate(e, numbers); !waitUntil(e.at) || !feed(line{entry: e}) {
				return
			}
		}
		waitUntil(t.end)
	}
}

// restate numbers a source's messages anew, so that only one that was really lost leaves a gap.
func (t *trial) restate(e entry, numbers map[string]uint64) *messages.Input {
	in := &messages.Input{Body: e.input.GetBody()}
	if !t.sources {
		return in
	}
	in.Id = e.input.GetId()
	if _, supervised := numbers[e.input.GetSource()]; supervised && e.input.GetSourceSequence() != 0 {
		in.Source = e.input.GetSource()
		if numbers[in.Source]++; e.gap {
			numbers[in.Source]++
		}
		in.SourceSequence = numbers[in.Source]
	}
	return in
}

// has tells a line with the output that the problem is about.
func (t *trial) has(l line) bool {
	for i, out := range l.outputs {
		at := time.Duration(out.GetTimeUnixNano() - journal.ScenarioStart.UnixNano())
		inTime := t.Missing && at >= t.At || !t.Missing && (at-t.At).Abs() <= leeway
		if inTime && (&journal.Expectation{Words: t.Words}).Holds(l.outputs[i:i+1]) {
			return true
		}
	}
	return false
}

func (t *trial) shows(entries []entry) bool {
	found, given := false, consents{}
	for l := range t.play(entries) {
		if l.pinned && l.obeys && !given.obeyedBy(l.input, l.at) {
			return false
		}
		given.note(l.outputs, l.at)
		for _, out := range l.outputs {
			if a := out.GetAlarm(); a != nil && t.strict && t.isNew(a) {
				return false
			}
		}
		found = found || t.has(l)
	}
	return found != t.Missing
}

func (t *trial) isNew(a *messages.Alarm) bool {
	at, raised := t.alarms[alarm{a.GetElement(), a.GetKind()}]
	matters := t.Scene.Has(a.GetElement()) || t.numbers[a.GetElement()] != 0
	return matters && (!raised || at < t.since-time.Hour)
}

func (t *trial) write(entries []entry) string {
	var text strings.Builder
	fmt.Fprintf(&text, "# %s\n", journal.Printable(t.Title))
	expected := false
	for l := range t.play(entries) {
		if l.wait > 0 {
			fmt.Fprintf(&text, "wait %v\n", l.wait)
		} else {
			fmt.Fprintln(&text, journal.FormatInput(l.input))
		}
		if !t.Missing && !expected && t.has(l) {
			expected = true
			fmt.Fprintln(&text, &journal.Expectation{None: true, Words: t.Words})
		}
	}
	if !expected {
		fmt.Fprintln(&text, &journal.Expectation{None: !t.Missing, Words: t.Words})
	}
	return text.String()
}
