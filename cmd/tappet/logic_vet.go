package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/rules"
)

func init() { register("logic", newLogicVetCommand) }

type vetReport struct {
	Accepted bool     `json:"accepted"`
	Hash     string   `json:"hash,omitempty"`
	Origin   string   `json:"origin,omitempty"`
	Faults   []string `json:"faults"`
}

func newLogicVetCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "vet FILE",
		Short: "Check a condition file or a table as --conditions does",
		Long: `Check a condition file or a table as --conditions does. Exits 1 if it is
incomplete or contradictory, uses an attribute that Tappet cannot supply, or
admits what a built-in safety requirement forbids.`,
		Example: `  tappet logic vet my.conditions`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			conditions, err := rules.LoadConditions(args[0])
			var report vetReport
			var text string
			if unfit := (*logic.UnfitError)(nil); errors.As(err, &unfit) {
				report, text = vetReport{Faults: unfit.Faults}, unfit.Error()
			} else if err != nil {
				return err
			} else {
				report = vetReport{true, conditions.Hash(), conditions.String(), []string{}}
				text = fmt.Sprintf("accepted, with hash %s: %s", report.Hash, report.Origin)
			}
			if asJSON {
				err = printJSON(cmd.OutOrStdout(), report)
			} else {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), text)
			}
			if err == nil && !report.Accepted {
				return errCheckFailed
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}
