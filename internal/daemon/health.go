package daemon

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

const probeTime = 2 * time.Second

// health is what all stations of a process have in common: a clock, and the broker's storage.
type health struct {
	trouble atomic.Pointer[runner.Fault]
}

func (d *Daemon) keepHealth(ctx context.Context, config Config) {
	wallClock := config.wallClock
	if wallClock == nil {
		wallClock = func() time.Time { return time.Now().Round(0) }
	}
	disk := store.NewDiskProbe(d.js)
	steady, wall := time.Now(), wallClock()
	every(ctx, wire.PulseInterval, func() {
		// A pause of the process moves both clocks alike. Only the wall clock can jump.
		jump := wallClock().Sub(wall) - time.Since(steady)
		steady, wall = time.Now(), wallClock()
		if jump.Abs() > runner.ClockTolerance {
			for _, r := range d.runners {
				r.Report(runner.Fault{Cause: "the clock jumped by " + jump.Round(time.Second).String()})
			}
		}

		probing, cancel := context.WithTimeout(ctx, probeTime)
		defer cancel()
		if err := disk.Check(probing, store.Replicas(d.js, config.Settings.Replicas)); err == nil {
			d.health.trouble.Store(nil)
		} else if d.health.trouble.Swap(&runner.StorageFull) == nil {
			d.log.Error("the broker cannot store inputs", "error", err)
		}
	})
}

func every(ctx context.Context, interval time.Duration, work func()) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			work()
		case <-ctx.Done():
			return
		}
	}
}
