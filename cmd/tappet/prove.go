package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/prove"
	"github.com/tappet-rail/tappet/internal/textfile"
)

func init() { register(topLevel, newProveCommand) }

type proveFlags struct {
	channel        channelFlags
	options        prove.Options
	routes         []string
	maxMemory      int
	counterexample string
	asJSON         bool
}

func newProveCommand() *cobra.Command {
	var f proveFlags
	cmd := &cobra.Command{
		Use:   "prove FILE",
		Short: "Search every way that a station can be worked, and show the accident if there is one",
		Long: `Search every way that a station can be worked, within stated bounds.

Trains, points and an operator drive the rules that run in service. The search looks for a
collision, a point that moves under or in front of a train, a point that is run through, and a
route that cannot be used. The exit status is 1 if it finds one, or if a limit cuts it short.`,
		Example: `  tappet prove examples/aldwick.yaml
  tappet prove examples/aldwick.yaml --approach-time 1s --counterexample accident.txt
  tappet replay --station examples/aldwick.yaml --approach-time 1s accident.txt`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("prove takes one station file; see 'tappet prove --help'")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.counterexample, "counterexample", "", "write a violation to this `file`, as a scenario")
	flags.BoolVar(&f.asJSON, "json", false, "print one JSON object")
	flags.DurationVar(&f.options.StopTime, "stop-time", prove.DefaultStopTime, "time for which a train may run on after its signal has dropped")
	flags.Float64Var(&f.options.StopDistance, "stop-distance", prove.DefaultStopDistance, "`metres` from which a train relies on a clear signal")
	flags.BoolVar(&f.options.DetectionFault, "detection-fault", false, "let one section lose its shunt, or show a vehicle that is not there")
	flags.BoolVar(&f.options.AnyPace, "any-pace", false, "let events also fall within Tappet's timers of a few seconds; much slower")
	flags.IntVar(&f.options.Interventions, "interventions", prove.DefaultInterventions, "cancels, releases, subsidiary signals and disturbances that one story may have")
	flags.StringArrayVar(&f.routes, "route", nil, "search only the slice of this `route`; may be repeated")
	flags.BoolVar(&f.options.Whole, "whole", false, "search the station in one piece; only for one of a few routes")
	flags.IntVar(&f.options.MaxStates, "max-states", 200_000_000, "give up after so many states")
	flags.DurationVar(&f.options.MaxTime, "max-time", time.Hour, "give up after this time")
	flags.IntVar(&f.maxMemory, "max-memory", 4096, "give up at so many `MiB` of memory")
	f.channel.register(cmd)
	return cmd
}

func (f *proveFlags) run(cmd *cobra.Command, path string) (err error) {
	if err := f.check(); err != nil {
		return err
	}
	if f.options.Config, err = f.channel.config(); err != nil {
		return err
	}
	station, err := openStation(cmd.ErrOrStderr(), path)
	if err != nil {
		return err
	}
	if isSameFile(path, f.counterexample) {
		return fmt.Errorf("--counterexample would overwrite the station %s", path)
	}
	if f.options.Routes, err = routesNamed(station, f.routes); err != nil {
		return err
	}
	if len(station.Routes) == 0 {
		return fmt.Errorf("%s has no routes, so there is nothing to prove", path)
	}
	result, err := f.search(cmd, station)
	if err != nil {
		return err
	}
	if f.asJSON {
		err = printJSON(cmd.OutOrStdout(), result)
	} else {
		result.Print(cmd.OutOrStdout(), station.Name, f.options)
	}
	if err == nil && result.Violation != nil && f.counterexample != "" {
		err = os.WriteFile(f.counterexample, []byte(result.Violation.Scenario), 0o666)
	}
	if err == nil && !result.Holds {
		return errCheckFailed
	}
	return err
}

func (f *proveFlags) check() error {
	switch o := f.options; {
	case o.StopTime <= 0:
		return fmt.Errorf("--stop-time is %v, and must be more than 0", o.StopTime)
	case !(o.StopDistance > 0) || math.IsInf(o.StopDistance, 0):
		return fmt.Errorf("--stop-distance is %v, and must be a number of metres above 0", o.StopDistance)
	case o.MaxStates <= 0 || o.MaxTime <= 0 || f.maxMemory <= 0:
		return errors.New("--max-states, --max-time and --max-memory must each be more than 0")
	case o.Interventions < 1 || o.Interventions > prove.MaxInterventions:
		return fmt.Errorf("--interventions is %d, and must be from 1 to %d", o.Interventions, prove.MaxInterventions)
	case o.Whole && len(f.routes) > 0:
		return errors.New("--whole searches every route, so it does not go with --route")
	}
	if f.counterexample != "" { // better now than after the search
		if _, err := os.Stat(filepath.Dir(f.counterexample)); err != nil {
			return fmt.Errorf("--counterexample: %w", err)
		}
	}
	f.options.MaxMemory = uint64(min(f.maxMemory, math.MaxInt32)) << 20
	return nil
}

func (f *proveFlags) search(cmd *cobra.Command, station *facts.Station) (prove.Result, error) {
	// A search keeps little and makes much garbage. The soft limit has that collected before it could count against --max-memory.
	debug.SetGCPercent(400)
	debug.SetMemoryLimit(int64(f.options.MaxMemory / 10 * 9))
	options := f.options
	if isTerminal(os.Stderr) {
		total := len(station.Routes)
		if options.Routes != nil {
			total = len(options.Routes)
		}
		bar := progressbar.NewOptions(total+1, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(false))
		options.Progress = func(routes, states int) {
			bar.Describe(fmt.Sprintf("%d of %s, %s", routes, textfile.Count(total, "route"), textfile.Count(states, "state")))
			_ = bar.Set(routes) // a bar that cannot be drawn must not end the search
		}
		defer func() { _ = bar.Clear() }()
	}
	ctx, stop := untilInterrupted(cmd.Context())
	defer stop()
	return prove.Run(ctx, station, options)
}

func routesNamed(station *facts.Station, names []string) (routes []*facts.Route, err error) {
	var all []string
	for _, route := range station.Routes {
		if all = append(all, route.Name); slices.Contains(names, route.Name) {
			routes = append(routes, route)
		}
	}
	for _, name := range names {
		if !slices.Contains(all, name) {
			return nil, fmt.Errorf("--route: the station has no route %q%s", name, textfile.Suggest(name, all))
		}
	}
	return routes, nil
}

func isSameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
