// Package story records a simulated run, and cuts it down to a short scenario that shows one problem.
//
// A scenario has no physics, so dropping lines at will could make any output look wrong.
// The reports from the scene of the problem are therefore kept, and so is every consent
// that one of them answered. Only the rest is shrunk.
package story

import (
	"time"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// Problem is something that Tappet said and should not have, or failed to say.
type Problem struct {
	Title string
	// Words pick the output, as in an expect line.
	Words []string
	// Missing tells that no such output came since At. Otherwise one came at At.
	Missing bool
	At      time.Duration
	Scene   Scene
	// Remedies keeps the operator's commands about the scene too.
	Remedies bool
}

// Scene names the elements, routes and sources whose messages tell what really happened, each from a moment on.
type Scene map[string]time.Duration

// Add takes in a name, or more of its past.
func (s Scene) Add(name string, since time.Duration) {
	if known, found := s[name]; !found || since < known {
		s[name] = since
	}
}

// Has tells a name that is part of the scene.
func (s Scene) Has(name string) bool {
	_, found := s[name]
	return found
}

func (s Scene) covers(name string, at time.Duration) bool { return s.Has(name) && at >= s[name] }

// entry is one input of the run.
type entry struct {
	at      time.Duration
	input   *messages.Input
	obeys   bool // it reports on an element that had a consent
	gap     bool // the message before it from its source was lost
	refused bool // a command that changed nothing
	pinned  bool
}

// Recorder keeps every input of a run. A nil Recorder keeps nothing.
type Recorder struct {
	fresh    func() journal.Step
	entries  []entry
	consents consents
	alarms   map[alarm]time.Duration // when each was last raised
	numbers  map[string]uint64
}

type alarm struct{ element, kind string }

// NewRecorder takes a way to make channels like the one that is recorded. Without one it returns nil.
func NewRecorder(fresh func() journal.Step) *Recorder {
	if fresh == nil {
		return nil
	}
	return &Recorder{fresh: fresh, consents: consents{}, alarms: map[alarm]time.Duration{}, numbers: map[string]uint64{}}
}

// Note records one step.
func (r *Recorder) Note(at time.Duration, in *messages.Input, outputs []*messages.Output) {
	if r == nil {
		return
	}
	e := entry{at: at, input: in, obeys: r.consents.obeyedBy(in, at)}
	if number := in.GetSourceSequence(); number != 0 {
		e.gap, r.numbers[in.GetSource()] = number != r.numbers[in.GetSource()]+1, number
	}
	r.consents.note(outputs, at)
	for _, out := range outputs {
		if a := out.GetAlarm(); a != nil {
			r.alarms[alarm{a.GetElement(), a.GetKind()}] = at
		}
	}
	if len(outputs) == 1 && outputs[0].GetReply().GetVerdict() == messages.Verdict_VERDICT_REJECTED {
		e.refused = in.GetCommand().GetVerb() != messages.Verb_VERB_CANCEL // which bars a route even so
	}
	r.entries = append(r.entries, e)
}

// consents tells until when each element may still be seen to act on a consent.
type consents map[string]time.Duration

const (
	inForce = time.Duration(1 << 62)
	// A report may still be under way when its consent ends.
	afterglow = 3 * time.Second
)

func (c consents) note(outputs []*messages.Output, at time.Duration) {
	for _, out := range outputs {
		if consent := out.GetConsent(); consent != nil {
			c[consent.GetElement()] = inForce
		}
		if withdrawal := out.GetWithdrawal(); withdrawal != nil {
			c[withdrawal.GetElement()] = at + afterglow
		}
	}
}

func (c consents) obeyedBy(in *messages.Input, at time.Duration) bool {
	status := in.GetStatus()
	acts := status.GetPosition() != nil || status.GetAspect().GetProceed() || status.GetAspect().GetShunt()
	return acts && at < c[status.GetElement()]
}
