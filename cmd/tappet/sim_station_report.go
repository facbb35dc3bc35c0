package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim"
)

func (o *simStationFlags) printReport(out io.Writer, r sim.Report) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s, seed %d: %.4g hours, %d inputs, %d commands\n", journal.Quote(r.Station), r.Seed, r.Hours, r.Inputs, r.Commands)
	fmt.Fprintf(w, "trains\t%d: %d left, %d stabled, %d taken out of a deadlock\n", r.Trains, r.Left, r.Stabled, r.Deadlocks)
	fmt.Fprintf(w, "routes run\t%d, with %d reversals and %d emergency releases\n", r.Routes, r.Reversals, r.Releases)
	if o.impolite {
		fmt.Fprintf(w, "other moves\t%d splits, %d couplings, %d subsidiary signals, %d resets\n", r.Splits, r.Couplings, r.Subsidiaries, r.Resets)
	}
	fmt.Fprintf(w, "accidents\t%d\n", r.Accidents)
	for _, cause := range slices.Sorted(maps.Keys(r.Unavoidable)) {
		fmt.Fprintf(w, "  unavoidable\t%d: %s\n", r.Unavoidable[cause], cause)
	}
	fmt.Fprintf(w, "false alarms\t%d\n", r.FalseAlarms)
	if r.Doubts > 0 {
		fmt.Fprintf(w, "  doubts\t%d more, for moves without a signal that looked like a lost train\n", r.Doubts)
	}
	fmt.Fprintf(w, "faults caught\t%d of %d\n", r.FaultsCaught, r.FaultsInjected)
	for _, count := range r.Faults {
		fmt.Fprintf(w, "  %s\t%d of %d", count.Kind, count.Caught, count.Injected)
		if count.Harmless > 0 {
			fmt.Fprintf(w, "; %d more needed no alarm", count.Harmless)
		}
		if count.Masked > 0 {
			fmt.Fprintf(w, "; a second fault hid %d more", count.Masked)
		}
		fmt.Fprintln(w)
	}
	if err := w.Flush(); err != nil {
		return err
	}
	for i, problem := range r.Problems {
		fmt.Fprintf(out, "%s at %s, input %d: %s\n", problem.Kind, problem.At, problem.Sequence, journal.Printable(problem.Text))
		if problem.Scenario != "" {
			fmt.Fprintf(out, "  %s, %d lines\n", o.scenarioPath(i, problem), strings.Count(problem.Scenario, "\n"))
		}
	}
	return nil
}

func (o *simStationFlags) scenarioPath(index int, problem sim.Problem) string {
	kind := strings.ReplaceAll(string(problem.Kind), " ", "-")
	return filepath.Join(o.scenarios, fmt.Sprintf("%02d-%s.scenario", index+1, kind))
}

func (o *simStationFlags) writeScenarios(report sim.Report) error {
	for i, problem := range report.Problems {
		if problem.Scenario == "" {
			continue
		}
		if err := os.WriteFile(o.scenarioPath(i, problem), []byte(problem.Scenario), 0o666); err != nil {
			return err
		}
	}
	return nil
}
