package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/rules"
)

func init() { register("rules", newRulesListCommand) }

func newRulesListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list [RULE...]",
		Short: "Print every rule in words",
		Long: `Print every rule, or those named, with its conditions in words.

The rules come in the order of their turn: by phase, and then by salience.`,
		Example: "  tappet rules list\n  tappet rules list updateOccupancy --json",
		RunE: func(cmd *cobra.Command, names []string) error {
			infos, err := chooseRules(names)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), infos)
			}
			out := bufio.NewWriter(cmd.OutOrStdout())
			for i, info := range infos {
				if i > 0 {
					fmt.Fprintln(out)
				}
				printRule(out, info)
			}
			return out.Flush()
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the rules as JSON")
	return cmd
}

// chooseRules returns the named rules, or with no names all, in the order of their turn.
func chooseRules(names []string) ([]engine.RuleInfo, error) {
	base, err := rules.Base()
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if _, err := rules.FindRule(name); err != nil {
			return nil, err
		}
	}
	infos := slices.DeleteFunc(base.Rules(), func(info engine.RuleInfo) bool { return len(names) > 0 && !slices.Contains(names, info.Name) })
	slices.SortStableFunc(infos, func(a, b engine.RuleInfo) int {
		return cmp.Or(cmp.Compare(a.Phase.Order, b.Phase.Order), cmp.Compare(b.Salience, a.Salience))
	})
	return infos, nil
}

func printRule(w io.Writer, info engine.RuleInfo) {
	traits := []string{"phase " + info.Phase.Name}
	if info.Salience != 0 {
		traits = append(traits, fmt.Sprint("salience ", info.Salience))
	}
	if info.NoLoop {
		traits = append(traits, "no loop")
	}
	fmt.Fprintf(w, "%s (%s)\n  %s\n", info.Name, strings.Join(traits, ", "), info.Description)
	opening := "when"
	for _, condition := range info.Conditions {
		fmt.Fprintf(w, "    %4s %s\n", opening, condition)
		opening = "and"
	}
}
