package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

func init() { register("log", newLogPrintCommand) }

func newLogPrintCommand() *cobra.Command {
	var picked selection
	var source logSource
	var asJSON, asScenario, plainly bool
	cmd := &cobra.Command{
		Use:   "print LOG",
		Short: "Print a log's inputs and recorded outputs",
		Long:  "Print a log's header, its inputs after >, and the outputs that it recorded. No station is needed.",
		Example: `  tappet log print monday.log
  tappet log print --kind alarm --from 2026-03-02T06:00 monday.log
  tappet log print --scenario monday.log > monday.txt`,
		Args: oneLog,
		RunE: func(cmd *cobra.Command, args []string) error {
			if asJSON {
				return (&logCopy{picked: picked, source: source, asJSON: true}).run(cmd, args[0], "-")
			}
			if err := picked.check(); err != nil {
				return err
			}
			log, err := source.open(cmd, args[0], nil)
			if err != nil {
				return err
			}
			defer log.close()
			out := bufio.NewWriter(log.progress.around(cmd.OutOrStdout()))
			cmd.SetErr(flushFirst{out, cmd.ErrOrStderr()})
			printHeader(out, log.Header)
			show := (&stepPrinter{out: out, inputs: true, stamps: true, plainly: plainly}).lines
			if asScenario {
				show = scenarioPrinter(out)
				if len(log.Header.Snapshot) > 0 {
					warn(cmd, args[0], "the log begins with a snapshot, which a scenario cannot hold")
				}
			}
			return cmp.Or(picked.each(cmd, args[0], log.Reader, nil, show), out.Flush())
		},
	}
	picked.register(cmd)
	source.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON Lines")
	cmd.Flags().BoolVar(&asScenario, "scenario", false, "print scenario text, with the outputs as comments")
	cmd.Flags().BoolVar(&plainly, "plain", false, "say each output in a sentence, the cause first")
	cmd.MarkFlagsMutuallyExclusive("json", "scenario", "plain")
	return cmd
}

// flushFirst keeps a warning from landing in the middle of buffered results.
type flushFirst struct {
	results *bufio.Writer
	io.Writer
}

func (f flushFirst) Write(text []byte) (int, error) {
	_ = f.results.Flush() // the last Flush reports an error
	return f.Writer.Write(text)
}

func printHeader(out io.Writer, header journal.Header) {
	if header.StationHash != "" {
		fmt.Fprintf(out, "# station %s %.12s, conditions %.12s, rules version %d\n", journal.Quote(header.Station),
			journal.Quote(header.StationHash), journal.Quote(header.ConditionsHash), header.RulesVersion)
	}
	if len(header.Snapshot) > 0 {
		fmt.Fprintln(out, "# begins with a snapshot")
	}
	for _, gap := range header.Incomplete {
		fmt.Fprintf(out, "# incomplete: %q\n", gap)
	}
}

func scenarioPrinter(out io.Writer) stepVisitor {
	var now int64
	var started bool
	return func(in *messages.Input, outputs []*messages.Output) error {
		if !started {
			started, now = true, in.GetTimeUnixNano()
		}
		wait := time.Duration(max(in.GetTimeUnixNano()-now, 0))
		now += int64(wait)
		var text string
		if wait > 0 {
			text = fmt.Sprintf("wait %v\n", wait)
		}
		if wait == 0 || in.GetTick() == nil {
			text += journal.FormatInput(in) + "\n"
		}
		for _, output := range outputs {
			text += "  # " + journal.FormatOutput(output) + "\n"
		}
		_, err := io.WriteString(out, text)
		return err
	}
}
