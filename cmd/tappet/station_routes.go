package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/cmd/tappet/internal/routetable"
	"github.com/tappet-rail/tappet/internal/sheet"
)

func init() { register("station", newStationRoutesCommand) }

const routesAsJSON sheet.Format = "json"

type routesFlags struct {
	format, output, only string
	asJSON               bool
}

func newStationRoutesCommand() *cobra.Command {
	var derivation deriveFlags
	var flags routesFlags
	cmd := &cobra.Command{
		Use:   "routes FILE",
		Short: "Print the route table and the conflict matrix",
		Long: `Print a station's routes, with their sections, points, overlaps and flank
protection, and the matrix of their conflicts. A file without routes gets derived
ones. CSV holds one table: the routes with a column of conflicts, or with
"--only conflicts" the matrix.`,
		Example: `  tappet station routes examples/aldwick.yaml
  tappet station routes --derive --overlap 100 -o routes.xlsx examples/aldwick.yaml`,
		Args: oneStationFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			flags.output = fileOrNone(flags.output)
			format, err := flags.chosenFormat()
			if err = cmp.Or(err, refuseToOverwrite(args[0], flags.output)); err != nil {
				return err
			}
			report, err := derivation.inspect(cmd, args[0])
			if err != nil {
				return err
			}
			if err := flags.write(cmd, format, routetable.Rows(report.Station)); err != nil {
				return err
			}
			return printLosses(cmd.ErrOrStderr(), args[0], report)
		},
	}
	derivation.register(cmd)
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "the same as --format json")
	cmd.Flags().StringVar(&flags.format, "format", "", "text, json, csv, xlsx or markdown (default: by the extension of --output, or else text)")
	cmd.Flags().StringVarP(&flags.output, "output", "o", "", "write to this `file`, not to standard output")
	cmd.Flags().StringVar(&flags.only, "only", "", "print one `table`: routes or conflicts")
	cmd.MarkFlagsMutuallyExclusive("json", "format")
	return cmd
}

func (f *routesFlags) chosenFormat() (sheet.Format, error) {
	format := cmp.Or(sheet.Format(strings.ToLower(f.format)), sheet.FormatFor(f.output), sheet.Text)
	if f.asJSON || f.format == "" && strings.EqualFold(filepath.Ext(f.output), ".json") {
		format = routesAsJSON
	}
	f.only = strings.ToLower(f.only)
	switch {
	case !slices.Contains([]sheet.Format{sheet.Text, routesAsJSON, sheet.CSV, sheet.XLSX, sheet.Markdown}, format):
		return "", fmt.Errorf("unknown format %q; use text, json, csv, xlsx or markdown", f.format)
	case !slices.Contains([]string{"", "routes", "conflicts"}, f.only):
		return "", fmt.Errorf("--only takes routes or conflicts, not %q", f.only)
	case format == routesAsJSON && f.only != "":
		return "", errors.New("JSON always has the routes with their conflicts; leave out --only")
	case format == sheet.XLSX && f.output == "" && isCharDevice(os.Stdout):
		return "", errors.New("a workbook is not for a terminal; give --output")
	}
	return format, nil
}

func isCharDevice(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

func (f *routesFlags) write(cmd *cobra.Command, format sheet.Format, rows []routetable.Row) error {
	routes := f.only != "conflicts"
	matrix := f.only == "conflicts" || f.only == "" && format != sheet.CSV && format != routesAsJSON
	if matrix && len(rows) > routetable.MaxMatrixRoutes {
		tooLarge := fmt.Errorf("no conflict matrix for more than %d routes; CSV and JSON list each route's conflicts", routetable.MaxMatrixRoutes)
		if !routes {
			return tooLarge
		}
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", tooLarge)
		matrix = false
	}
	if format == routesAsJSON || format == sheet.Text {
		return f.writeText(cmd.OutOrStdout(), func(w io.Writer) error {
			if format == routesAsJSON {
				return printJSON(w, rows)
			}
			return printRoutes(w, rows, routes, matrix)
		})
	}
	var sheets []sheet.Sheet
	if routes {
		sheets = append(sheets, routetable.Routes(rows, !matrix))
	}
	if matrix {
		sheets = append(sheets, routetable.Matrix(rows))
	}
	if f.output == "" {
		return sheet.Write(cmd.OutOrStdout(), format, sheets...)
	}
	return sheet.Save(f.output, format, sheets...)
}

func (f *routesFlags) writeText(stdout io.Writer, write func(io.Writer) error) error {
	if f.output == "" {
		return write(stdout)
	}
	var text bytes.Buffer
	if err := write(&text); err != nil {
		return err
	}
	return os.WriteFile(f.output, text.Bytes(), 0o666)
}

func printRoutes(w io.Writer, rows []routetable.Row, routes, matrix bool) error {
	if len(rows) == 0 {
		_, err := fmt.Fprintln(w, "no routes")
		return err
	}
	if routes {
		if err := routetable.WriteList(w, rows); err != nil || !matrix {
			return err
		}
		fmt.Fprintln(w)
	}
	return routetable.WriteMatrix(w, rows)
}
