package runner

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/rules"
)

const (
	// callTime bounds one call to the broker, and longCallTime one that moves much data or makes streams.
	callTime     = 2 * time.Second
	longCallTime = 20 * time.Second
	drainTime    = 10 * time.Second
	// eraTime allows for reading the whole record, and all inputs since the last snapshot.
	eraTime = 10 * time.Minute
)

// session is a station's state between two recoveries. Runner.mu guards what changes.
type session struct {
	*Runner
	ctx   context.Context
	end   context.CancelCauseFunc
	store *store.Store
	lease *store.Lease
	era   *storepb.Era
	// writing keeps a claim and a batch from being on their way at once.
	writing sync.Mutex
	// Each holds at most one call.
	wakeWriter, wakeTicker, wakeWatch chan struct{}
	untranslated                      chan proto.Message
	// The gateway reads these without the lock.
	processed atomic.Uint64
	notice    atomic.Pointer[notice]

	channel   *rules.Channel
	at        place  // of the last entry processed
	logged    uint64 // the last entry in the logbook
	expiredAt uint64 // the last entry before which a time ran out
	faulted   bool
	outbox    outbox
	answers   []answer
	alarmAt   int64 // the deadline that the ticker waits for, or 0

	// Scratch space for prefetch.
	upcoming     [][]byte
	upcomingText []byte

	// active is set from a claim until the lease or a write fails.
	active      bool
	tail        store.Tail
	claimedAt   uint64 // the last input with recorded outputs at the claim
	leasedUntil time.Time
	abstainTill time.Time
	gateway     *gateway

	holes  []hole // until the record has been compared
	newEra bool   // the record may still hold consents of the era before

	journalEnd  uint64
	confirmedAt time.Time // when the journal last held nothing that is unprocessed now
	pulsedAt    time.Time // when this one did
	backlogEnd  uint64    // the last input that came while it sent none
	obstacle    error     // what the last look at the journal ran into
	ailment     *Fault    // what that look found wrong with storage or clocks

	snapshotAt   uint64
	snapshotTime time.Time
	snapshotCost time.Duration
	damaged      map[uint64]bool // snapshots that could not be restored; fixed once the session runs
}

// serve runs one session, and says why it ended.
func (r *Runner) serve(stop context.Context) error {
	// The session outlives stop by the time that it takes to drain.
	ctx, end := context.WithCancelCause(context.WithoutCancel(stop))
	defer end(nil)
	s := &session{Runner: r, ctx: ctx, end: end, untranslated: make(chan proto.Message, mostUntranslated)}
	s.wakeWriter, s.wakeTicker, s.wakeWatch = make(chan struct{}, 1), make(chan struct{}, 1), make(chan struct{}, 1)
	s.guard(func() {
		if err := s.open(stop); err != nil {
			s.locked(func() { s.outage.begin() })
			end(err)
		}
	})
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	s.locked(func() {
		r.session, r.counted = s, max(r.counted, s.outbox.recorded.sequence)
		s.processed.Store(s.at.sequence)
		if read := s.logbook.Last(); read.Era == s.era.GetNumber() {
			s.logged = read.Sequence
		}
		s.post()
		r.metrics.Expect(s.channel.Stats())
	})

	var duties sync.WaitGroup
	for _, duty := range []func(){s.keepLease, s.keepWatch, s.keepRecord, s.keepTime, s.keepSnapshots, s.keepTranslating} {
		duties.Go(func() { s.guard(duty) })
	}
	select {
	case <-stop.Done():
		s.guard(s.drain)
		end(context.Canceled)
	case <-ctx.Done():
	}
	s.locked(s.retire)
	duties.Wait()
	s.releaseLease()
	return context.Cause(ctx)
}

func (s *session) open(ctx context.Context) (err error) {
	js := s.process.JetStream
	if !js.Conn().IsConnected() {
		return errors.New("no connection to the broker")
	}
	if !s.process.Chores.take(ctx) {
		return ctx.Err()
	}
	defer s.process.Chores.end()
	opening, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	replicas, err := s.process.Server.Check(opening)
	if err != nil {
		return err
	}
	if s.store, err = store.Create(opening, js, s.name, replicas); err != nil {
		return err
	}
	if s.lease, err = s.store.Lease(opening, s.process.Instance, replicas); err != nil {
		return err
	}
	finding, cancel := context.WithTimeout(ctx, eraTime)
	defer cancel()
	found, err := s.findEra(finding)
	if err != nil {
		return err
	}
	if err = s.restore(ctx, found.spare); err != nil {
		s.releaseLease()
	}
	return err
}

// drain finishes what the journal holds, and leaves a snapshot for a quick restart.
func (s *session) drain() {
	ctx, cancel := context.WithTimeout(s.ctx, drainTime)
	defer cancel()
	var gateway *gateway
	if s.locked(func() { gateway = s.gateway }); gateway == nil {
		return // a standby owes nobody anything
	}
	if gateway.requests.Drain() == nil {
		s.await(ctx, gateway.drained)
	}
	extent, err := withinCallTime(ctx, s.store.Extent)
	if err != nil || !s.await(ctx, func() bool { return s.settled(extent.Last) }) {
		s.log.Warn("stopping with work left; the next start will finish it", "error", err)
		return
	}
	s.snapshot(ctx)
	s.locked(func() {
		if s.sight(time.Now()); s.sighting != nil && len(s.debts) == 0 {
			s.confirmedAt = time.Time{} // so that no later sighting replaces this one
			s.sighting = proto.CloneOf(s.sighting)
			s.sighting.Stopped = true
		}
	})
}

// retire makes the session invisible. It needs the lock.
func (s *session) retire() {
	s.session, s.trouble = nil, "recovering"
	s.standDown()
	newer := s.memory == nil || !store.SameEra(s.memory.era, s.era) || s.at.time >= s.memory.at.time
	if newer && s.noticed.cause != inputsLost { // or the channel has missed an order that the record still has
		s.memory = &memory{s.era, s.at, s.channel}
	}
	for rule, count := range s.channel.Stats().Firings {
		s.firings[rule] += count
	}
}

// guard turns a panic into the end of this session, so that other stations go on.
func (s *session) guard(work func()) {
	defer s.recoverPanic()
	work()
}

func (s *session) recoverPanic() {
	if cause := recover(); cause != nil {
		s.log.Error("panic", "cause", cause, "stack", string(debug.Stack()))
		s.end(fmt.Errorf("panic: %v", cause))
	}
}
