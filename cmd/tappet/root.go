package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// groups are the commands that only hold other commands.
var groups = map[string]string{
	"log":     "Export, print, filter and convert logs",
	"logic":   "Work with formulas, conditions and decision tables",
	"rules":   "List and draw the rule base",
	"sim":     "Run simulations",
	"station": "Check, list, import and draw engineering data",
}

const topLevel = ""

var registered = map[string][]func() *cobra.Command{}

// register adds a command to a group or to topLevel. Each command's file calls it from init.
func register(group string, build func() *cobra.Command) {
	registered[group] = append(registered[group], build)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "tappet",
		Short:         "A second channel for railway interlockings",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
	})
	for group, builders := range registered {
		parent := root
		if group != topLevel {
			parent = &cobra.Command{Use: group, Short: groups[group], RunE: requireSubcommand}
			root.AddCommand(parent)
		}
		for _, build := range builders {
			parent.AddCommand(build())
		}
	}
	acceptUsualSpellings(root)
	return root
}

// requireSubcommand makes a misspelt subcommand wrong usage; cobra alone would print help and exit 0.
func requireSubcommand(group *cobra.Command, args []string) error {
	if len(args) == 0 {
		return group.Help()
	}
	var names []string
	for _, command := range group.Commands() {
		names = append(names, command.Name())
	}
	return fmt.Errorf("unknown command %q for %q%s", args[0], group.CommandPath(), textfile.Suggest(args[0], names))
}

// printJSON writes one result for --json.
func printJSON[T any](w io.Writer, result T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
