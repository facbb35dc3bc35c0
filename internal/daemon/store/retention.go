package store

import (
	"context"
	"encoding/base64"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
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
func (s *Store) Trim(ctx context.Context, retention Retention) error {
	kept, err := s.Snapshots(ctx)
	if err != nil {
		return err
	}
	drop, cut := retention.plan(kept)
	if cut > 0 {
		if err := s.cutAt(ctx, cut); err != nil {
			return err
		}
	}
	for _, snapshot := range drop {
		if err := s.Remove(ctx, snapshot.Sequence); err != nil {
			return err
		}
	}
	return s.outputs.Purge(ctx, jetstream.WithPurgeSubject(s.claimSubject()), jetstream.WithPurgeKeep(1))
}

func (s *Store) cutAt(ctx context.Context, sequence uint64) error {
	base, err := s.Load(ctx, sequence)
	if err != nil {
		return fmt.Errorf("the journal is not cut at snapshot %d, which cannot be read: %w", sequence, err)
	}
	if err := s.journal.Purge(ctx, jetstream.WithPurgeSequence(sequence+1)); err != nil {
		return err
	}
	if base.GetBatchPosition() <= 1 { // to the server, these two would mean everything
		return nil
	}
	return s.outputs.Purge(ctx, jetstream.WithPurgeSubject(s.batchSubject()), jetstream.WithPurgeSequence(base.GetBatchPosition()))
}

// Remove deletes a snapshot, and the marker that the object store would keep of it for ever.
func (s *Store) Remove(ctx context.Context, sequence uint64) error {
	name, bucket := s.snapshotName(sequence), SnapshotsName(s.station)
	if err := s.snapshots.Delete(ctx, name); err != nil {
		return err
	}
	stream, err := s.js.Stream(ctx, "OBJ_"+bucket)
	if err != nil {
		return err
	}
	return stream.Purge(ctx, jetstream.WithPurgeSubject("$O."+bucket+".M."+base64.URLEncoding.EncodeToString([]byte(name))))
}
