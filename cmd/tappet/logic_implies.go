package main

import (
	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic/workbench"
)

func init() { register("logic", newLogicImpliesCommand) }

func newLogicImpliesCommand() *cobra.Command {
	var f logicFlags
	cmd := newLogicCommand(&f, &cobra.Command{
		Use:   "implies A B",
		Short: "Check that B admits every situation that A admits",
		Long:  "Check that B admits every situation that A admits. If not, print the\ncounterexamples with the rules of both sides, and exit 1.",
		Example: `  tappet logic implies 'Frei & ~Usp' 'Usp => Solllage'
  tappet logic implies default:UMBP safety:UMBP`,
	}, 2, 2, func(cmd *cobra.Command, bench *workbench.Bench) error {
		report, err := bench.Implies(bench.Subjects[0], bench.Subjects[1])
		if err != nil {
			return err
		}
		return writeLogicReport(cmd, &f, report, &report.Document, report.Implies)
	})
	return f.withDomain(f.withOrder(f.withFormats(cmd)))
}
