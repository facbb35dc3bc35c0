package main

import (
	"fmt"
	"io"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
)

// openStation is station.Load for a command that works on the station. It says
// on stderr what was skipped or guessed that may bear on safety, and whether the audit finds errors.
func openStation(stderr io.Writer, path string) (*facts.Station, error) {
	report, err := openStationReport(stderr, path)
	if err != nil {
		return nil, err
	}
	return report.Station, nil
}

func openStationReport(stderr io.Writer, path string) (*station.Report, error) {
	report, err := station.Inspect(path, station.Options{})
	if err != nil {
		return nil, err
	}
	if err := report.Incomplete(); err != nil {
		return nil, err
	}
	printWarningNotes(stderr, report)
	printErrorCount(stderr, path, report)
	return report, nil
}

func printWarningNotes(w io.Writer, report *station.Report) {
	for _, note := range report.Notes {
		if note.Severity != station.Info {
			printNote(w, note)
		}
	}
}

func printNote(w io.Writer, note station.Note) {
	fmt.Fprintf(w, "%s: %s: %s %s: %d\n", note.First, note.Severity, note.Kind, note.What, note.Count)
}

func printErrorCount(w io.Writer, path string, report *station.Report) {
	if count := report.Count(station.Error); count > 0 {
		fmt.Fprintf(w, "%s: warning: the audit finds errors: %d; 'tappet station check' lists them\n", path, count)
	}
}
