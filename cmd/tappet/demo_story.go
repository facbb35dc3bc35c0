package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/messages"
)

// tellStory sends a scenario to the daemon. Its comments are the narration.
func (d *demo) tellStory(ctx context.Context) error {
	var outputs []*messages.Output
	for i, text := range slices.Collect(strings.Lines(examples.Story())) {
		line, err := journal.ParseLine(text)
		switch {
		case err != nil:
			return err
		case line.Expect != nil:
			if failure := line.Expect.Check(i+1, outputs); failure != nil {
				return fmt.Errorf("%w: the story went wrong: %w", errCheckFailed, failure)
			}
		case line.Input == nil:
			fmt.Fprint(d.out, strings.TrimPrefix(text, "# "))
		default:
			response, err := d.station.Send(ctx, line.Input)
			if err != nil {
				return err
			}
			outputs = response.GetOutputs()
			fmt.Fprintln(d.out, "  >", journal.FormatInput(line.Input))
			for _, out := range outputs {
				fmt.Fprintln(d.out, "   ", journal.FormatOutput(out))
			}
		}
	}
	return nil
}

// runTraffic goes on until it is interrupted, or with --once until a fault is caught.
func (d *demo) runTraffic(ctx context.Context) error {
	speed := 5.0
	config := sim.Config{Seed: 1, Duration: maxSimulatedHours * time.Hour, Times: simTimes(d.times), Trains: 3,
		Faults: []string{"signal-over-vehicle"}, FirstFault: time.Minute, FaultInterval: 10 * time.Minute}
	if d.once {
		speed, config.Duration, config.FaultInterval = 25, time.Hour, time.Minute
	}
	fmt.Fprintf(d.out, "\nNow simulated trains run under a simulated primary, %.0f times as fast as life.\n", speed)
	fmt.Fprintln(d.out, "Soon that primary will make a mistake.")
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	suggested := d.once
	config.Narrate = func(event sim.Event) {
		if !suggested { // the first train is on its way
			suggested = true
			d.suggest()
		}
		if event.Kind == sim.FalseAlarm { // here it may well be true, and a visitor's doing
			event.Kind = sim.Traffic
		}
		if printEvent(d.out, event); event.Kind == sim.Caught && d.once {
			stop()
		}
	}
	report, err := sim.RunLive(ctx, d.plant, config, speed, d.station)
	switch {
	case err != nil || !d.once:
		return err
	case report.FaultsCaught == 0:
		return fmt.Errorf("%w: no fault was caught", errCheckFailed)
	}
	d.suggest()
	return nil
}
