package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/cmd/tappet/internal/whatif"
	"github.com/tappet-rail/tappet/internal/daemon/provenance"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/rules"
)

func init() { replayExtensions = append(replayExtensions, addReplayDiff) }

func addReplayDiff(cmd *cobra.Command) func(*replayRun) error {
	diff := cmd.Flags().Bool("diff", false, "print only the verdicts that differ from the recorded ones, as under other --conditions")
	baseline := cmd.Flags().String("baseline", "", "with --diff, compare with the conditions in `FILE` (or \"default\") instead of the record")
	return func(r *replayRun) error {
		switch {
		case !*diff && *baseline == "":
			return nil
		case !*diff:
			return errors.New("--baseline needs --diff")
		case r.player.Verify:
			return errors.New("--verify stops at the first difference and --diff lists them all; give one")
		}
		comparison := whatif.Comparison{After: r.channel.Step, Until: r.player.Until}
		var err error
		if *baseline != "" || r.log.Header.InputsOnly {
			comparison.Before, err = baselineStep(r, cmp.Or(*baseline, "default"))
		}
		r.instead = func() error { return printDifferences(r, comparison) }
		return err
	}
}

func baselineStep(r *replayRun, path string) (step journal.Step, err error) {
	config := r.config
	if config.Conditions = rules.DefaultConditions(); path != "default" {
		if config.Conditions, err = rules.LoadConditions(path); err != nil {
			return nil, err
		}
	}
	fmt.Fprintf(r.cmd.ErrOrStderr(), "tappet: baseline: %v\n", config.Conditions)
	channel, err := provenance.StartChannel(r.station, config, r.log.Header)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.path, err)
	}
	return channel.Step, nil
}

// printDifferences streams, so it leaves write errors to the last Flush.
func printDifferences(r *replayRun, comparison whatif.Comparison) error {
	separator := ""
	comparison.Changed = func(change whatif.Change) error {
		switch {
		case r.quiet:
		case r.asJSON:
			text, err := json.Marshal(change)
			fmt.Fprintf(r.out, "%s\n%s", separator, text)
			separator = ","
			return err
		default:
			fmt.Fprintf(r.out, "%s > %s\n", journal.Stamp(change.Sequence, change.Time), change.Input)
			for _, line := range change.Before {
				fmt.Fprintln(r.out, "  -", line)
			}
			for _, line := range change.After {
				fmt.Fprintln(r.out, "  +", line)
			}
		}
		return nil
	}
	if r.asJSON {
		fmt.Fprint(r.out, `{"changes":[`)
	}
	summary, err := comparison.Play(r.log)
	if err != nil {
		return fmt.Errorf("%s: %w", r.path, err)
	}
	if summary.CutOff != "" {
		warn(r.cmd, r.path, summary.CutOff)
	}
	if !r.asJSON {
		fmt.Fprintf(r.out, "verdicts differ on %d of %d inputs; on %d more, only the reasons do\n", summary.Changed, summary.Inputs, summary.ReasonsOnly)
	} else if fields, err := json.Marshal(summary); err != nil {
		return err
	} else {
		fmt.Fprintf(r.out, "\n],\n%s\n", fields[1:])
	}
	if summary.Changed > 0 {
		return errCheckFailed
	}
	return nil
}
