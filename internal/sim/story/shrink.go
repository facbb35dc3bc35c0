package story

import (
	"cmp"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// leadIns are how long before a problem's own beginning a scenario may have to begin.
var leadIns = []time.Duration{0, 30 * time.Second, 2 * time.Minute, 6 * time.Minute, 20 * time.Minute, time.Hour, 5 * time.Hour}

// mostInputs bounds the work of shrinking one problem: the inputs of all its trials together.
const mostInputs = 100_000

// Scenario writes the problem, which has just come to light, as a scenario whose one expect line fails.
// If no part of the run shows the problem, the scenario is the whole run.
func (r *Recorder) Scenario(p Problem) string {
	if r == nil {
		return ""
	}
	run := trial{Recorder: r, Problem: p, since: p.At, end: r.entries[len(r.entries)-1].at}
	supervised := false
	for name, since := range p.Scene {
		run.since, supervised = min(run.since, since), supervised || r.numbers[name] != 0
	}
	for _, strict := range []bool{true, false} {
		for _, sources := range []bool{supervised, true} {
			t := run
			t.strict, t.sources = strict, sources
			for _, leadIn := range leadIns {
				if entries := t.cut(t.since - leadIn); t.shows(entries) {
					t.played = 0
					return t.write(t.shrink(entries))
				}
			}
		}
	}
	run.sources, run.whole = true, true
	return run.write(r.entries)
}

// cut takes the run from a moment on, after the last word on each element before it.
func (t *trial) cut(from time.Duration) []entry {
	from = max(from, 0).Truncate(time.Millisecond)
	var entries, points []entry
	stated, pinned := map[topic]bool{}, map[topic]bool{}
	for _, e := range slices.Backward(t.entries) {
		about := topicOf(e)
		if !t.wants(e) || e.at < from && (about == topic{} || stated[about]) {
			continue
		}
		status := e.input.GetStatus()
		if e.pinned = t.fromScene(e) && !pinned[about]; e.pinned && status != nil && !t.Scene.covers(about.element, e.at) {
			pinned[about], e.obeys = true, e.obeys && status.GetAspect() != nil // how it stood when the story began
		}
		if e.at < from {
			stated[about], e.at, e.gap = true, from, false
			if status.GetPosition() != nil {
				points = append(points, e) // which are laid before vehicles are put on them
				continue
			}
		}
		entries = append(entries, e)
	}
	entries = append(entries, points...)
	slices.Reverse(entries)
	return withoutRepeats(entries)
}

// topic is what a later input replaces: one source's report on an element, or a lock or block.
type topic struct{ element, by string }

func topicOf(e entry) topic {
	switch command := e.input.GetCommand(); command.GetVerb() {
	case messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK:
		return topic{command.GetElement(), "lock"}
	case messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK:
		return topic{command.GetElement(), "block"}
	}
	if status := e.input.GetStatus(); status != nil {
		return topic{status.GetElement(), e.input.GetSource()}
	}
	return topic{}
}

// wants leaves out what cannot matter, and without sources all that only their supervision needs.
func (t *trial) wants(e entry) bool {
	in := e.input
	switch {
	case in.GetAllClear() != nil:
		return false
	case t.sources:
		return true
	}
	return !e.refused && in.GetHeartbeat() == nil && in.GetSource() != messages.PrimarySource
}

func (t *trial) fromScene(e entry) bool {
	in, command := e.input, e.input.GetCommand()
	switch element := in.GetStatus().GetElement(); {
	case element != "" && in.GetSource() == messages.PrimarySource:
		return slices.Contains(t.Words, element)
	case element != "":
		return t.Scene.Has(element)
	case in.GetHeartbeat() != nil:
		return t.Scene.covers(in.GetSource(), e.at)
	case t.Remedies && slices.Contains(t.Words, command.GetElement()):
		return e.at >= t.At
	}
	// A subsidiary signal has no consent that would keep its commands in.
	subsidiary := command.GetVerb() == messages.Verb_VERB_SUBSIDIARY || command.GetVerb() == messages.Verb_VERB_CONFIRM
	return subsidiary && !e.refused && t.Scene.covers(command.GetRoute(), e.at)
}

// withoutRepeats unpins the reports that say what "all clear" or the report before them said.
func withoutRepeats(entries []entry) []entry {
	last := map[string]string{}
	for i, e := range entries {
		status := e.input.GetStatus()
		if status == nil || e.input.GetSource() == messages.PrimarySource {
			continue
		}
		says := journal.FormatInput(&messages.Input{Body: e.input.GetBody()})
		before, known := last[status.GetElement()]
		atRest := status.GetOccupancy().GetFree() || status.GetPosition().GetLeft() || status.GetAspect().GetStop() && !status.GetAspect().GetSubsidiary()
		if says == before || !known && atRest {
			entries[i].pinned = false
		}
		last[status.GetElement()] = says
	}
	return entries
}

// shrink drops ever smaller runs of the entries that are not pinned, for as long as the problem shows.
func (t *trial) shrink(entries []entry) []entry {
	entries = t.dropSubjects(entries)
	for size := len(entries); size > 0 && t.played < mostInputs; {
		before := len(entries)
		for end := len(entries); end > 0 && t.played < mostInputs; end -= size {
			start := max(end-size, 0)
			kept := slices.DeleteFunc(slices.Clone(entries[start:end]), func(e entry) bool { return !e.pinned })
			if len(kept) == end-start {
				continue
			}
			if fewer := slices.Concat(entries[:start], kept, entries[end:]); t.shows(fewer) {
				entries = fewer
			}
		}
		if size > 1 || len(entries) == before {
			size /= 2
		}
	}
	return entries
}

// dropSubjects tries without each element and route in turn, since what is said of one often stands or falls together.
func (t *trial) dropSubjects(entries []entry) []entry {
	subject := func(e entry) string {
		in := e.input
		return cmp.Or(in.GetStatus().GetElement(), in.GetCommand().GetRoute(), in.GetCommand().GetElement(), in.GetSource())
	}
	tried := map[string]bool{}
	for _, e := range entries {
		name := subject(e)
		if e.pinned || tried[name] || t.played > mostInputs/2 {
			continue
		}
		tried[name] = true
		if fewer := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return !e.pinned && subject(e) == name }); t.shows(fewer) {
			entries = fewer
		}
	}
	return entries
}
