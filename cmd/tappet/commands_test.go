package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// .ci/promises copies this file into the release's source, to check the list against it.
var listCommands = flag.String("list-commands", "", "write the commands and flags to this `file`")

// commandLines has a line for each thing about the command line that a script may rely on.
func commandLines(cmd *cobra.Command) []string {
	path := cmd.CommandPath()
	lines := []string{path}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		line := fmt.Sprintf("%s --%s %s", path, f.Name, f.Value.Type())
		if !slices.Contains([]string{"", "[]", "0s", "0", "false"}, f.DefValue) {
			line += " default " + f.DefValue
		}
		lines = append(lines, line)
		if f.Shorthand != "" {
			lines = append(lines, fmt.Sprintf("%s -%s is --%s", path, f.Shorthand, f.Name))
		}
		if f.Annotations[cobra.BashCompOneRequiredFlag] != nil {
			lines = append(lines, fmt.Sprintf("%s --%s is required", path, f.Name))
		}
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLines(sub)...)
	}
	slices.Sort(lines)
	return lines
}

// brokenPromises lists what was released and is gone, and what a released command newly demands.
func brokenPromises(released, now []string) (broken []string) {
	for _, line := range released {
		if !slices.Contains(now, line) && !strings.HasSuffix(line, " is required") {
			broken = append(broken, "gone or changed: "+line)
		}
	}
	for _, line := range now {
		command, _, _ := strings.Cut(line, " -")
		if strings.HasSuffix(line, " is required") && slices.Contains(released, command) && !slices.Contains(released, line) {
			broken = append(broken, "new: "+line)
		}
	}
	return broken
}

func TestReleasedCommandsAndFlagsStay(t *testing.T) {
	now := commandLines(newRootCommand())
	if *listCommands != "" {
		if err := os.WriteFile(*listCommands, []byte(strings.Join(now, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	released, err := os.ReadFile("testdata/release1/commands.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, broken := range brokenPromises(strings.Split(strings.TrimSpace(string(released)), "\n"), now) {
		t.Error(broken)
	}
}

func TestEachWayOfBreakingAScriptIsNoticed(t *testing.T) {
	lines := func(declare func(*cobra.Command)) []string {
		root, sub := &cobra.Command{Use: "tappet"}, &cobra.Command{Use: "replay"}
		root.AddCommand(sub)
		declare(sub)
		return commandLines(root)
	}
	asReleased := func(c *cobra.Command) { c.Flags().IntP("depth", "d", 2, "") }
	withMap := func(c *cobra.Command) { asReleased(c); c.Flags().String("map", "", "") }
	released := lines(asReleased)
	if broken := brokenPromises(released, lines(withMap)); broken != nil {
		t.Errorf("a new flag breaks nothing, but got %q", broken)
	}
	for change, declare := range map[string]func(*cobra.Command){
		"no flag":         func(*cobra.Command) {},
		"no shorthand":    func(c *cobra.Command) { c.Flags().Int("depth", 2, "") },
		"another type":    func(c *cobra.Command) { c.Flags().UintP("depth", "d", 2, "") },
		"another default": func(c *cobra.Command) { c.Flags().IntP("depth", "d", 3, "") },
		"another name":    func(c *cobra.Command) { asReleased(c); c.Use = "play" },
		"a required flag": func(c *cobra.Command) { withMap(c); cobra.CheckErr(c.MarkFlagRequired("map")) },
	} {
		if brokenPromises(released, lines(declare)) == nil {
			t.Errorf("%s goes unnoticed", change)
		}
	}
}
