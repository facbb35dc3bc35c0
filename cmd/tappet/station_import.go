package main

import (
	"bytes"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts/station"
)

func init() { register("station", newStationImportCommand) }

func newStationImportCommand() *cobra.Command {
	var flags deriveFlags
	var output string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Write a station of any format as Tappet's YAML",
		Long: `Write a station as Tappet's YAML, with every route, overlap and flank protection
spelt out. What was skipped or guessed goes to standard error, by kind and count.
The exit status is 1 if a declared route cannot be walked and is left out.`,
		Example: "  tappet station import --derive --overlap 100 -o derived.yaml examples/aldwick.yaml",
		Args:    oneStationFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			output = fileOrNone(output)
			if asJSON && output == "" {
				return errors.New("--json prints the report, so the station needs --output")
			}
			if err := refuseToOverwrite(args[0], output); err != nil {
				return err
			}
			report, err := flags.inspect(cmd, args[0])
			if err != nil {
				return err
			}
			var text bytes.Buffer
			if err := station.Save(&text, report.Station); err != nil {
				return err
			}
			if output == "" {
				_, err = text.WriteTo(cmd.OutOrStdout())
			} else {
				err = os.WriteFile(output, text.Bytes(), 0o666)
			}
			if err == nil && asJSON {
				err = printJSON(cmd.OutOrStdout(), summarise(report))
			}
			if err != nil {
				return err
			}
			for _, note := range report.Notes {
				if note.Severity == station.Info {
					printNote(cmd.ErrOrStderr(), note)
				}
			}
			return printLosses(cmd.ErrOrStderr(), args[0], report)
		},
	}
	flags.register(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the station to this `file`, not to standard output")
	cmd.Flags().BoolVar(&asJSON, "json", false, "with --output, print the report of 'station check --json'")
	return cmd
}
