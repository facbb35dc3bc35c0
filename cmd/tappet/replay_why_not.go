package main

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func init() { replayExtensions = append(replayExtensions, addWhyNot) }

// whyNotReport is "why_not" in --json.
type whyNotReport struct {
	Rule      string       `json:"rule"`
	Fired     int          `json:"fired"`
	LastFired *logPlace    `json:"last_fired,omitempty"`
	Miss      *engine.Miss `json:"miss"`
	MissedAt  *logPlace    `json:"missed_at,omitempty"` // nil for the end of the replay
	Overtaker string       `json:"overtaken_by,omitempty"`
}

type logPlace struct {
	Sequence uint64 `json:"sequence"`
	Input    string `json:"input"`
}

func placeOf(in *messages.Input) *logPlace {
	return &logPlace{in.GetSequence(), journal.FormatInput(in)}
}

func (p *logPlace) String() string {
	if p == nil {
		return "the end"
	}
	return fmt.Sprintf("input %d (%s)", p.Sequence, p.Input)
}

func addWhyNot(cmd *cobra.Command) func(*replayRun) error {
	var report whyNotReport
	cmd.Flags().StringVar(&report.Rule, "why-not", "", "say which condition last kept this `RULE` from firing")
	return func(r *replayRun) error {
		if !cmd.Flags().Changed("why-not") {
			return nil
		}
		inquiry, err := r.channel.Inquire(report.Rule)
		if err != nil {
			return fmt.Errorf("--why-not: %w", err)
		}
		r.afterEachStep(func(in *messages.Input, _ []*messages.Output) error {
			report.note(in, inquiry.Take())
			return nil
		})
		r.after = append(r.after, func() error { return report.finish(r, inquiry) })
		return nil
	}
}

// note keeps the latest miss, unless that failed at the first condition and an earlier one did not.
func (w *whyNotReport) note(in *messages.Input, attempt rules.Attempt) {
	if attempt.Fired > 0 {
		w.Fired, w.LastFired = w.Fired+attempt.Fired, placeOf(in)
	}
	if miss := attempt.Miss; miss != nil && (len(miss.Held) > 0 || w.Miss == nil || len(w.Miss.Held) == 0) {
		w.Miss, w.MissedAt, w.Overtaker = miss, placeOf(in), attempt.Overtaker
	}
}

func (w *whyNotReport) finish(r *replayRun, inquiry *rules.Inquiry) error {
	// Facts that last, such as a route's, may have come to fail otherwise since they last changed.
	now, err := inquiry.Now()
	if err != nil {
		return err
	}
	if w.Miss == nil || len(now.Held) > 0 {
		w.Miss, w.MissedAt, w.Overtaker = now, nil, ""
	}
	if r.asJSON {
		r.extra["why_not"], err = json.Marshal(w)
		return err
	}
	if w.Fired == 0 {
		fmt.Fprintf(r.out, "%s never fired\n", w.Rule)
	} else {
		fmt.Fprintf(r.out, "%s fired %d×, last at %s\n", w.Rule, w.Fired, w.LastFired)
	}
	fmt.Fprintf(r.out, "at %s: %s\n", w.MissedAt, w.Miss)
	switch {
	case w.Overtaker != "":
		fmt.Fprintf(r.out, "  but rule %s fired first, and retracted a fact\n", w.Overtaker)
	case w.Miss.Failed == nil:
		fmt.Fprintln(r.out, "  it has fired for these facts, and does not fire for them again until they change")
	}
	return nil
}
