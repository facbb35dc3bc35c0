package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/provenance"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func init() {
	register("log", func() *cobra.Command {
		return newLogCopyCommand("convert", "Write a log in another format",
			"With --station, a scenario or a log without outputs is played, and the outputs are recorded.",
			`  tappet log convert monday.log monday.jsonl
  tappet log convert monday.log monday.log.zst
  tappet log convert --station station.yaml story.txt story.log
  tappet log convert --station line.yaml --map recorder.yaml --follow monday.csv monday.log`)
	})
	register("log", func() *cobra.Command {
		return newLogCopyCommand("filter", "Keep the steps of some elements, kinds or sources",
			"A step is an input with its outputs. The result is for reading: a replay of it warns that it is incomplete.",
			"  tappet log filter --element W1 --element N1 monday.log w1.jsonl")
	})
	register("log", func() *cobra.Command {
		return newLogCopyCommand("cut", "Keep a span of time",
			"With --station, the state at --from goes in as a snapshot, so that the part replays as the whole did.",
			"  tappet log cut --station station.yaml --from 2026-03-02T06:00 --until 2026-03-02T06:10 monday.log incident.log")
	})
}

// logCopy is convert, filter and cut, which differ only in the flags that people use.
type logCopy struct {
	picked           selection
	source           logSource
	stationPath      string
	flags            channelFlags
	asJSON, compress bool
}

func newLogCopyCommand(name, short, long, example string) *cobra.Command {
	var job logCopy
	var output string
	cmd := &cobra.Command{
		Use:   name + " LOG [OUT]",
		Short: short,
		Long: short + ".\n\n" + long + `
OUT is JSON Lines if it ends in .jsonl, otherwise binary; .zst after that compresses it.
Without OUT, JSON Lines go to standard output.`,
		Example: example,
		RunE: func(cmd *cobra.Command, args []string) error {
			if output != "" {
				args = append(args, output)
			}
			switch len(args) {
			case 1:
				job.asJSON = true
				return job.run(cmd, args[0], "-")
			case 2:
				return job.run(cmd, args[0], args[1])
			}
			return fmt.Errorf("give one log to read and one to write; see '%s --help'", cmd.CommandPath())
		},
	}
	job.picked.register(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "", "another way to give `OUT`")
	cmd.Flags().StringVar(&job.stationPath, "station", "", "the station `FILE`, to take a snapshot or record outputs")
	cmd.Flags().BoolVar(&job.asJSON, "json", false, "write JSON Lines, whatever OUT is called")
	cmd.Flags().BoolVar(&job.compress, "compress", false, "compress with zstd, whatever OUT is called")
	job.flags.register(cmd)
	job.source.register(cmd)
	return cmd
}

func (c *logCopy) run(cmd *cobra.Command, from, to string) error {
	format := journal.FormatFor(to)
	format.JSON, format.Compressed = format.JSON || c.asJSON, format.Compressed || c.compress
	if err := cmp.Or(c.picked.check(), checkTarget(from, to, format)); err != nil {
		return err
	}
	var plant *facts.Station
	if c.stationPath != "" {
		var err error
		if plant, err = openStationBriefly(cmd.ErrOrStderr(), c.stationPath); err != nil {
			return err
		}
	}
	log, err := c.source.open(cmd, from, plant)
	if err != nil {
		return err
	}
	defer log.close()
	if to == "-" && isTerminal(os.Stdout) {
		log.progress.size = 0
	}
	target := logTarget{path: to, format: format, header: log.Header}
	if plant != nil {
		if err := c.startChannel(cmd, plant, log.Reader, &target); err != nil {
			return fmt.Errorf("%s: %w", from, err)
		}
	}
	if filtered := c.picked.filtered(); filtered != "" {
		target.header.Incomplete = append(target.header.Incomplete, filtered)
	}
	if target.channel != nil && log.Header.InputsOnly {
		// The filter must see the outputs, and the channel the inputs that the filter drops.
		target.record, target.filter, c.picked.filter = true, c.picked.filter, journal.Filter{}
	}
	if err := c.picked.each(cmd, from, log.Reader, target.skip, target.write); err != nil {
		target.abort()
		return err
	}
	if target.skipped && target.channel == nil && to != "-" {
		warn(cmd, to, "without --station the state at --from is not kept, so this part will not replay as the whole did")
	}
	return target.close()
}

func checkTarget(from, to string, format journal.Format) error {
	if to == "-" && isTerminal(os.Stdout) && (!format.JSON || format.Compressed) {
		return errors.New("a binary log is not for the terminal; give a file, or --json")
	}
	source, sourceErr := os.Stat(from)
	target, targetErr := os.Stat(to)
	if sourceErr == nil && targetErr == nil && os.SameFile(source, target) {
		return fmt.Errorf("%s is the log that is being read; write to another file", to)
	}
	return nil
}

const builtinConditionsOfRelease1 = "74f4b9813d6d889b"

// startChannel refuses another set-up than the recorded one: a new snapshot must not mix the two.
func (c *logCopy) startChannel(cmd *cobra.Command, plant *facts.Station, log *journal.Reader, target *logTarget) error {
	config, err := c.flags.config()
	if err != nil {
		return err
	}
	if config, err = provenance.Adopt(config, log.Header, cmd.Flags().Changed); err != nil {
		return err
	}
	if target.header, err = provenance.Of(plant, config); err != nil {
		return err
	}
	if recorded := log.Header; recorded.RulesVersion != 0 && recorded.RulesVersion < rules.Version && !recorded.InputsOnly {
		// Nobody can choose the older rules, or their built-in conditions. The header goes on naming what gave the outputs.
		fmt.Fprintf(cmd.ErrOrStderr(), "tappet: warning: the outputs were recorded by version %d of the rules; a new snapshot is taken by version %d\n", recorded.RulesVersion, rules.Version)
		if target.header.RulesVersion = recorded.RulesVersion; c.flags.conditions == "" && recorded.ConditionsHash == builtinConditionsOfRelease1 {
			target.header.ConditionsHash = recorded.ConditionsHash
		}
	}
	if differences := provenance.Differences(plant, log.Header, target.header); len(differences) > 0 {
		return errors.New(strings.Join(differences, "; "))
	}
	target.header.Snapshot, target.header.Incomplete = log.Header.Snapshot, log.Header.Incomplete
	log.KnowPositionWords(positionWords(plant))
	for _, route := range plant.Routes {
		c.picked.filter.KnowRoute(route.Name, route.Start.Name, route.Goal.Name)
	}
	target.channel, err = provenance.StartChannel(plant, config, log.Header)
	return err
}

// logTarget is the log being written. It opens late, because its header holds the state at --from.
type logTarget struct {
	path    string
	format  journal.Format
	header  journal.Header
	channel *rules.Channel // nil without a station
	record  bool           // the channel's outputs are written
	filter  journal.Filter // applied after recording
	skipped bool
	writer  *journal.Writer
}

func (t *logTarget) skip(in *messages.Input, _ []*messages.Output) error {
	if t.skipped = true; t.channel != nil {
		t.channel.Step(in)
	}
	return nil
}

func (t *logTarget) open() (err error) {
	switch {
	case t.writer != nil:
		return nil
	case t.skipped && t.channel != nil:
		if t.header.Snapshot, err = t.channel.Snapshot(); err != nil {
			return err
		}
	case t.skipped:
		t.header.Snapshot, t.header.Incomplete = nil, append(t.header.Incomplete, "its beginning was cut away")
	}
	t.writer, err = journal.Create(t.path, t.format, t.header)
	return err
}

func (t *logTarget) write(in *messages.Input, outputs []*messages.Output) error {
	if err := t.open(); err != nil {
		return err
	}
	if t.record {
		outputs = t.channel.Step(in)
	}
	if !t.filter.Keeps(in, outputs) {
		return nil
	}
	return t.writer.WriteStep(in, outputs)
}

func (t *logTarget) close() error {
	if err := t.open(); err != nil {
		return err
	}
	return t.writer.Close()
}

func (t *logTarget) abort() {
	if t.writer != nil {
		t.writer.Abort()
	}
}
