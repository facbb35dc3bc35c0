package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts/station"
)

// deriveFlags are the flags of the commands that may derive routes.
type deriveFlags struct {
	derive    bool
	overlap   float64
	maxRoutes int
}

func (f *deriveFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.derive, "derive", false, "derive the routes from the topology even if the file declares some")
	cmd.Flags().Float64Var(&f.overlap, "overlap", 200, "length of derived overlaps in `metres`; 0 for none")
	cmd.Flags().IntVar(&f.maxRoutes, "max-routes", 20_000, "stop deriving past this `number` of routes")
}

func (f *deriveFlags) inspect(cmd *cobra.Command, path string) (*station.Report, error) {
	if f.overlap < 0 || math.IsNaN(f.overlap) || math.IsInf(f.overlap, 0) {
		return nil, errors.New("--overlap must be a length of 0 metres or more")
	}
	if f.maxRoutes < 1 {
		return nil, errors.New("--max-routes must be 1 or more")
	}
	options := station.Options{Derive: f.derive, MaxRoutes: f.maxRoutes}
	if cmd.Flags().Changed("overlap") {
		options.OverlapLength = &f.overlap
	}
	report, err := station.Inspect(path, options)
	if err == nil && options.OverlapLength != nil && !report.Derived {
		return nil, fmt.Errorf("%s declares its routes, so --overlap needs --derive", path)
	}
	return report, err
}

// printLosses tells on stderr how a result differs from its file, and fails if routes are left out.
func printLosses(stderr io.Writer, path string, report *station.Report) error {
	printWarningNotes(stderr, report)
	printErrorCount(stderr, path, report)
	if err := report.Incomplete(); err != nil {
		return fmt.Errorf("%w: the result lacks a declared route: %w", errCheckFailed, err)
	}
	return nil
}

// fileOrNone takes "--output -" for standard output.
func fileOrNone(output string) string {
	if output == "-" {
		return ""
	}
	return output
}

// refuseToOverwrite keeps a slip of the hand from replacing the station with a result.
func refuseToOverwrite(input, output string) error {
	in, inErr := os.Stat(input)
	out, outErr := os.Stat(output)
	if inErr == nil && outErr == nil && os.SameFile(in, out) {
		return fmt.Errorf("%s is the station itself; write to another file", output)
	}
	return nil
}

// oneStationFile is the argument check of the commands under "station".
func oneStationFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("name one station file; see '%s --help'", cmd.CommandPath())
	}
	return nil
}
