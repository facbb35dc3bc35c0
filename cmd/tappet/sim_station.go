package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/provenance"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/practice"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/internal/sim/impolite"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func init() { register("sim", newSimStationCommand) }

const (
	maxSimulatedHours = 100_000
	impolitePractice  = "examples/practices/impolite.yaml"
)

type simStationFlags struct {
	config           sim.Config
	channel          channelFlags
	stationPath, log string
	daemon           clientFlags
	hours, speed     float64
	scenarios        string
	faults, impolite bool
	verbose, asJSON  bool
}

func newSimStationCommand() *cobra.Command {
	var o simStationFlags
	cmd := &cobra.Command{
		Use:   "station",
		Short: "Run trains through a station, and count false alarms and caught faults",
		Long: `Run trains through a station under a simulated primary, while Tappet listens.
The same seed gives the same run. Exits 1 on an accident, a false alarm or a missed fault.

With --impolite the primary has no logic and obeys only Tappet's consents, the operator
gives any command at any instant, and trains brake, split, couple and turn back.

With --nats the traffic goes to a running daemon, paced by the real clock. Give the
time flags that the daemon has. Never point it at a daemon that shadows a real plant.`,
		Example: `  tappet sim station --station station.yaml --seed 1 --hours 24 --faults
  tappet sim station --impolite --faults --hours 20 --scenarios found
  tappet sim station --hours 0.5 --fault signal-stuck --verbose --log run.log
  tappet sim station --station station.yaml --nats nats://127.0.0.1:4222 --verbose`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	flags := cmd.Flags()
	flags.StringVar(&o.stationPath, "station", "", "the station `FILE`, in any supported format (default: the example station)")
	flags.Uint64Var(&o.config.Seed, "seed", 1, "seed of the traffic, the delays and the faults")
	flags.Float64Var(&o.hours, "hours", 1, "simulated hours")
	flags.IntVar(&o.config.Trains, "trains", 0, "most trains at one time (default: by the station's size)")
	flags.BoolVar(&o.faults, "faults", false, "inject faults of every kind")
	flags.StringSliceVar(&o.config.Faults, "fault", nil, "inject only faults of this `KIND`; may be repeated")
	flags.DurationVar(&o.config.FaultInterval, "fault-interval", sim.DefaultFaultInterval, "mean pause between faults")
	flags.BoolVar(&o.impolite, "impolite", false, "run a railway that relies on Tappet's consents alone, and count its accidents")
	flags.StringVar(&o.scenarios, "scenarios", "", "write each problem as a short scenario into this `FOLDER`")
	flags.StringVar(&o.log, "log", "", "record inputs and outputs in this `FILE`, for replay")
	flags.StringVar(&o.daemon.url, "nats", "", "run live against the daemon on this server `URL`")
	flags.Float64Var(&o.speed, "speed", 1, "with --nats, simulated seconds in a real one")
	flags.BoolVarP(&o.verbose, "verbose", "v", false, "tell what happens, on standard error")
	flags.BoolVar(&o.asJSON, "json", false, "print JSON")
	o.channel.register(cmd)
	registerCredentials(cmd, &o.daemon.credentials)
	cobra.CheckErr(flags.MarkHidden("supervise")) // the simulated sources send heartbeats
	for _, inProcess := range []string{"log", "conditions", "impolite", "scenarios"} {
		cmd.MarkFlagsMutuallyExclusive("nats", inProcess)
	}
	cmd.MarkFlagsMutuallyExclusive("impolite", "follow") // a follower gives no consent that a primary could obey
	return cmd
}

func (o *simStationFlags) check(cmd *cobra.Command) error {
	switch {
	case !(o.hours > 0 && o.hours <= maxSimulatedHours):
		return fmt.Errorf("--hours must be more than 0 and at most %d", maxSimulatedHours)
	case !(o.speed >= 0.1 && o.speed <= 1000):
		return errors.New("--speed must be between 0.1 and 1000")
	case cmd.Flags().Changed("speed") && o.daemon.url == "":
		return errors.New("--speed needs --nats; without it the simulation runs as fast as it can")
	case o.config.Trains < 0:
		return errors.New("--trains must not be negative")
	case o.config.FaultInterval < time.Second || o.config.FaultInterval > maxSimulatedHours*time.Hour:
		return fmt.Errorf("--fault-interval must be between 1s and %dh", maxSimulatedHours)
	case o.log == "-":
		return errors.New("--log needs a file; standard output is for the report")
	}
	return nil
}

func (o *simStationFlags) run(cmd *cobra.Command) error {
	config, err := o.channel.config()
	if err = cmp.Or(o.check(cmd), err); err != nil {
		return err
	}
	plant := examples.Station()
	if o.stationPath != "" {
		if plant, err = openStation(cmd.ErrOrStderr(), o.stationPath); err != nil {
			return err
		}
	}
	o.config.Duration, o.config.Times = time.Duration(o.hours*float64(time.Hour)), simTimes(config.Times)
	o.config.Follow = config.Follow
	if o.impolite {
		if err := o.adoptPractice(plant, &config); err != nil {
			return err
		}
	}
	o.config.FirstFault = min(o.config.FaultInterval, 30*time.Second) // so that a short run has one
	if o.faults && len(o.config.Faults) == 0 {
		if o.config.Faults = sim.FaultKinds(); o.impolite {
			o.config.Faults = impolite.FaultKinds()
		}
	}
	if o.verbose {
		o.config.Narrate = func(event sim.Event) { printEvent(cmd.ErrOrStderr(), event) }
	}
	ctx, stop := untilInterrupted(cmd.Context())
	defer stop()
	simulate := o.inProcess
	if o.daemon.url != "" {
		simulate = o.live
	}
	report, err := simulate(ctx, plant, config)
	if err != nil {
		return err
	}
	if report.Routes == 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "tappet: warning: no train took a route, so this run shows little; the station has %d routes\n", len(plant.Routes))
	}
	if err := o.writeScenarios(report); err != nil {
		return err
	}
	if o.asJSON {
		err = printJSON(cmd.OutOrStdout(), report)
	} else {
		err = o.printReport(cmd.OutOrStdout(), report)
	}
	if err == nil && !report.Passed() {
		return errCheckFailed
	}
	return err
}

// adoptPractice gives the impolite railway its own practice if there is no other, and tells it for how long every section may bob.
func (o *simStationFlags) adoptPractice(plant *facts.Station, config *rules.Config) (err error) {
	var customs facts.Practice
	if config.Practice != nil {
		customs, err = practice.Load(o.channel.practice)
	} else if config.Practice, err = rules.ParsePractice(impolitePractice, examples.ImpolitePractice); err == nil {
		customs, err = practice.Parse(impolitePractice, examples.ImpolitePractice)
	}
	if err != nil {
		return err
	}
	applied, err := practice.Apply(plant, slices.Concat(plant.Practice, customs))
	for i, section := range plant.Sections {
		if bob := applied.Bobs[section]; i == 0 || bob < o.config.Bob {
			o.config.Bob = bob
		}
	}
	return err
}

func simTimes(t rules.Times) sim.Times {
	return sim.Times{Confirm: t.Confirm, Point: t.Point, Approach: t.Approach, Overlap: t.Overlap, Grace: t.Grace, Source: t.Source, Subsidiary: t.Subsidiary}
}

func printEvent(w io.Writer, event sim.Event) {
	text := journal.Printable(event.Text)
	if event.Kind != sim.Traffic {
		text = strings.ToUpper(string(event.Kind)) + ": " + text
	}
	fmt.Fprintf(w, "%02d:%02d:%02d  %s\n", int(event.At.Hours()), int(event.At.Minutes())%60, int(event.At.Seconds())%60, text)
}

func (o *simStationFlags) inProcess(ctx context.Context, plant *facts.Station, config rules.Config) (sim.Report, error) {
	channel, err := rules.NewChannel(plant, config)
	if err != nil {
		return sim.Report{}, err
	}
	if o.scenarios != "" {
		if err := os.MkdirAll(o.scenarios, 0o777); err != nil {
			return sim.Report{}, err
		}
		o.config.Fresh = func() journal.Step {
			fresh, _ := rules.NewChannel(plant, config) // it has just worked
			return fresh.Step
		}
	}
	simulate := sim.Run
	if o.impolite {
		simulate = impolite.Run
	}
	if o.log == "" {
		return simulate(ctx, plant, o.config, channel.Step)
	}
	header, err := provenance.Of(plant, config)
	if err != nil {
		return sim.Report{}, err
	}
	log, err := journal.Create(o.log, journal.FormatFor(o.log), header)
	if err != nil {
		return sim.Report{}, err
	}
	defer log.Abort()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var writeErr error
	report, err := simulate(ctx, plant, o.config, func(in *messages.Input) []*messages.Output {
		outputs := channel.Step(in)
		if writeErr = cmp.Or(writeErr, log.WriteStep(in, outputs)); writeErr != nil {
			cancel()
		}
		return outputs
	})
	if err = cmp.Or(err, writeErr); err != nil {
		return report, err
	}
	return report, log.Close()
}
