package main

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
)

func init() { register("station", newStationCheckCommand) }

func newStationCheckCommand() *cobra.Command {
	var flags deriveFlags
	var asJSON, strict bool
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Audit what a station file declares against its topology",
		Long: `Audit what a station file declares against what its topology implies: conflicts,
sections, point positions, flank protection and unreachable elements. Each
finding names its place in the file. The exit status is 1 if there is an error.`,
		Example: "  tappet station check examples/aldwick.yaml",
		Args:    oneStationFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			report, err := flags.inspect(cmd, args[0])
			if err != nil {
				return err
			}
			summary := summarise(report)
			if asJSON {
				printWarningNotes(cmd.ErrOrStderr(), report)
				err = printJSON(cmd.OutOrStdout(), summary)
			} else {
				err = summary.print(cmd.OutOrStdout())
			}
			if err == nil && (summary.Errors > 0 || strict && summary.Warnings > 0) {
				return errCheckFailed
			}
			return err
		},
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the report as JSON")
	cmd.Flags().BoolVar(&strict, "strict", false, "exit 1 on a warning too")
	return cmd
}

type stationSummary struct {
	Name     string            `json:"name"`
	Format   string            `json:"format"`
	Hash     string            `json:"hash"`
	Counts   stationCounts     `json:"counts"`
	Errors   int               `json:"errors"`
	Warnings int               `json:"warnings"` // among findings and notes
	Findings []station.Finding `json:"findings"`
	Notes    []station.Note    `json:"notes"`
}

type stationCounts struct {
	Points    int `json:"points"` // with slips
	Derailers int `json:"derailers"`
	Signals   int `json:"signals"`
	Sections  int `json:"sections"`
	Routes    int `json:"routes"`
	Elements  int `json:"elements"`

	LevelCrossings int `json:"level_crossings"`
	KeyLocks       int `json:"key_locks"`
	LineBlocks     int `json:"line_blocks"` // their ends
	DistantSignals int `json:"distant_signals"`
}

func countStation(s *facts.Station) stationCounts {
	counts := stationCounts{Sections: len(s.Sections), Routes: len(s.Routes), Elements: len(s.Elements)}
	counted := map[*facts.Node]bool{}
	for _, node := range s.Elements {
		switch {
		case node.Kind.IsSignal():
			counts.Signals++
		case node.Kind == facts.KindDerailer:
			counts.Derailers++
		case node.Kind.Moves() && !counted[otherDrive(node)]:
			counts.Points++
			counted[node] = true
		}
	}
	equipment := map[facts.Kind]int{}
	for _, node := range s.Equipment {
		equipment[node.Kind]++
	}
	counts.LevelCrossings, counts.KeyLocks = equipment[facts.KindLevelCrossing], equipment[facts.KindKeyLock]
	counts.LineBlocks, counts.DistantSignals = equipment[facts.KindLineBlock], equipment[facts.KindDistantSignal]
	return counts
}

// otherDrive is the second half of a slip that was imported as two points, tip to tip; nil if there is none.
func otherDrive(point *facts.Node) *facts.Node {
	other := point.Beyond(facts.Tip)
	if other.Port != facts.Tip || point.SourceID == "" {
		return nil
	}
	if other.Node.SourceID == point.SourceID || len(point.Sections) > 0 && slices.Equal(other.Node.Sections, point.Sections) {
		return other.Node
	}
	return nil
}

func summarise(report *station.Report) stationSummary {
	s := report.Station
	summary := stationSummary{
		Name: s.Name, Format: report.Format, Hash: station.Hash(s),
		Counts: countStation(s),
		Errors: report.Count(station.Error), Warnings: report.Count(station.Warning),
		Findings: append([]station.Finding{}, report.Findings...),
		Notes:    append([]station.Note{}, report.Notes...),
	}
	for _, note := range report.Notes {
		if note.Severity == station.Warning {
			summary.Warnings++
		}
	}
	return summary
}

func (s stationSummary) print(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, f := range s.Findings {
		fmt.Fprintf(out, "%s: %s: %s: %s\n", f.At, f.Severity, f.Kind, f.Message)
	}
	for _, note := range s.Notes {
		printNote(out, note)
	}
	counted := func(count int, noun string) string {
		if count != 1 {
			noun += "s"
		}
		return fmt.Sprint(count, " ", noun)
	}
	fmt.Fprintf(out, "%s (%s): %s, %s, %s, %s; %s, %s\n", s.Name, s.Format,
		counted(s.Counts.Points, "point"), counted(s.Counts.Signals, "signal"), counted(s.Counts.Sections, "section"),
		counted(s.Counts.Routes, "route"), counted(s.Errors, "error"), counted(s.Warnings, "warning"))
	return out.Flush()
}
