package runner

import (
	"context"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

const firstTickRetry = 5 * time.Millisecond

func tick() *messages.Input {
	return &messages.Input{Body: &messages.Input_Tick{Tick: &messages.Tick{}}}
}

func (s *session) append(in *messages.Input) (sequence uint64, err error) {
	return withinCallTime(s.ctx, func(ctx context.Context) (uint64, error) { return s.store.Append(ctx, in) })
}

// keepTime journals a tick when a deadline is due, so that a timeout replays like any other input.
func (s *session) keepTime() {
	var lastDue int64
	retry := firstTickRetry
	for s.ctx.Err() == nil {
		deadline := s.nextDeadline()
		wait := time.Until(time.Unix(0, deadline))
		switch {
		case deadline == 0:
			s.sleepTicker(time.Hour)
		case wait > 0:
			s.sleepTicker(min(wait, wire.PulseInterval)) // the clock may be set meanwhile
		case deadline == lastDue: // the tick failed, or the broker's clock is a little behind
			pause(s.ctx, retry)
			retry = min(2*retry, wire.PulseInterval)
			s.tick()
		default:
			retry, lastDue = firstTickRetry, deadline
			s.tick()
		}
	}
}

// nextDeadline is 0 if there is none, or if it is another process's to keep.
func (s *session) nextDeadline() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	deadline, ok := s.channel.NextDeadline()
	switch {
	case !s.active:
		s.alarmAt = -1 // no step needs to wake the ticker; the claim will
		return 0
	case !ok:
		deadline = 0
	}
	s.alarmAt = deadline
	return deadline
}

func (s *session) sleepTicker(duration time.Duration) {
	select {
	case <-time.After(duration):
	case <-s.wakeTicker:
	case <-s.ctx.Done():
	}
}

// tick returns once the tick is processed, so that catching up does not cause a tick for each old deadline.
func (s *session) tick() {
	sequence, err := s.append(tick())
	if err != nil {
		s.locked(func() { s.noteRefusal(err) })
		return
	}
	s.await(s.ctx, func() bool { return s.at.sequence >= sequence })
}
