package runner

import (
	"context"
	"errors"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/rules"
)

const (
	snapshotCheck = 500 * time.Millisecond
	snapshotRetry = 10 * time.Second
	// snapshotRest is how many times longer the channel runs than it stood still for the last snapshot.
	snapshotRest = 30
)

var errBeyondJournal = errors.New("the journal ends before it")

// restore starts from the newest snapshot that is whole, or else from the start of the era.
func (s *session) restore(ctx context.Context) error {
	listing, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	kept, err := s.store.Snapshots(listing)
	if err != nil {
		return err
	}
	extent, err := s.store.Extent(listing)
	if err != nil {
		return err
	}
	s.journalEnd, s.snapshotTime, s.damaged = extent.Last, time.Now(), map[uint64]bool{}
	s.outbox.told = ledgerOf(nil, nil)
	if extent.Last < s.era.GetAfter() {
		return permanent{errors.New("the journal ends before the last change of station, so it is not the one that belongs to the output stream; restore both from one backup")}
	}
	for _, candidate := range slices.Backward(kept) {
		if candidate.Sequence <= s.era.GetAfter() {
			break
		}
		err := s.restoreFrom(ctx, candidate.Sequence)
		if err == nil {
			s.log.Info("restored a snapshot", "sequence", s.at.sequence, "inputs_to_replay", s.lag())
			return nil
		}
		if ctx.Err() != nil || !s.process.JetStream.Conn().IsConnected() {
			return err
		}
		s.damaged[candidate.Sequence] = true
		s.metrics.Snapshot("damaged")
		s.log.Warn("passing over a snapshot", "sequence", candidate.Sequence, "cause", err)
		if errors.Is(err, errBeyondJournal) {
			s.locked(func() { s.owe(journalRewound) })
			if err := s.store.Remove(ctx, candidate.Sequence); err != nil { // the journal will grow past it with other inputs
				return err
			}
		}
	}
	s.at.sequence, s.snapshotAt = s.era.GetAfter(), s.era.GetAfter()
	if s.channel, err = rules.NewChannel(s.station, s.rules); err != nil {
		return permanent{err}
	}
	return nil
}

func (s *session) restoreFrom(ctx context.Context, sequence uint64) error {
	if sequence > s.journalEnd {
		return errBeyondJournal
	}
	ctx, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	snapshot, err := s.store.Load(ctx, sequence)
	if err != nil {
		return err
	}
	if !proto.Equal(snapshot.GetEra(), s.era) {
		return errors.New("it was taken under another station, conditions or rules")
	}
	if s.channel, err = rules.RestoreChannel(s.station, s.rules, snapshot.GetChannel()); err != nil {
		return err
	}
	view := s.channel.View()
	s.outbox.told = ledgerOf(view.Consents, view.Alarms)
	s.at, s.snapshotAt = place{sequence, snapshot.GetTimeUnixNano()}, sequence
	s.faulted = s.channel.Stats().Faulted
	return nil
}

// overtaken tells whether a snapshot has made entries dispensable that this session
// had yet to read. Missing entries are then no fault, only a reason to restore again.
func (s *session) overtaken(sequence uint64) bool {
	kept, err := withinCallTime(s.ctx, s.store.Snapshots)
	return err != nil || slices.ContainsFunc(kept, func(k store.Kept) bool { return k.Sequence > sequence && !s.damaged[k.Sequence] })
}

// keepSnapshots bounds the time of a restart and the size of the streams.
func (s *session) keepSnapshots() {
	due := func() bool {
		fresh := s.at.sequence - s.snapshotAt
		return s.active && time.Since(s.snapshotTime) >= snapshotRest*s.snapshotCost &&
			(fresh >= s.process.SnapshotInputs || fresh > 0 && time.Since(s.snapshotTime) >= s.process.SnapshotTime)
	}
	for pause(s.ctx, snapshotCheck) {
		if s.holds(due) && !s.snapshot(s.ctx) {
			pause(s.ctx, snapshotRetry)
		}
	}
}

func (s *session) snapshot(ctx context.Context) (ok bool) {
	if !s.process.Chores.take(ctx) {
		return false
	}
	defer s.process.Chores.end()
	ctx, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	err := s.save(ctx)
	if err == nil {
		err = s.store.Trim(ctx, s.process.Retention)
	}
	if err != nil && s.ctx.Err() == nil {
		s.metrics.Snapshot("failed")
		s.log.Error("taking a snapshot failed", "error", err)
	}
	return err == nil
}

func (s *session) save(ctx context.Context) (err error) {
	var snapshot *storepb.Snapshot
	s.locked(func() {
		if s.at.sequence > s.snapshotAt {
			snapshot = &storepb.Snapshot{Era: s.era, Sequence: s.at.sequence, TimeUnixNano: s.at.time, BatchPosition: s.tail.BatchPosition}
			if s.tail.Batch.GetSequence() > s.at.sequence { // still catching up with what is recorded
				snapshot.BatchPosition = 0
			}
			began := time.Now()
			snapshot.Channel, err = s.channel.Snapshot()
			s.snapshotCost = min(time.Since(began), time.Second) // more would be a pause of the process
		}
	})
	if snapshot == nil || err != nil {
		return err
	}
	// Whoever restores it will not compute the outputs before it again.
	if !s.await(ctx, func() bool { return s.settled(snapshot.GetSequence()) }) {
		return errors.New("the outputs before it could not be recorded")
	}
	if err := s.store.Save(ctx, snapshot); err != nil {
		return err
	}
	s.metrics.Snapshot("saved")
	s.locked(func() { s.snapshotAt, s.snapshotTime = snapshot.GetSequence(), time.Now() })
	return nil
}
