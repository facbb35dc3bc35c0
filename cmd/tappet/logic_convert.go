package main

import (
	"bytes"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic/workbench"
)

func init() {
	register("logic", logicConversion("formula", (*workbench.Bench).DNF, cobra.Command{
		Use:     "dnf INPUT",
		Short:   "Print the disjunctive normal form: the rules with the action Y",
		Example: `  tappet logic dnf 'DWELb => Solllage | (~Spitz & ~BHSS)'`,
	}))
	register("logic", logicConversion("formula", (*workbench.Bench).Formula, cobra.Command{
		Use:     "formula INPUT",
		Short:   "Turn a table, or anything else, into a short formula",
		Example: `  tappet logic formula examples/logic/requirement-1.7.csv`,
	}))
	register("logic", logicConversion("dot", (*workbench.Bench).DOT, cobra.Command{
		Use:     "dot INPUT",
		Short:   "Draw the BDD for Graphviz",
		Example: `  tappet logic dot default:UMBP | dot -Tsvg > umbp.svg`,
	}))
}

// logicConversion builds a command whose result is one text; key names it in JSON.
func logicConversion(key string, convert func(*workbench.Bench, *workbench.Subject) (string, error), help cobra.Command) func() *cobra.Command {
	return func() *cobra.Command {
		var f logicFlags
		cmd := help
		return f.withOrder(newLogicCommand(&f, &cmd, 1, 1, func(cmd *cobra.Command, bench *workbench.Bench) error {
			text, err := convert(bench, bench.Subjects[0])
			if err != nil {
				return err
			}
			var out bytes.Buffer
			if !f.wantsJSON() {
				out.WriteString(strings.TrimSuffix(text, "\n") + "\n")
			} else if err := printJSON(&out, map[string]string{key: text}); err != nil {
				return err
			}
			return f.write(cmd, out.Bytes())
		}))
	}
}
