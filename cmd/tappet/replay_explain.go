package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func init() { replayExtensions = append(replayExtensions, addExplain) }

// maxListedExplanations keeps --json in constant memory.
const maxListedExplanations = 1000

// explainedOutput is an element of "explanations" in --json.
type explainedOutput struct {
	Sequence uint64       `json:"sequence"`
	Input    string       `json:"input"`
	Output   string       `json:"output"`
	Firings  engine.Chain `json:"firings"`
}

// outputExplainer puts the chain of firings under each output of a replay.
type outputExplainer struct {
	run     *replayRun
	depth   int
	from    journal.Moment
	start   *int64 // the time of the first input
	trace   rules.Trace
	listed  []explainedOutput
	omitted int
}

func addExplain(cmd *cobra.Command) func(*replayRun) error {
	var (
		on bool
		x  outputExplainer
	)
	cmd.Flags().BoolVar(&on, "explain", false, "print under each output the rules and facts that led to it")
	cmd.Flags().IntVar(&x.depth, "explain-depth", 0, "follow causes for at most `N` firings; 0 goes back to the input")
	cmd.Flags().Var(&x.from, "explain-after", "explain only the inputs after this sequence number or time, given as for --until")
	return func(r *replayRun) error {
		switch {
		case x.depth < 0:
			return errors.New("--explain-depth must not be negative")
		case !on && !cmd.Flags().Changed("explain-depth") && !cmd.Flags().Changed("explain-after"):
			return nil
		}
		x.run, x.listed = r, []explainedOutput{}
		r.player.Step = x.step
		if r.asJSON {
			r.afterEachStep(x.list)
			r.after = append(r.after, x.finishJSON)
		} else {
			r.quiet = true // the outputs are printed here, each before its explanation
			r.afterEachStep(x.print)
		}
		return nil
	}
}

// afterEachStep adds to what the player does with a step's outputs.
func (r *replayRun) afterEachStep(stepped func(*messages.Input, []*messages.Output) error) {
	earlier := r.player.Stepped
	r.player.Stepped = func(in *messages.Input, outputs []*messages.Output) error {
		if earlier != nil {
			if err := earlier(in, outputs); err != nil {
				return err
			}
		}
		return stepped(in, outputs)
	}
}

func (x *outputExplainer) step(in *messages.Input) []*messages.Output {
	if x.start == nil {
		x.start = new(in.GetTimeUnixNano())
	}
	if x.run.cmd.Flags().Changed("explain-after") && !x.from.Passed(in, *x.start) {
		return x.run.channel.Step(in)
	}
	x.trace = x.run.channel.Trace(in)
	return x.trace.Outputs
}

// chain explains one output of the last step, if it can be explained.
func (x *outputExplainer) chain(output int) engine.Chain {
	if output >= len(x.trace.Senders) || x.trace.Senders[output] == nil {
		return nil
	}
	return x.trace.Senders[output].Chain(x.depth)
}

func (x *outputExplainer) print(in *messages.Input, outputs []*messages.Output) error {
	r := x.run
	printer := stepPrinter{out: r.out, inputs: r.showInputs || len(x.trace.Senders) > 0, stamps: r.showStamps, plainly: r.plainly}
	err := printer.lines(in, nil)
	printer.inputs = false
	for i := range outputs {
		err = cmp.Or(err, printer.lines(in, outputs[i:i+1]))
		if chain := x.chain(i); chain != nil {
			fmt.Fprintln(r.out, indent(chain.String()))
		}
	}
	return err
}

func indent(text string) string { return "  " + strings.ReplaceAll(text, "\n", "\n  ") }

func (x *outputExplainer) list(in *messages.Input, outputs []*messages.Output) error {
	for i, sender := range x.trace.Senders {
		switch {
		case sender == nil:
		case len(x.listed) == maxListedExplanations:
			x.omitted++
		default:
			x.listed = append(x.listed, explainedOutput{in.GetSequence(), journal.FormatInput(in), journal.FormatOutput(outputs[i]), x.chain(i)})
		}
	}
	return nil
}

func (x *outputExplainer) finishJSON() (err error) {
	if x.omitted > 0 {
		warn(x.run.cmd, x.run.path, fmt.Sprintf("--json explains only the first %d outputs, and left out %d; choose others with --explain-after",
			maxListedExplanations, x.omitted))
	}
	x.run.extra["explanations"], err = json.Marshal(x.listed)
	return err
}
