// Package whatif plays a log under other conditions, and finds the inputs whose verdicts would have differed.
package whatif

import (
	"errors"
	"io"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// Comparison holds a channel against what was said before.
type Comparison struct {
	Before journal.Step // nil takes the outputs that the log recorded
	After  journal.Step
	Until  journal.Moment

	// Changed is called for each input with a different verdict, consent, withdrawal or alarm.
	Changed func(Change) error
}

// Change lists the outputs that only one side gave for an input.
type Change struct {
	Sequence uint64   `json:"sequence"`
	Time     int64    `json:"time_unix_nano,string"`
	Input    string   `json:"input"`
	Before   []string `json:"before"`
	After    []string `json:"after"`
}

// Summary counts inputs.
type Summary struct {
	Inputs      int    `json:"input_count"`
	Changed     int    `json:"changed"`
	ReasonsOnly int    `json:"changed_reasons_only"` // the same verdicts, with other findings
	CutOff      string `json:"cut_off,omitempty"`
}

// Play runs to the end of the log, to Until or to a cut, in constant memory.
func (c Comparison) Play(log *journal.Reader) (Summary, error) {
	var summary Summary
	var start int64
	err := log.EachStep(func(in *messages.Input, before []*messages.Output) error {
		if summary.Inputs == 0 {
			start = in.GetTimeUnixNano()
		}
		if c.Until.Passed(in, start) {
			return io.EOF
		}
		summary.Inputs++
		if c.Before != nil {
			before = c.Before(in)
		}
		after := c.After(in)
		if slices.EqualFunc(before, after, func(a, b *messages.Output) bool { return proto.Equal(a, b) }) {
			return nil
		}
		change := Change{in.GetSequence(), in.GetTimeUnixNano(), journal.FormatInput(in), onlyIn(before, after), onlyIn(after, before)}
		if len(change.Before)+len(change.After) == 0 {
			summary.ReasonsOnly++
			return nil
		}
		summary.Changed++
		return c.Changed(change)
	})
	if errors.Is(err, journal.ErrCutOff) {
		summary.CutOff, err = err.Error(), nil
	}
	return summary, err
}

// onlyIn returns the lines of the outputs whose verdict has no match among the others.
func onlyIn(outputs, others []*messages.Output) []string {
	unmatched := map[string]int{}
	for _, out := range others {
		unmatched[verdictOf(out)]++
	}
	lines := []string{}
	for _, out := range outputs {
		if verdict := verdictOf(out); unmatched[verdict] > 0 {
			unmatched[verdict]--
		} else {
			lines = append(lines, journal.FormatOutput(out))
		}
	}
	return lines
}

// verdictOf is an output's line without its reasons.
func verdictOf(out *messages.Output) string {
	bare := proto.CloneOf(out)
	if reply := bare.GetReply(); reply != nil {
		reply.Findings = nil
	}
	if withdrawal := bare.GetWithdrawal(); withdrawal != nil {
		withdrawal.Findings = nil
	}
	return journal.FormatOutput(bare)
}
