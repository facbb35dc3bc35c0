package runner

import (
	"context"
	"errors"
	"slices"
	"time"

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

// restore starts from the newest snapshot that is whole, or else from the start of the era.
func (s *session) restore(ctx context.Context, spare *storepb.Snapshot) error {
	listing, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	kept, err := s.store.Snapshots(listing)
	if err != nil && (spare == nil || !s.process.JetStream.Conn().IsConnected()) {
		return err
	}
	extent, err := withinCallTime(ctx, s.store.Extent)
	if err != nil {
		return err
	}
	s.journalEnd, s.snapshotTime, s.damaged = extent.Last, time.Now(), map[uint64]bool{}
	s.outbox.told = ledgerOf(nil, nil)
	if !store.SameEra(spare.GetEra(), s.era) {
		spare = nil
	}
	for _, candidate := range slices.Backward(kept) {
		if spare != nil && candidate.Sequence < spare.GetSequence() && s.restoreFrom(spare) == nil {
			break
		}
		if candidate.Sequence < s.era.GetAfter() || candidate.Sequence == s.era.GetAfter() && s.era.GetNumber() == 0 {
			break
		}
		if err := s.tryToRestore(ctx, candidate); err != nil {
			return err
		}
		if s.channel != nil {
			break
		}
	}
	if s.channel == nil && (spare == nil || s.restoreFrom(spare) != nil) {
		return s.startEra(extent)
	}
	if whole, err := s.store.Reaches(ctx, s.at.sequence, s.at.time); err != nil {
		return err
	} else if !whole {
		s.locked(func() { err = s.lose(journalLostEnd) })
		return err
	}
	s.log.Info("restored a snapshot", "sequence", s.at.sequence, "inputs_to_replay", s.lag())
	return nil
}

// startEra is for when there is no snapshot. That is enough only if the era began with nothing, and has all its inputs.
func (s *session) startEra(extent store.Extent) (err error) {
	if s.era.GetNumber() > 0 || extent.First > s.era.GetAfter()+1 {
		s.locked(func() { err = s.lose(snapshotsLost) })
		return err
	}
	s.at.sequence, s.snapshotAt = s.era.GetAfter(), s.era.GetAfter()
	if s.channel, err = rules.NewChannel(s.station, s.rules); err != nil {
		return permanent{err}
	}
	return nil
}

// tryToRestore fails only if it cannot tell whether the snapshot is of use.
func (s *session) tryToRestore(ctx context.Context, candidate store.Kept) error {
	loading, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	snapshot, err := s.store.Load(loading, candidate.Sequence)
	if err == nil && snapshot.GetEra().GetNumber() < s.era.GetNumber() { // the journal was cut short, and will grow past it with other inputs
		return s.store.Remove(loading, candidate)
	}
	if err == nil {
		err = s.restoreFrom(snapshot)
	}
	if err == nil || ctx.Err() != nil || !s.process.JetStream.Conn().IsConnected() {
		return err
	}
	s.damaged[candidate.Sequence] = true
	s.metrics.Snapshot("damaged")
	s.log.Warn("passing over a snapshot", "sequence", candidate.Sequence, "cause", err)
	return nil
}

func (s *session) restoreFrom(snapshot *storepb.Snapshot) (err error) {
	if !store.SameEra(snapshot.GetEra(), s.era) {
		return errors.New("it was taken under another station, conditions or rules")
	}
	if s.channel, err = rules.RestoreChannel(s.station, s.rules, snapshot.GetChannel()); err != nil {
		return err
	}
	view := s.channel.View()
	s.outbox.told = ledgerOf(view.Consents, view.Alarms)
	s.at, s.snapshotAt = placeOf(snapshot), snapshot.GetSequence()
	s.faulted = s.channel.Stats().Faulted
	return nil
}

// newestSnapshot is the last that can be read and is wanted, or nil.
func (s *session) newestSnapshot(ctx context.Context, wanted func(*storepb.Snapshot) bool) (*storepb.Snapshot, error) {
	listing, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	kept, err := s.store.Snapshots(listing)
	for _, candidate := range slices.Backward(kept) {
		loading, cancel := context.WithTimeout(ctx, longCallTime)
		snapshot, err := s.store.Load(loading, candidate.Sequence)
		cancel()
		if err == nil && wanted(snapshot) {
			return snapshot, nil
		}
		if err != nil && (ctx.Err() != nil || !s.process.JetStream.Conn().IsConnected()) {
			return nil, err
		}
	}
	return nil, err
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
		err = s.store.Trim(ctx, s.process.Retention, s.era)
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
	return s.store.SaveSpare(ctx, snapshot)
}
