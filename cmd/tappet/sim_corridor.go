package main

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/sim/corridor"
)

func init() { register("sim", newSimCorridorCommand) }

type corridorFlags struct {
	config         corridor.Config
	asJSON, timing bool
	svg            string
	from, span     time.Duration
}

func newSimCorridorCommand() *cobra.Command {
	o := corridorFlags{config: corridor.Default()}
	cmd := &cobra.Command{
		Use:   "corridor",
		Short: "Simulate meets on a single line",
		Long: `Simulate a single line with sidings, where rules decide the meets in favour of
loaded trains, and the same traffic served first come, first served.
Exits 1 if either run has a collision or a deadlock.`,
		Example: `  tappet sim corridor --seed 1 --days 100
  tappet sim corridor --days 1 --loaded 50 --empty 50 --svg day.svg`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd.OutOrStdout()) },
	}
	c, flags := &o.config, cmd.Flags()
	flags.SortFlags = false
	flags.Uint64Var(&c.Seed, "seed", c.Seed, "seed of the arrivals")
	flags.Float64Var(&c.Days, "days", c.Days, "days on which trains arrive")
	flags.Float64Var(&c.LoadedPerDay, "loaded", c.LoadedPerDay, "loaded trains a day, eastbound")
	flags.Float64Var(&c.EmptyPerDay, "empty", c.EmptyPerDay, "empty trains a day, westbound")
	flags.Float64Var(&c.Miles, "miles", c.Miles, "length of the line")
	flags.IntVar(&c.Sidings, "sidings", c.Sidings, "number of sidings, evenly spaced")
	flags.Float64Var(&c.SidingMiles, "siding-miles", c.SidingMiles, "length of a siding")
	flags.Float64Var(&c.EndMiles, "end-miles", c.EndMiles, "from each end to the nearest siding; a lone siding lies in the middle")
	flags.IntVar(&c.Blocks, "blocks-between", c.Blocks, "blocks between two sidings")
	flags.Float64Var(&c.TrainFeet, "train-feet", c.TrainFeet, "length of a train")
	flags.Float64Var(&c.LineMPH, "line-mph", c.LineMPH, "speed on the main line")
	flags.Float64Var(&c.SidingMPH, "siding-mph", c.SidingMPH, "speed through a siding and its switches, until the tail is clear")
	flags.Float64Var(&c.StraightMPH, "straight-mph", c.StraightMPH, "speed straight over a switch, until the tail is clear (default: the line's)")
	flags.IntVar(&c.LookAhead, "look-ahead", c.LookAhead, "sidings that an empty train looks ahead")
	flags.StringVar(&o.svg, "svg", "", "draw a time-distance diagram to this `file`")
	flags.DurationVar(&o.from, "svg-from", 0, "simulated time at which the diagram starts")
	flags.DurationVar(&o.span, "svg-span", 12*time.Hour, "simulated time that the diagram covers")
	flags.BoolVar(&o.asJSON, "json", false, "print JSON, the same bytes for the same flags")
	flags.BoolVar(&o.timing, "timing", false, "add the time per decision to the JSON; it differs from run to run")
	return cmd
}

func (o corridorFlags) run(out io.Writer) error {
	traced := o.config
	if o.svg != "" {
		if o.span < time.Minute || o.span > corridor.MaxDrawn {
			return fmt.Errorf("--svg-span is %v, and must be from 1m to %gh", o.span, corridor.MaxDrawn.Hours())
		}
		if o.from < 0 || o.from > 0 && o.from.Hours() >= 24*o.config.Days {
			return fmt.Errorf("--svg-from is %v, outside the run's %g days", o.from, o.config.Days)
		}
		traced.Trace = corridor.Window{From: o.from, To: o.from + o.span}
	}
	priority, err := corridor.Run(traced, corridor.Priority)
	if err != nil {
		return err
	}
	if o.svg != "" {
		var picture bytes.Buffer
		if err := priority.Draw(&picture); err != nil {
			return err
		}
		if err := os.WriteFile(o.svg, picture.Bytes(), 0o644); err != nil {
			return err
		}
	}
	baseline, err := corridor.Run(o.config, corridor.FirstCome)
	if err != nil {
		return err
	}
	if o.asJSON {
		report := o.figures(priority)
		report.Baseline = o.figures(baseline)
		err = printJSON(out, report)
	} else {
		err = printCorridor(out, priority, baseline)
	}
	if err == nil && priority.Collisions+priority.Deadlocks+baseline.Collisions+baseline.Deadlocks > 0 {
		return errCheckFailed
	}
	return err
}

type corridorFigures struct {
	Trains       int              `json:"trains"`
	Collisions   int              `json:"collisions"`
	Deadlocks    int              `json:"deadlocks"`
	LoadedDelay  float64          `json:"loaded_delay_minutes"`
	EmptyDelay   float64          `json:"empty_delay_minutes"`
	PerDay       float64          `json:"trains_per_day"`
	Loaded       corridorClass    `json:"loaded"`
	Empty        corridorClass    `json:"empty"`
	Decisions    int              `json:"decisions"`
	Microseconds float64          `json:"decision_microseconds,omitempty"`
	Baseline     *corridorFigures `json:"baseline,omitempty"`
}

type corridorClass struct {
	Trains       int     `json:"trains"`
	Deviation    float64 `json:"delay_deviation_minutes"`
	Max          float64 `json:"max_delay_minutes"`
	LongestQueue int     `json:"longest_queue"`
}

func (o corridorFlags) figures(r corridor.Result) *corridorFigures {
	round := func(x float64) float64 { return math.Round(x*1000) / 1000 }
	class := func(d corridor.Delays) corridorClass {
		return corridorClass{d.Trains, round(d.Deviation), round(d.Max), d.LongestQueue}
	}
	figures := &corridorFigures{
		Trains: r.Trains, Collisions: r.Collisions, Deadlocks: r.Deadlocks,
		LoadedDelay: round(r.Loaded.Mean), EmptyDelay: round(r.Empty.Mean), PerDay: round(r.PerDay),
		Loaded: class(r.Loaded), Empty: class(r.Empty), Decisions: r.Decisions,
	}
	if o.timing {
		figures.Microseconds = float64(r.PerDecision) / float64(time.Microsecond)
	}
	return figures
}

func printCorridor(out io.Writer, a, b corridor.Result) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	counts := func(label string, x, y int) { fmt.Fprintf(table, "%s\t%10d\t%10d\n", label, x, y) }
	figures := func(label string, x, y float64) { fmt.Fprintf(table, "%s\t%10.1f\t%10.1f\n", label, x, y) }
	class := func(name string, x, y corridor.Delays) {
		figures(name+" trains' mean delay, minutes", x.Mean, y.Mean)
		figures("  standard deviation", x.Deviation, y.Deviation)
		figures("  greatest", x.Max, y.Max)
		counts("  longest queue, trains", x.LongestQueue, y.LongestQueue)
	}
	fmt.Fprintf(table, "\t%10s\t%10s\n", "priority", "first come")
	counts("trains", a.Trains, b.Trains)
	figures("throughput, trains a day", a.PerDay, b.PerDay)
	counts("collisions", a.Collisions, b.Collisions)
	counts("deadlocks", a.Deadlocks, b.Deadlocks)
	class("loaded", a.Loaded, b.Loaded)
	class("empty", a.Empty, b.Empty)
	counts("decisions", a.Decisions, b.Decisions)
	figures("time per decision, microseconds", a.PerDecision.Seconds()*1e6, b.PerDecision.Seconds()*1e6)
	return table.Flush()
}
