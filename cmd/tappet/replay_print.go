package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/messages"
)

// maxListedFailures keeps --json in constant memory. Standard error has them all.
const maxListedFailures = 1000

// replayReport is what follows the outputs in --json.
type replayReport struct {
	journal.Summary
	Failures   []*journal.Failure `json:"failures"`
	Mismatches []string           `json:"provenance_mismatches"`
	Error      string             `json:"error,omitempty"`
}

func (r *replayRun) play() error {
	report := replayReport{Failures: []*journal.Failure{}, Mismatches: append([]string{}, r.mismatches...)}
	r.player.Failed = func(failure *journal.Failure) {
		_ = r.out.Flush() // keeps the two streams in order; the last Flush reports an error
		fmt.Fprintf(r.cmd.ErrOrStderr(), "%s: %v\n", r.path, failure)
		if len(report.Failures) < maxListedFailures {
			report.Failures = append(report.Failures, failure)
		}
	}
	if r.asJSON {
		fmt.Fprint(r.out, `{"outputs":[`)
	}
	r.printSteps()
	var err error
	if report.Summary, err = r.player.Play(r.log); err != nil {
		err = fmt.Errorf("%s: %w", r.path, err)
		report.Error = err.Error()
	} else {
		for _, after := range r.after {
			err = cmp.Or(err, after())
		}
	}
	switch {
	case r.asJSON:
		err = cmp.Or(r.finishJSON(report), err)
	case report.Difference != nil:
		fmt.Fprintln(r.out, report.Difference)
	case r.player.Verify && report.Error == "":
		fmt.Fprintf(r.out, "verified: %d outputs of %d inputs are as recorded\n", report.Verified, report.Inputs)
	}
	err = cmp.Or(r.out.Flush(), err)
	if report.CutOff != "" {
		warn(r.cmd, r.path, fmt.Sprintf("%s; replayed the %d whole inputs before the cut", report.CutOff, report.Inputs))
	} else if report.Inputs == 0 && err == nil {
		warn(r.cmd, r.path, "there was no input to replay")
	}
	switch {
	case err != nil:
		return err
	case report.Failed > 0:
		return fmt.Errorf("%w: %d of %d expectations did not hold", errCheckFailed, report.Failed, report.Expectations)
	case report.Difference != nil:
		return errCheckFailed
	}
	return nil
}

// printSteps makes the player print each step, before whatever an extension does with it.
func (r *replayRun) printSteps() {
	if r.quiet || r.player.Verify {
		return
	}
	printer := stepPrinter{out: r.out, inputs: r.showInputs, stamps: r.showStamps, plainly: r.plainly}
	show := printer.lines
	if r.asJSON {
		show = printer.outputsInArray
	}
	extension := r.player.Stepped
	r.player.Stepped = func(in *messages.Input, outputs []*messages.Output) error {
		if err := show(in, outputs); err != nil || extension == nil {
			return err
		}
		return extension(in, outputs)
	}
}

func (r *replayRun) finishJSON(report replayReport) error {
	fields, err := json.Marshal(report)
	if err != nil {
		return err
	}
	fmt.Fprintf(r.out, "\n],\n%s", fields[1:len(fields)-1])
	for _, key := range slices.Sorted(maps.Keys(r.extra)) {
		fmt.Fprintf(r.out, ",\n%q:%s", key, r.extra[key])
	}
	_, err = fmt.Fprintln(r.out, "}")
	return err
}

// stepPrinter prints an input and its outputs.
type stepPrinter struct {
	out                     io.Writer
	inputs, stamps, plainly bool
	elements                int // of the JSON array so far
}

func (p *stepPrinter) lines(in *messages.Input, outputs []*messages.Output) (err error) {
	if p.inputs {
		err = p.line(in.GetSequence(), in.GetTimeUnixNano(), "> "+journal.FormatInput(in))
	}
	format := journal.FormatOutput
	if p.plainly {
		format = plain.Output
	}
	for _, out := range outputs {
		err = cmp.Or(err, p.line(out.GetSequence(), out.GetTimeUnixNano(), format(out)))
	}
	return err
}

func (p *stepPrinter) line(sequence uint64, unixNano int64, text string) error {
	if p.stamps {
		text = journal.Stamp(sequence, unixNano) + " " + text
	}
	_, err := fmt.Fprintln(p.out, text)
	return err
}

func (p *stepPrinter) outputsInArray(_ *messages.Input, outputs []*messages.Output) (err error) {
	for _, out := range outputs {
		err = cmp.Or(err, p.element(out))
	}
	return err
}

func (p *stepPrinter) element(message proto.Message) error {
	text, err := journal.MarshalJSON(message)
	if err != nil {
		return err
	}
	separator := ","
	if p.elements++; p.elements == 1 {
		separator = ""
	}
	_, err = fmt.Fprintf(p.out, "%s\n%s", separator, text)
	return err
}
