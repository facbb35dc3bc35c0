package sim

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// Daemon is a running Tappet.
type Daemon interface {
	// Publish returns once the input is in the journal.
	Publish(context.Context, *messages.Input) (uint64, error)
	Outputs(func(*messages.Output)) (stop func(), err error)
	// Commands hears every command, so that the primary can also obey a person.
	Commands(func(*messages.Input)) (stop func(), err error)
}

const (
	publishTimeout = 30 * time.Second
	// After a longer hold-up the simulation goes on from where it was, and does not rush to catch up.
	longestLag = time.Second
)

// live paces a world by the real clock.
type live struct {
	*world
	speed float64
	epoch time.Time   // when simulated time was 0
	news  chan func() // what the daemon said, to be handled between events
	err   error
}

// RunLive sends the traffic to a daemon, at speed simulated seconds in a real one.
// Config.Times are the daemon's, in real time. When the duration or ctx ends, it clears the station of its trains and routes.
func RunLive(ctx context.Context, station *facts.Station, config Config, speed float64, daemon Daemon) (Report, error) {
	w, err := newWorld(station, config, speed)
	if err != nil {
		return Report{}, err
	}
	defer w.StopScripts()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	l := &live{world: w, speed: speed, epoch: time.Now(), news: make(chan func())}
	w.allowance, w.desk.run = w.times.Grace, rand.Uint32()
	w.tappet = func(in *messages.Input) {
		if l.err == nil {
			ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), publishTimeout)
			defer cancel()
			_, l.err = daemon.Publish(ctx, in)
		}
	}
	stopListening, err := l.listen(ctx, daemon)
	if err != nil {
		return Report{}, err
	}
	defer stopListening()
	l.pace(ctx)
	report := w.finalReport()
	if l.clearUp(); l.err != nil {
		return report, fmt.Errorf("sending to the daemon: %w", l.err)
	}
	return report, nil
}

func (l *live) listen(ctx context.Context, daemon Daemon) (stop func(), err error) {
	handOver := func(handle func()) {
		select {
		case l.news <- handle:
		case <-ctx.Done():
		}
	}
	stopOutputs, err := daemon.Outputs(func(out *messages.Output) {
		if out.GetAlarm() != nil {
			handOver(func() { l.judge.noteOutput(l.Now, out) })
		}
	})
	if err != nil {
		return nil, err
	}
	stopCommands, err := daemon.Commands(func(in *messages.Input) {
		if !strings.HasPrefix(in.GetId(), commandPrefix) {
			handOver(func() { l.primary.Hear(l.Now, in) })
		}
	})
	if err != nil {
		stopOutputs()
		return nil, err
	}
	return func() { stopOutputs(); stopCommands() }, nil
}

func (l *live) pace(ctx context.Context) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for l.err == nil && l.NextAt() <= l.config.Duration {
		wait := time.Until(l.epoch.Add(time.Duration(float64(l.NextAt()) / l.speed)))
		if wait < -longestLag {
			l.epoch = l.epoch.Add(-wait)
		}
		timer.Reset(wait)
		select {
		case <-ctx.Done():
			return
		case handle := <-l.news:
			handle()
		case <-timer.C:
			l.RunNext()
		}
	}
}

// clearUp leaves the daemon without routes or locks, ready for another run. It does not keep pace.
func (l *live) clearUp() {
	l.config.Narrate, l.judge.fault = nil, nil
	cleared := false
	l.Start(func() {
		l.Sleep(3 * longestDelay)
		for _, t := range l.trains {
			l.desk.takeAway(t.body)
		}
		l.Sleep(3 * longestDelay)
		for _, row := range l.primary.Set() {
			if state := l.primary.State(row); state == primary.Entered || state == primary.Arrived {
				l.desk.give(forRoute(messages.Verb_VERB_RELEASE, row))
				l.desk.give(forRoute(messages.Verb_VERB_CONFIRM, row))
			} else if l.desk.waiting(row) {
				l.desk.give(forRoute(messages.Verb_VERB_CANCEL, row))
			}
		}
		if l.desk.undo != nil {
			l.desk.give(l.desk.undo)
		}
		cleared = true
	})
	for !cleared && l.err == nil {
		l.RunNext()
	}
}
