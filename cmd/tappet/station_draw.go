package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/diagram"
	"github.com/tappet-rail/tappet/internal/journal"
)

func init() { register("station", newStationDrawCommand) }

func newStationDrawCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "draw FILE",
		Short: "Draw a station's track diagram as SVG",
		Long: `Draw the track diagram that the console shows, without any state.

A file's own schematic coordinates are used if it has them. Otherwise the
station is laid out from its topology, the same way every time. Hints correct
that: under the key diagram in Tappet's YAML, or for any format in a file
NAME.diagram.yaml beside the station's.

A station with errors is drawn too. They are marked, and listed under it.`,
		Example: "  tappet station draw examples/aldwick.yaml -o aldwick.svg",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if extension := filepath.Ext(output); extension != "" && !strings.EqualFold(extension, ".svg") {
				return fmt.Errorf("%s: the diagram is written as SVG, so name the file .svg", output)
			}
			report, err := station.Inspect(args[0], station.Options{})
			if err != nil {
				return err
			}
			drawn, faults := diagram.New(report.Station), faultsOf(report)
			for _, fault := range faults {
				fmt.Fprintf(cmd.ErrOrStderr(), "%s: marked in the drawing: %s\n", args[0], journal.Printable(fault.Text))
			}
			for _, unmet := range drawn.UnmetHints() {
				fmt.Fprintf(cmd.ErrOrStderr(), "%s: warning: a hint is not met: %s\n", args[0], unmet)
			}
			picture := drawn.File(faults...)
			if output == "-" {
				_, err = io.WriteString(cmd.OutOrStdout(), picture)
				return err
			}
			return os.WriteFile(output, []byte(picture), 0o666)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "-", "write to this `FILE`, or to standard output for -")
	return cmd
}

// faultsOf marks an error that names only routes at their start signals.
func faultsOf(report *station.Report) (faults []diagram.Fault) {
	for _, finding := range report.Findings {
		if finding.Severity == station.Error {
			faults = append(faults, diagram.Fault{Names: finding.Elements, Text: finding.Message})
		}
	}
	return faults
}
