package main

import (
	"fmt"
	"io"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// openStationBriefly is openStation for a command that is run again and again. It says all in one line.
func openStationBriefly(stderr io.Writer, path string) (*facts.Station, error) {
	report, err := station.Inspect(path, station.Options{})
	if err != nil {
		return nil, err
	}
	if err := report.Incomplete(); err != nil {
		return nil, err
	}
	doubts := 0
	for _, note := range report.Notes {
		if note.Severity != station.Info {
			doubts++
		}
	}
	if doubts == 0 {
		printErrorCount(stderr, path, report)
		return report.Station, nil
	}
	summary := "the import gives " + textfile.Count(doubts, "warning")
	if count := report.Count(station.Error); count > 0 {
		summary += fmt.Sprint(", and the audit finds errors: ", count)
	}
	fmt.Fprintf(stderr, "%s: warning: %s; 'tappet station check' lists them\n", path, summary)
	return report.Station, nil
}
