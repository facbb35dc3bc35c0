package runner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// ClockTolerance is how far clocks may jump or differ.
const ClockTolerance = 2 * time.Second

// watch is what keepWatch carries from one round to the next.
type watch struct {
	*session
	stopReader func()
	// stuckAt is where the last round found the reader if it was behind, and stuck tells whether it was.
	stuckAt uint64
	stuck   bool
	echo    *store.Echo
	// reportedAt is where the reader was at the last report.
	reportedAt uint64
}

// keepWatch reads the journal, checks each second that nothing in it is unread,
// and only then sends a pulse. So whatever goes wrong, the pulses stop.
func (s *session) keepWatch() {
	listening, err := s.process.JetStream.Conn().Subscribe(s.name.Pulse(), s.hearPulse)
	if err != nil {
		s.end(err)
		return
	}
	w := &watch{session: s, echo: s.store.Echo()}
	defer func() {
		w.echo.Close()
		_ = listening.Unsubscribe() // fails only if the connection is closed
		w.dropReader()
	}()
	for s.ctx.Err() == nil {
		next := time.After(wire.PulseInterval)
		w.report(w.round())
		select {
		case <-next:
		case <-s.wakeWatch:
		case <-s.ctx.Done():
		}
	}
}

func (w *watch) round() error {
	var before place
	asked := time.Now()
	w.locked(func() { before = w.at })
	extent, err := ask(w.session, w.store.Extent)
	if errors.Is(err, jetstream.ErrStreamNotFound) || err == nil && extent.Last < before.sequence {
		w.end(errors.New("the journal has lost entries that were processed"))
	}
	if err != nil {
		return err
	}
	if err := w.checkWrites(extent); err != nil {
		return err
	}
	w.locked(func() { w.examine(extent, asked) })
	if err := w.follow(before.sequence, extent); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(w.ctx, wire.PulseInterval)
	defer cancel()
	if !w.await(ctx, func() bool { return w.at.sequence >= extent.Last }) {
		return nil
	}
	w.stuck = false
	if paid, err := w.payDebts(); paid || err != nil {
		return err
	}
	wake(w.wakeWriter) // a correction of the record waits for this point
	through, timely := extent.Last, false
	w.await(ctx, func() bool {
		if !timely && !w.overdue(extent, asked) {
			timely, through = true, max(through, w.expiredAt)
		}
		done := !w.active || timely && w.settled(through)
		if done {
			w.confirm(asked, through)
		}
		return done
	})
	return nil
}

// overdue tells that a time has run out whose tick is still to come. Until then a consent may stand that has ended.
func (w *watch) overdue(extent store.Extent, now time.Time) bool {
	if !extent.Clock.IsZero() && extent.Clock.Before(now) { // a tick gets the broker's time
		now = extent.Clock
	}
	deadline, ok := w.channel.NextDeadline()
	return ok && deadline < now.UnixNano()
}

// checkWrites puts a journal to the test that was sent inputs and has not grown.
func (w *watch) checkWrites(extent store.Extent) error {
	doubtful, err := w.echo.Doubts(extent)
	if doubtful && !extent.Full {
		if _, err = w.append(tick()); err == nil {
			w.echo.Reassure()
		}
	}
	return err
}

// report keeps track of how long the journal has been out of reach.
func (w *watch) report(err error) {
	w.locked(func() {
		if w.at.sequence > w.reportedAt && errors.Is(err, context.DeadlineExceeded) && w.outage.length() <= w.process.OutageTime {
			w.outage.end() // a journal that delivers is only slow to answer
		}
		w.obstacle, w.reportedAt = err, w.at.sequence
		if w.post(); err == nil || w.ctx.Err() != nil {
			return
		}
		w.noteRefusal(err)
		if w.outage.begin() {
			w.log.Warn("the journal is out of reach", "error", err)
		}
	})
}

// examine looks for the faults that a journal within reach can have. It needs the lock.
func (w *watch) examine(extent store.Extent, asked time.Time) {
	if length := w.outage.end(); length > w.process.OutageTime && w.served {
		w.owe(Fault{Cause: "the journal was out of reach", Passing: true})
	}
	w.journalEnd = extent.Last
	asked, now := asked.Add(w.process.ClockAhead), time.Now().Add(w.process.ClockAhead)
	w.ailment = nil
	switch {
	case extent.Full || w.process.StorageFailing():
		w.ailment = &StorageFull
	case !extent.Clock.IsZero() && (extent.Clock.Before(asked.Add(-ClockTolerance)) || extent.Clock.After(now.Add(ClockTolerance))):
		w.ailment = &Fault{Cause: "the clocks of Tappet and the broker differ"}
	case w.at.time > now.Add(ClockTolerance).UnixNano():
		w.ailment = &Fault{Cause: "the clock is behind the journal, so no time can run out"}
	}
	if w.ailment != nil && (w.ailment == &StorageFull || !w.faulted) {
		w.owe(*w.ailment)
	}
	w.sight(time.Now())
	w.sources.review(w.channel, w.log)
}

// follow starts the reader, and replaces one that has not moved for a whole round.
func (w *watch) follow(at uint64, extent store.Extent) (err error) {
	ctx, cancel := context.WithTimeout(w.ctx, callTime)
	defer cancel()
	stalled := w.stuck && w.stuckAt == at && at < extent.Last
	w.stuck, w.stuckAt = at < extent.Last, at
	if stalled {
		w.dropReader()
		// Entries missing at the very end show only once something follows them.
		if w.store.Lacks(ctx, extent.Last) {
			_, err = w.append(tick())
		}
	}
	if w.stopReader == nil && err == nil {
		if w.stopReader, err = w.store.Follow(ctx, w.era, at, w.receive); err != nil {
			return fmt.Errorf("reading the journal: %w", err)
		}
	}
	return err
}

func (w *watch) dropReader() {
	if w.stopReader != nil {
		w.stopReader()
		w.stopReader = nil
	}
}

// confirm notes that all is done which the journal held at a time, and says so. It needs the lock.
func (s *session) confirm(at time.Time, sequence uint64) {
	s.confirmedAt, s.obstacle, s.served = at, nil, true
	if !s.active || !s.settled(sequence) || s.staleness() != "" || time.Now().After(s.leasedUntil) {
		return
	}
	if time.Since(s.pulsedAt) > wire.PulseValidity {
		s.backlogEnd = sequence
	}
	s.pulsedAt = at
	s.announce(s.name.Pulse(), &messages.Pulse{
		Epoch:              s.tail.Claim.GetEpoch(),
		TimeUnixNano:       at.UnixNano(),
		ValidUntilUnixNano: at.Add(wire.PulseValidity).UnixNano(),
		Sequence:           sequence,
		Batch:              s.tail.Batch.GetNumber(),
		Consents:           s.outbox.told.consentList(),
		Alarms:             uint32(len(s.outbox.told.alarms)),
		Faulted:            s.faulted,
	})
}

// hearPulse tells a standby that the station is served, and that its own mishaps are not the station's.
func (s *session) hearPulse(msg *nats.Msg) {
	pulse := &messages.Pulse{}
	if !wire.Read(msg, pulse) {
		return
	}
	s.locked(func() {
		if !s.active && pulse.GetEpoch() > s.tail.Claim.GetEpoch() {
			s.heardAt = time.Unix(0, pulse.GetTimeUnixNano())
			s.debts.forgive(s.heardAt)
		}
	})
}
