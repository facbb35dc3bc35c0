package main

import (
	"encoding/json"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"
)

func init() { replayExtensions = append(replayExtensions, addCoverage) }

// coverageReport is "coverage" in --json.
type coverageReport struct {
	Rules      int               `json:"rules"`
	Fired      int               `json:"fired"`
	NeverFired []string          `json:"never_fired"`
	Firings    map[string]uint64 `json:"firings"`
}

func addCoverage(cmd *cobra.Command) func(*replayRun) error {
	var on bool
	cmd.Flags().BoolVar(&on, "coverage", false, "list the rules that the log never fired")
	return func(r *replayRun) error {
		if on {
			before := r.channel.Stats().Firings // a log may begin with a snapshot
			r.after = append(r.after, func() error { return reportCoverage(r, before) })
		}
		return nil
	}
}

func reportCoverage(r *replayRun, before map[string]uint64) error {
	infos, err := chooseRules(nil)
	if err != nil {
		return err
	}
	report := coverageReport{Rules: len(infos), NeverFired: []string{}, Firings: r.channel.Stats().Firings}
	for _, info := range infos {
		if report.Firings[info.Name] -= before[info.Name]; report.Firings[info.Name] > 0 {
			report.Fired++
		} else {
			report.NeverFired = append(report.NeverFired, info.Name)
		}
	}
	if r.asJSON {
		r.extra["coverage"], err = json.Marshal(report)
		return err
	}
	fmt.Fprintf(r.out, "coverage: %d of %d rules fired; %d never fired\n", report.Fired, report.Rules, len(report.NeverFired))
	table := tabwriter.NewWriter(r.out, 0, 0, 2, ' ', 0)
	for _, info := range infos {
		if report.Firings[info.Name] == 0 {
			fmt.Fprintf(table, "  %s\t%s\n", info.Name, info.Description)
		}
	}
	return table.Flush()
}
