package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/rules"
)

func init() { register("rules", newRulesGraphCommand) }

func newRulesGraphCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "graph [RULE...]",
		Short: "Print the Rete network as DOT",
		Long: `Print the Rete network of all rules, or of those named, in Graphviz's DOT language.

Blue boxes are types of fact, ellipses the tests that rules share, and cylinders
hash indexes. Each rule's joins are green and end in its name. A dashed arrow is a
join that follows a pointer, and a dotted one ends a group.`,
		Example: "  tappet rules graph updateOccupancy updatePosition | dot -Tsvg -o network.svg",
		RunE: func(cmd *cobra.Command, names []string) error {
			if _, err := chooseRules(names); err != nil {
				return err
			}
			base, err := rules.Base()
			if err != nil {
				return err
			}
			if !asJSON {
				return base.WriteDOT(cmd.OutOrStdout(), names...)
			}
			var dot strings.Builder
			if err := base.WriteDOT(&dot, names...); err != nil {
				return err
			}
			return printJSON(cmd.OutOrStdout(), map[string]string{"dot": dot.String()})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, `print {"dot": TEXT}`)
	return cmd
}
