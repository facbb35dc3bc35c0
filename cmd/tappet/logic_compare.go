package main

import (
	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic/workbench"
)

func init() { register("logic", newLogicCompareCommand) }

func newLogicCompareCommand() *cobra.Command {
	var f logicFlags
	cmd := newLogicCommand(&f, &cobra.Command{
		Use:   "compare A [B]",
		Short: "Find the situations on which two inputs differ",
		Long: `Check an implication both ways, and exit 1 unless A and B are equivalent.
With A alone, compare each two of its requirements that share an attribute.`,
		Example: `  tappet logic compare -f examples/logic/thesis.conditions Requirement2.2.1 Requirement2.4.1
  tappet logic compare examples/logic/thesis.conditions:Example10`,
	}, 1, 2, func(cmd *cobra.Command, bench *workbench.Bench) error {
		if len(bench.Subjects) == 1 {
			report, err := bench.CompareClauses(bench.Subjects[0])
			if err != nil {
				return err
			}
			return writeLogicReport(cmd, &f, report, &report.Document, true)
		}
		report, err := bench.Compare(bench.Subjects[0], bench.Subjects[1])
		if err != nil {
			return err
		}
		return writeLogicReport(cmd, &f, report, &report.Document, report.Equivalent())
	})
	return f.withDomain(f.withOrder(f.withFormats(cmd)))
}
