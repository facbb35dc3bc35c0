package main

import (
	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic/workbench"
)

func init() {
	register("logic", newLogicTableCommand)
	register("logic", newLogicTruthCommand)
}

func newLogicTableCommand() *cobra.Command {
	var options workbench.TableOptions
	cmd := logicTableCommand(&options, &cobra.Command{
		Use:   "table INPUT",
		Short: "Print the decision table",
		Long:  "Print the decision table: the paths of the reduced BDD, Y first, with the\nattributes in the order in which they appear.",
		Example: `  tappet logic table 'DWELb => Solllage | (~Spitz & ~BHSS)'
  tappet logic table default:UMBP --best-order --meanings de -o umbp.xlsx`,
	})
	cmd.Flags().BoolVar(&options.BestOrder, "best-order", false, "search for an order of the attributes with fewer rules")
	cmd.Flags().BoolVar(&options.AsWritten, "as-written", false, "keep a table's own rules, to see how it was read or to convert it")
	return cmd
}

func newLogicTruthCommand() *cobra.Command {
	return logicTableCommand(&workbench.TableOptions{Truth: true}, &cobra.Command{
		Use:     "truth INPUT",
		Short:   "Print the truth table",
		Example: `  tappet logic truth 'KS1 | (KS2 & Zs3)'`,
	})
}

func logicTableCommand(options *workbench.TableOptions, cmd *cobra.Command) *cobra.Command {
	var f logicFlags
	newLogicCommand(&f, cmd, 1, 1, func(cmd *cobra.Command, bench *workbench.Bench) error {
		report, err := bench.Table(bench.Subjects[0], *options)
		if err != nil {
			return err
		}
		return writeLogicReport(cmd, &f, report, &report.Document, true)
	})
	cmd.Flags().StringVar(&options.Action, "action", "", "`NAME` of the action")
	cmd.Flags().StringVar(&options.Layout, "layout", "", "put the rules in rows or in columns")
	return f.withOrder(f.withFormats(cmd))
}
