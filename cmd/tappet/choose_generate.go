package main

import (
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/logic/exclusion"
	"github.com/tappet-rail/tappet/internal/textfile"
)

func newChooseGenerateCommand() *cobra.Command {
	var signalName string
	cmd := &cobra.Command{
		Use:   "generate STATION",
		Short: "Write the exclusion rules of a station",
		Long:  `Write a .rules file whose decisions are a station's train routes, alone and in entry and exit pairs.`,
		Example: `  tappet choose generate examples/aldwick.yaml > aldwick.rules
  tappet choose aldwick.rules Signal=A Call=through --others 0`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			loaded, err := openStation(cmd.ErrOrStderr(), args[0])
			if err != nil {
				return err
			}
			var signal *facts.Node
			where := args[0]
			if signalName != "" {
				nodes := loaded.NodesByName()
				if signal, where = nodes[signalName], signalName; signal == nil {
					return fmt.Errorf("%s has no signal %q%s", args[0], signalName, textfile.Suggest(signalName, slices.Collect(maps.Keys(nodes))))
				}
			}
			generated, err := exclusion.Generate(loaded, signal)
			if err != nil {
				return fmt.Errorf("%s: %w", where, err)
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "# Route choice at %q, generated from its routes.\n\n%v", loaded.Name, &generated.System)
			return err
		},
	}
	cmd.Flags().StringVar(&signalName, "signal", "", "only for trains at this signal")
	return cmd
}
