package main

import (
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/exclusion"
	"github.com/tappet-rail/tappet/internal/textfile"
)

func newChooseCompareCommand() *cobra.Command {
	var asJSON, allStates bool
	var never []string
	cmd := &cobra.Command{
		Use:   "compare RULES TABLE",
		Short: "Compare exclusion rules with a decision table",
		Long: `Count the acceptable states in which a decision table (CSV or xlsx) and exclusion rules agree
or differ. A state is acceptable unless a "never" line of the rules, or --never, describes it.
Exits 1 if the table gives two different decisions somewhere, or one that the rules strike out.`,
		Example: `  tappet choose compare examples/czarna/exclusions.rules examples/czarna/table.csv`,
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			system, err := exclusion.Load(args[0])
			if err != nil {
				return err
			}
			unacceptable := system.Never
			if allStates {
				unacceptable = nil
			}
			for _, text := range never {
				condition, err := system.ParseCondition("--never", text)
				if err != nil {
					return err
				}
				unacceptable = append(unacceptable, condition)
			}
			table, err := textfile.ReadFile(args[1], logic.MaxFileSize)
			if err != nil {
				return err
			}
			comparison, err := system.Compare(args[1], table, unacceptable)
			if err != nil {
				return err
			}
			for _, note := range comparison.Notes {
				fmt.Fprintf(cmd.ErrOrStderr(), "%s: %s\n", args[1], note)
			}
			if asJSON {
				err = printJSON(cmd.OutOrStdout(), comparison)
			} else {
				printComparison(cmd.OutOrStdout(), comparison)
			}
			if err == nil && comparison.TableAmbiguous.Sign()+comparison.TableExcluded.Sign() > 0 {
				return errCheckFailed
			}
			return err
		},
	}
	cmd.Flags().StringArrayVar(&never, "never", nil, "also leave out the states in which this `condition` holds")
	cmd.Flags().BoolVar(&allStates, "all-states", false, `ignore the "never" lines of the rules`)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func printComparison(out io.Writer, c *exclusion.Comparison) {
	width := len(c.Acceptable.String())
	line := func(states *big.Int, what string, example []string) {
		fmt.Fprintf(out, "%*d  %s\n", width, states, what)
		if example != nil {
			fmt.Fprintf(out, "%*s  such as %s\n", width, "", strings.Join(example, " "))
		}
	}
	line(c.Acceptable, "acceptable states, of which", nil)
	line(c.TableDecides, "the table decides", nil)
	line(c.TableAmbiguous, "the table gives two different decisions", c.AmbiguousExample)
	line(c.TableExcluded, "the table's decision is excluded", c.ExcludedExample)
	line(c.ExclusionPermits, "exclusion leaves at least one decision", nil)
	line(c.ExclusionSeveral, "exclusion leaves more than one", nil)
	line(c.OnlyExclusion, "exclusion leaves a decision where the table has none", nil)
}
