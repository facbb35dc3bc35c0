package daemon

import (
	"context"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

// What all stations of a process have in common can fail them all: its clock, and the broker's storage.

const probeTime = 2 * time.Second

func (d *Daemon) report(fault runner.Fault) {
	for _, r := range d.runners {
		r.Report(fault)
	}
}

// watchClock compares the wall clock with the monotonic one. A pause of the process moves both alike, and shows as a long tick.
func (d *Daemon) watchClock(ctx context.Context, wallClock func(time.Time) time.Time) {
	last := time.Now()
	lastWall := wallClock(last)
	everyPulse(ctx, func() {
		now := time.Now()
		wall := wallClock(now)
		if jump := wall.Sub(lastWall) - now.Sub(last); jump.Abs() > runner.ClockTolerance {
			d.report(runner.Fault{Cause: "the clock jumped by " + jump.Round(time.Second).String()})
		}
		if d.frozen() {
			d.report(runner.Fault{Cause: "the daemon stood still for more than " + d.outageTime.String(), Passing: true})
		}
		last, lastWall = now, wall
		d.awake.Store(int64(now.Sub(d.started)))
	})
}

func (d *Daemon) frozen() bool {
	awake := time.Duration(d.awake.Load())
	return awake > 0 && time.Since(d.started)-awake-wire.PulseInterval > d.outageTime
}

func (d *Daemon) watchStorage(ctx context.Context) {
	disk := store.NewDiskProbe(d.js)
	everyPulse(ctx, func() {
		probing, cancel := context.WithTimeout(ctx, probeTime)
		defer cancel()
		err := d.probe(probing, disk)
		broken := d.broker.Broken()
		switch {
		case broken || store.IsStorageError(err):
			d.broker.NoteFailure(true)
			if !d.storageFailing.Swap(true) {
				d.log.Error("the broker cannot store inputs", "error", err)
			}
			d.report(runner.StorageFull)
		case err == nil:
			d.storageFailing.Store(false)
			if !slices.ContainsFunc(d.runners, (*runner.Runner).Owes) {
				d.broker.NoteFailure(false)
			}
		}
		if broken && d.broker.Mend() == nil {
			d.log.Info("restarted the embedded server after a write error")
		}
	})
}

func (d *Daemon) probe(ctx context.Context, disk *store.DiskProbe) error {
	replicas, err := d.server.Check(ctx)
	if err != nil {
		return err
	}
	if _, err := d.roll.LastProbe(ctx); err != nil {
		return err
	}
	return disk.Check(ctx, replicas)
}

// everyPulse does the work at once, and then as often as there are pulses.
func everyPulse(ctx context.Context, work func()) {
	ticker := time.NewTicker(wire.PulseInterval)
	defer ticker.Stop()
	for ctx.Err() == nil {
		work()
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}
