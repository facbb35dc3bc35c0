package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func init() { replayExtensions = append(replayExtensions, addRulesChange) }

const maxListedChanges = 3

// rulesChange is where today's rules answer an old log otherwise. It is "rules_changed" in --json.
type rulesChange struct {
	Recorded int           `json:"recorded_version"`
	Now      int           `json:"version"`
	Inputs   int           `json:"inputs"`
	Differ   int           `json:"inputs_that_differ"`
	First    []changedStep `json:"first"`

	step changedStep
}

type changedStep struct {
	logPlace
	Recorded []string `json:"recorded"`
	Replayed []string `json:"replayed"`
}

func addRulesChange(*cobra.Command) func(*replayRun) error {
	return func(r *replayRun) error {
		header := r.log.Header
		if header.RulesVersion == 0 || header.RulesVersion == rules.Version || header.InputsOnly || r.player.Verify {
			return nil
		}
		change := &rulesChange{Recorded: header.RulesVersion, Now: rules.Version, First: []changedStep{}}
		r.afterEachStep(change.replayed)
		r.player.Recorded = func(out *messages.Output) {
			change.step.Recorded = append(change.step.Recorded, journal.FormatOutput(out))
		}
		r.after = append(r.after, func() error { return change.finish(r) })
		return nil
	}
}

func (c *rulesChange) replayed(in *messages.Input, outputs []*messages.Output) error {
	c.compare()
	c.Inputs++
	if len(c.First) < maxListedChanges {
		c.step.logPlace = *placeOf(in)
	}
	for _, out := range outputs {
		c.step.Replayed = append(c.step.Replayed, journal.FormatOutput(out))
	}
	return nil
}

func (c *rulesChange) compare() {
	if !slices.Equal(c.step.Recorded, c.step.Replayed) {
		if c.Differ++; len(c.First) < maxListedChanges {
			c.First = append(c.First, c.step)
		}
	}
	c.step = changedStep{Recorded: []string{}, Replayed: []string{}}
}

func (c *rulesChange) finish(r *replayRun) (err error) {
	c.compare()
	if r.asJSON {
		r.extra["rules_changed"], err = json.Marshal(c)
		return err
	}
	var text strings.Builder
	text.WriteString("the rules have changed since this log was recorded")
	if c.Differ == 0 {
		text.WriteString(", but its outputs are the same")
	} else {
		fmt.Fprintf(&text, ", and the outputs differ at %d of %s", c.Differ, textfile.Count(c.Inputs, "input"))
	}
	for _, step := range c.First {
		fmt.Fprintf(&text, "\n  at %s", &step.logPlace)
		for _, line := range step.Recorded {
			text.WriteString("\n    then: " + line)
		}
		for _, line := range step.Replayed {
			text.WriteString("\n    now:  " + line)
		}
	}
	if c.Differ > len(c.First) {
		text.WriteString("\n  --diff lists every verdict that differs")
	}
	err = r.out.Flush() // keeps the two streams in order
	warn(r.cmd, r.path, text.String())
	return err
}
