package runner

import (
	"context"
	"errors"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
)

const (
	// A holder renews seldom, as that is most of an idle station's cost. A standby asks more often, to take over soon.
	renewalInterval = store.LeaseTime / 3
	bidInterval     = 400 * time.Millisecond
	// abstention is how long a process that has handed a station over leaves its lease alone.
	abstention = 3 * time.Second
)

// keepLease holds the lease or tries for it, and claims the station once it has it.
func (s *session) keepLease() {
	var failing outage
	for s.ctx.Err() == nil {
		err := s.tendLease()
		switch {
		case err == nil:
			failing.end()
		case s.ctx.Err() == nil:
			if failing.begin() {
				s.log.Warn("cannot hold the station", "error", err)
			}
			s.locked(func() { s.noteRefusal(err) })
			if failing.length() > s.process.OutageTime {
				s.end(err) // the streams may have to be made anew
			}
		}
		interval := bidInterval
		if err == nil && s.holds(func() bool { return s.active }) {
			interval = renewalInterval
		}
		pause(s.ctx, interval)
	}
}

func (s *session) tendLease() error {
	if s.holds(func() bool { return time.Now().Before(s.abstainTill) }) {
		s.releaseLease()
		return s.followRecord()
	}
	asked := time.Now()
	tenure, err := withinCallTime(s.ctx, s.lease.Hold)
	if err != nil {
		return err
	}
	if tenure == store.Gained && s.unchallenged() {
		tenure = store.Renewed
	}
	var active bool
	s.locked(func() {
		if tenure != store.Renewed {
			if s.active {
				s.log.Warn("lost the lease")
			}
			s.standDown()
		}
		active, s.leasedUntil = s.active, asked.Add(store.LeaseTime)
		s.post()
	})
	switch {
	case tenure == store.Denied:
		return s.followRecord()
	case !active:
		return s.claim()
	}
	return nil
}

// unchallenged tells whether this process is still the last to have claimed the station, though its lease ran out.
func (s *session) unchallenged() bool {
	if !s.holds(func() bool { return s.active }) {
		return false
	}
	tail, err := s.readTail()
	return err == nil && s.holds(func() bool { return proto.Equal(tail.Claim, s.tail.Claim) })
}

// followRecord lets a standby drop the outputs that the active process has recorded.
func (s *session) followRecord() error {
	if s.holds(func() bool { return len(s.outbox.steps) == 0 }) {
		return nil
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	tail, err := s.readTail()
	if err == nil {
		s.locked(func() { s.outbox.advance(s.markOf(tail)) })
	}
	return err
}

func (s *session) readTail() (store.Tail, error) {
	tail, err := ask(s, s.store.Tail)
	if claimed := tail.Claim.GetEra(); err == nil && claimed != nil && !store.SameEra(claimed, s.era) && claimed.GetNumber() >= s.era.GetNumber() {
		err = errors.New("another process has changed the station")
		s.end(err)
	}
	return tail, err
}

// claim fences off the last writer, and carries on where that one stopped.
func (s *session) claim() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	tail, err := s.readTail()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(s.ctx, callTime)
	defer cancel()
	var last *storepb.Sighting
	if tail.Claim != nil {
		if last, err = s.process.Roll.Sighting(ctx, tail.Claim, string(s.name)); err != nil {
			return err
		}
	}
	if tail, err = s.store.Claim(ctx, tail, s.claimWith(s.reviewAbsence(last, tail.Claim))); err != nil {
		return err
	}
	gateway, err := s.openGateway()
	if err != nil {
		return err
	}
	s.log.Info("serving", "epoch", tail.Claim.GetEpoch())
	s.metrics.Claimed()
	s.locked(func() {
		s.active, s.tail, s.gateway, s.claimedAt = true, tail, gateway, s.markOf(tail).sequence
		if s.session != s {
			s.standDown()
			return
		}
		s.outbox.advance(s.markOf(tail))
		if tail.Batch.GetNumber() > s.era.GetAfterBatch() && len(s.debts) == 0 { // its writer may have died before announcing it
			again := proto.CloneOf(tail.Batch)
			again.Late = true
			s.announce(s.name.Output(), again)
		}
		s.sendAnswers()
	})
	wake(s.wakeWriter)
	wake(s.wakeTicker)
	wake(s.wakeWatch)
	return nil
}

// standDown makes the session a standby. It needs the lock.
func (s *session) standDown() {
	if s.gateway != nil {
		s.gateway.close()
	}
	s.active, s.gateway, s.pulsedAt = false, nil, time.Time{}
}

func (s *session) releaseLease() {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(s.ctx), callTime)
	defer cancel()
	s.lease.Release(ctx)
}

// HandOver leaves the station to a standby. If none takes it, this process does again.
func (r *Runner) HandOver() {
	r.locked(func() {
		if s := r.session; s != nil && s.active {
			r.log.Info("handing over to a process with fewer stations")
			s.standDown()
			s.abstainTill = time.Now().Add(abstention)
		}
	})
}
