package store

import (
	"context"
	"encoding/base64"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/storepb"
)

const (
	// fallbacks is how many of the newest snapshots always stay, with all inputs since the oldest of them.
	fallbacks = 3
	// checkpoints is how many older ones are spread over the retention. A journal
	// is only ever cut at one, so that an export has a state to start from.
	checkpoints = 8
)

// Retention is how much history to keep. The limit that is reached first counts.
type Retention struct {
	Time   time.Duration
	Inputs uint64
}

// plan picks the snapshots to drop, and the one at which to cut the journal, or 0.
func (r Retention) plan(kept []Kept) (drop []Kept, cut uint64) {
	if len(kept) < fallbacks {
		return nil, 0
	}
	apart := func(earlier, later Kept, parts uint64) bool {
		return later.Saved.Sub(earlier.Saved) >= r.Time/time.Duration(parts) || later.Sequence-earlier.Sequence >= r.Inputs/parts
	}
	oldestFallback, base := len(kept)-fallbacks, 0
	for i, snapshot := range kept[:oldestFallback+1] {
		if apart(snapshot, kept[len(kept)-1], 1) {
			base, cut = i, snapshot.Sequence
		}
	}
	drop = append(drop, kept[:base]...)
	for i, previous := base+1, kept[base]; i < oldestFallback; i++ {
		if apart(previous, kept[i], checkpoints) {
			previous = kept[i]
		} else {
			drop = append(drop, kept[i])
		}
	}
	return drop, cut
}

// Trim drops what the retention no longer covers and recovery cannot need.
func (s *Store) Trim(ctx context.Context, retention Retention, era *storepb.Era) error {
	kept, err := s.Snapshots(ctx)
	if err != nil {
		return err
	}
	drop, cut := retention.plan(kept)
	if cut > 0 {
		if err := s.cutAt(ctx, cut, era); err != nil {
			return err
		}
	}
	for _, snapshot := range drop {
		if snapshot.Sequence >= cut && beginsAt(era, snapshot.Sequence) { // an export starts from it
			continue
		}
		if err := s.Remove(ctx, snapshot); err != nil {
			return err
		}
	}
	return s.outputs.Purge(ctx, jetstream.WithPurgeSubject(s.claimSubject()), jetstream.WithPurgeKeep(1))
}

func beginsAt(era *storepb.Era, sequence uint64) bool {
	begins := func(e *storepb.Era) bool { return e.GetNumber() > 0 && e.GetAfter() == sequence }
	return begins(era) || slices.ContainsFunc(era.GetEarlier(), begins)
}

func (s *Store) cutAt(ctx context.Context, sequence uint64, era *storepb.Era) error {
	base, err := s.Load(ctx, sequence)
	if err != nil {
		return fmt.Errorf("the journal is not cut at snapshot %d, which cannot be read: %w", sequence, err)
	}
	if err := s.journal.Purge(ctx, jetstream.WithPurgeSequence(sequence+1)); err != nil {
		return err
	}
	// To the server, 0 and 1 would mean everything. Another era may have had another output stream.
	if base.GetBatchPosition() <= 1 || !SameEra(base.GetEra(), era) {
		return nil
	}
	return s.outputs.Purge(ctx, jetstream.WithPurgeSubject(s.batchSubject()), jetstream.WithPurgeSequence(base.GetBatchPosition()))
}

// Remove deletes a snapshot, and the marker that the object store would keep of it for ever.
func (s *Store) Remove(ctx context.Context, snapshot Kept) error {
	name, bucket := snapshot.name, SnapshotsName(s.station)
	if err := s.snapshots.Delete(ctx, name); err != nil {
		return err
	}
	stream, err := s.js.Stream(ctx, "OBJ_"+bucket)
	if err != nil {
		return err
	}
	return stream.Purge(ctx, jetstream.WithPurgeSubject("$O."+bucket+".M."+base64.URLEncoding.EncodeToString([]byte(name))))
}
