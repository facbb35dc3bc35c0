package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic/workbench"
	"github.com/tappet-rail/tappet/internal/sheet"
)

func init() { register("logic", newLogicCheckCommand) }

func newLogicCheckCommand() *cobra.Command {
	var f logicFlags
	var completed string
	cmd := newLogicCommand(&f, &cobra.Command{
		Use:   "check INPUT",
		Short: "Find missing, contradictory, overlapping and redundant rules",
		Long: `Find missing, contradictory, overlapping and redundant rules in a table, or
contradictory and redundant clauses in conditions. Exits 1 if a rule is missing,
if rules contradict each other, or if an impossible situation is admitted.`,
		Example: `  tappet logic check examples/logic/figure-5.6.csv --complete completed.csv
  tappet logic check examples/logic/signal.conditions`,
	}, 1, 1, func(cmd *cobra.Command, bench *workbench.Bench) error {
		subject := bench.Subjects[0]
		if subject.Table == nil && subject.File == nil && !strings.ContainsAny(subject.Name, " &|~=<>¬∼∧∨→") {
			return fmt.Errorf("%s: no such file", subject.Name) // nobody checks a lone attribute
		}
		report, err := bench.Check(subject)
		if err != nil {
			return err
		}
		if completed != "" {
			table, err := report.Completed()
			if err := cmp.Or(err, f.requireNoInput(completed)); err != nil {
				return err
			}
			if err := sheet.Save(completed, cmp.Or(sheet.FormatFor(completed), sheet.CSV), table); err != nil {
				return err
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s; rules added, with ? for their action: %d\n", completed, len(report.Missing))
		}
		return writeLogicReport(cmd, &f, report, &report.Document, report.Passed)
	})
	cmd.Flags().StringVar(&completed, "complete", "", "write the table to `FILE` with the missing rules added, for you to fill in")
	return f.withDomain(f.withFormats(cmd))
}
