package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic/exclusion"
)

func init() { register(topLevel, newChooseCommand) }

func newChooseCommand() *cobra.Command {
	var asJSON bool
	var others string
	cmd := &cobra.Command{
		Use:   "choose RULES NAME=VALUE...",
		Short: "Choose routes by exclusion",
		Long: `Start from all decisions of a .rules file, let each rule whose condition holds strike
some out, and print what remains, and who struck out the rest.
An attribute left out is undefined, and a rule that might hold for some value of it applies.`,
		Example: `  tappet choose examples/czarna/exclusions.rules JT=b TT=1 JT1=1 --others 0`,
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			system, err := exclusion.Load(args[0])
			if err != nil {
				return err
			}
			state, err := system.ParseState(args[1:])
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("others") {
				if err := system.Complete(state, others); err != nil {
					return fmt.Errorf("--others: %w", err)
				}
			}
			report, err := choose(system, state)
			if err != nil {
				return err
			}
			if i := slices.IndexFunc(system.Never, func(c exclusion.Condition) bool { return c.Holds(state) }); i >= 0 {
				fmt.Fprintln(cmd.ErrOrStderr(), "tappet: this state is not acceptable: never", system.Never[i])
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), report)
			}
			return report.print(cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&others, "others", "", "give this `value` to every attribute left out that can take it")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.AddCommand(newChooseCompareCommand(), newChooseGenerateCommand())
	return cmd
}

type choiceReport struct {
	Permitted []exclusion.Decision `json:"permitted"`
	Excluded  []excludedDecision   `json:"excluded"`
	Undefined []string             `json:"undefined"`
}

type excludedDecision struct {
	Decision exclusion.Decision `json:"decision"`
	Rules    []string           `json:"rules"`
	// Undefined has those of the rules that apply only for want of some attributes, with these.
	Undefined map[string][]string `json:"undefined,omitempty"`
}

func choose(system *exclusion.System, state exclusion.State) (choiceReport, error) {
	report := choiceReport{[]exclusion.Decision{}, []excludedDecision{}, []string{}}
	chooser, err := exclusion.NewChooser(system)
	if err != nil {
		return report, err
	}
	outcomes, err := chooser.Choose(state)
	for _, outcome := range outcomes {
		if outcome.Permitted {
			report.Permitted = append(report.Permitted, outcome.Decision)
			continue
		}
		excluded := excludedDecision{Decision: outcome.Decision, Undefined: map[string][]string{}}
		for _, reason := range outcome.StruckBy {
			excluded.Rules = append(excluded.Rules, reason.Rule.Name)
			for _, attribute := range reason.Undefined {
				excluded.Undefined[reason.Rule.Name] = append(excluded.Undefined[reason.Rule.Name], attribute.Name)
			}
		}
		report.Excluded = append(report.Excluded, excluded)
	}
	for _, attribute := range system.Attributes {
		if state[attribute] == "" {
			report.Undefined = append(report.Undefined, attribute.Name)
		}
	}
	return report, err
}

func (r choiceReport) print(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, decision := range r.Permitted {
		fmt.Fprintf(table, "permitted\t%v\n", decision)
	}
	if len(r.Permitted) == 0 {
		fmt.Fprintln(table, "nothing is permitted")
	}
	for _, excluded := range r.Excluded {
		rules := slices.Clone(excluded.Rules)
		for i, rule := range rules {
			if wanting := excluded.Undefined[rule]; wanting != nil {
				rules[i] += " (" + strings.Join(wanting, ", ") + " undefined)"
			}
		}
		fmt.Fprintf(table, "excluded \t%v\tby %s\n", excluded.Decision, strings.Join(rules, ", "))
	}
	return table.Flush()
}
