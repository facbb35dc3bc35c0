package main

import (
	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic/workbench"
)

func init() { register("logic", newLogicListCommand) }

func newLogicListCommand() *cobra.Command {
	var f logicFlags
	var class string
	cmd := newLogicCommand(&f, &cobra.Command{
		Use:     "list INPUT",
		Short:   "List the attributes and requirements of a condition file",
		Example: `  tappet logic list default --meanings de`,
	}, 1, 1, func(cmd *cobra.Command, bench *workbench.Bench) error {
		report, err := bench.List(bench.Subjects[0], class)
		if err != nil {
			return err
		}
		return writeLogicReport(cmd, &f, report, &report.Document, true)
	})
	cmd.Flags().StringVar(&class, "class", "", `only the requirements of this class: planning, display or "interlocking logic"`)
	return f.withFormats(cmd)
}
