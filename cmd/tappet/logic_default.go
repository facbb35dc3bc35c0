package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic/builtin"
)

func init() { register("logic", newLogicDefaultCommand) }

func newLogicDefaultCommand() *cobra.Command {
	var safety bool
	cmd := &cobra.Command{
		Use:     "default",
		Short:   "Print the built-in condition file, to read or to edit",
		Example: `  tappet logic default > my.conditions`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			text := builtin.Default
			if safety {
				text = builtin.Safety
			}
			_, err := fmt.Fprint(cmd.OutOrStdout(), text)
			return err
		},
	}
	cmd.Flags().BoolVar(&safety, "safety", false, "print the safety requirements that any conditions must imply")
	return cmd
}
