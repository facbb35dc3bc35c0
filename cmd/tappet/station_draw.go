package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/diagram"
)

func init() { register("station", newStationDrawCommand) }

func newStationDrawCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "draw FILE",
		Short: "Draw a station's track diagram as SVG",
		Long: `Draw the track diagram that the console shows, without any state.

A file's own schematic coordinates are used if it has them. Otherwise the
station is laid out from its topology, the same way every time.`,
		Example: "  tappet station draw examples/aldwick.yaml -o aldwick.svg",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if extension := filepath.Ext(output); extension != "" && !strings.EqualFold(extension, ".svg") {
				return fmt.Errorf("%s: the diagram is written as SVG, so name the file .svg", output)
			}
			loaded, err := openStation(cmd.ErrOrStderr(), args[0])
			if err != nil {
				return err
			}
			picture := diagram.New(loaded).File()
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
