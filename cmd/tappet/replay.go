package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/provenance"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/maps"
	"github.com/tappet-rail/tappet/rules"
)

func init() { register(topLevel, newReplayCommand) }

// replayExtension adds flags to replay. What it returns is called when all is
// open and nothing has been played, and may change the run.
type replayExtension func(cmd *cobra.Command) (prepare func(*replayRun) error)

var replayExtensions []replayExtension

// replayRun is one replay.
type replayRun struct {
	cmd        *cobra.Command
	path       string
	station    *facts.Station
	config     rules.Config
	log        *journal.Reader
	recording  *maps.Recording // nil without a map
	channel    *rules.Channel  // in the state before the first input
	player     journal.Player  // its Step is the channel's
	mismatches []string        // between the log's provenance and this run
	out        *bufio.Writer

	asJSON, quiet, showInputs, showStamps, plainly bool

	instead func() error               // if set, is called in place of playing
	after   []func() error             // called after playing; with asJSON they fill extra and print nothing
	extra   map[string]json.RawMessage // more keys for --json
}

func newReplayCommand() *cobra.Command {
	var (
		run         replayRun
		stationPath string
		flags       channelFlags
		source      logSource
		preparers   []func(*replayRun) error
	)
	cmd := &cobra.Command{
		Use:   "replay --station FILE LOG",
		Short: "Play a recorded log or a scenario, and print what Tappet says",
		Long: `Play a recorded log or a scenario, and print each output as one line.

LOG is a binary log, JSON Lines or scenario text, compressed or not; - is standard
input. With --map it is a recorder's CSV. Times and supervised sources are those
that the log recorded, unless a flag gives others.
The exit status is 1 if an expect fails or --verify finds a difference.`,
		Example: `  printf 'all clear\nasd W1\n' | tappet replay --station station.yaml -
  tappet replay --station station.yaml --verify monday.log
  tappet replay --station line.yaml --map recorder.yaml --follow monday.csv
  tappet replay --station station.yaml --inputs --stamps --until 10m monday.log`,
		Args: oneLog,
		RunE: func(cmd *cobra.Command, args []string) error {
			run.cmd, run.path = cmd, args[0]
			log, err := run.open(stationPath, &source)
			if err != nil {
				return err
			}
			defer log.close()
			if err := run.start(&flags); err != nil {
				return err
			}
			for _, prepare := range preparers {
				if err := prepare(&run); err != nil {
					return err
				}
			}
			if run.instead != nil {
				return errors.Join(run.instead(), run.out.Flush())
			}
			return run.play()
		},
	}
	cmd.Flags().StringVar(&stationPath, "station", "", "the station `FILE`, in any supported format")
	cmd.Flags().BoolVar(&run.asJSON, "json", false, "print one JSON object")
	cmd.Flags().BoolVarP(&run.quiet, "quiet", "q", false, "print no outputs")
	cmd.Flags().BoolVar(&run.showInputs, "inputs", false, "print the inputs too, after >")
	cmd.Flags().BoolVar(&run.showStamps, "stamps", false, "begin each line with its sequence number and time")
	cmd.Flags().BoolVar(&run.plainly, "plain", false, "say each output in a sentence, the cause first")
	cmd.Flags().BoolVar(&run.player.Verify, "verify", false, "compare with the recorded outputs, and print only the first difference")
	cmd.Flags().Var(&run.player.Until, "until", "stop after this "+momentHelp)
	flags.register(cmd)
	source.register(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("station"))
	cmd.MarkFlagsMutuallyExclusive("json", "plain")
	for _, extend := range replayExtensions {
		preparers = append(preparers, extend(cmd))
	}
	return cmd
}

// open reads the station, and opens the log.
func (r *replayRun) open(stationPath string, source *logSource) (log *openedLog, err error) {
	if r.station, err = openStationBriefly(r.cmd.ErrOrStderr(), stationPath); err != nil {
		return nil, err
	}
	if log, err = source.open(r.cmd, r.path, r.station); err != nil {
		return nil, err
	}
	r.log, r.recording, r.extra = log.Reader, log.recording, map[string]json.RawMessage{}
	r.out = bufio.NewWriter(log.progress.around(r.cmd.OutOrStdout()))
	return log, nil
}

// start makes the channel, and warns of whatever makes it differ from the recorded one.
func (r *replayRun) start(flags *channelFlags) (err error) {
	if r.player.Verify && r.log.Header.InputsOnly {
		return fmt.Errorf("%s holds no recorded outputs to verify", r.path)
	}
	if r.config, err = flags.config(); err != nil {
		return err
	}
	if r.config, err = provenance.Adopt(r.config, r.log.Header, r.cmd.Flags().Changed); err != nil {
		return fmt.Errorf("%s: %w", r.path, err)
	}
	now, err := provenance.Of(r.station, r.config)
	if err != nil {
		return err
	}
	r.mismatches = provenance.Differences(r.station, r.log.Header, now)
	for _, mismatch := range r.mismatches {
		warn(r.cmd, r.path, mismatch)
	}
	for _, gap := range r.log.Header.Incomplete {
		warn(r.cmd, r.path, fmt.Sprintf("the log is incomplete, so the replay may differ from what happened: %q", gap))
	}
	r.log.KnowPositionWords(positionWords(r.station))
	if r.channel, err = provenance.StartChannel(r.station, r.config, r.log.Header); err != nil {
		return fmt.Errorf("%s: %w", r.path, err)
	}
	r.player.Step, r.player.Prefetch = r.channel.Step, r.channel.Prefetch
	return nil
}

func positionWords(s *facts.Station) []string {
	var words []string
	for _, node := range s.Elements {
		if node.LeftWord+node.RightWord != "" {
			words = append(words, node.PositionWord(facts.Left), node.PositionWord(facts.Right))
		}
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// oneLog is the argument check of the commands that read one log.
func oneLog(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("give one log or scenario, or - for standard input; see '%s --help'", cmd.CommandPath())
	}
	return nil
}

const momentHelp = "sequence number, time since the first input (90s), or date and time (2026-03-01T12:00:00Z)"

func warn(cmd *cobra.Command, path, warning string) {
	fmt.Fprintf(cmd.ErrOrStderr(), "tappet: warning: %s: %s\n", path, warning)
}
