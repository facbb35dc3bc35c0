package main

import (
	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/workbench"
)

func init() { register("logic", newLogicSituationCommand) }

func newLogicSituationCommand() *cobra.Command {
	var f logicFlags
	cmd := newLogicCommand(&f, &cobra.Command{
		Use:   "situation INPUT NAME=VALUE…",
		Short: "Say whether a situation is admitted, and by which rule",
		Long: `Say whether a situation, whole or partial, is admitted, and by which rules.
Exits 1 unless it is admitted, or decided, however the open attributes are filled
in. In place of NAME=VALUE, any input can describe the situation.`,
		Example: `  tappet logic situation default:ZPZ-DWeg DWELb=Y Solllage=N Spitz=Y`,
	}, 2, 1+logic.MaxAttributes, func(cmd *cobra.Command, bench *workbench.Bench) error {
		report, err := bench.Situation(bench.Subjects[0], bench.Subjects[1:]...)
		if err != nil {
			return err
		}
		return writeLogicReport(cmd, &f, report, &report.Document, report.Admitted || report.Verdict == workbench.Decided)
	})
	return f.withDomain(f.withFormats(cmd))
}
