package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/storepb"
)

// SparesName is the object store with a second copy of each station's newest snapshot. A station's own
// snapshots may share one block of one file, and be lost together. One store serves all stations.
const SparesName = "TAPPET_SPARES"

// spare opens the store. Its description is the random key of its subjects.
func (s *Store) spare(ctx context.Context, create bool) (bucket jetstream.ObjectStore, name string, err error) {
	bucket, err = s.js.ObjectStore(ctx, SparesName)
	if create && errors.Is(err, jetstream.ErrBucketNotFound) {
		bucket, err = s.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: SparesName, Description: rand.Text(), Replicas: s.replicas})
		if errors.Is(err, jetstream.ErrBucketExists) { // another station was quicker
			bucket, err = s.js.ObjectStore(ctx, SparesName)
		}
	}
	if err != nil {
		return nil, "", fmt.Errorf("opening %s: %w", SparesName, err)
	}
	status, err := bucket.Status(ctx)
	if err != nil {
		return nil, "", fmt.Errorf("opening %s: %w", SparesName, err)
	}
	return bucket, status.Description() + "/" + string(s.station), nil
}

// SaveSpare replaces the spare.
func (s *Store) SaveSpare(ctx context.Context, snapshot *storepb.Snapshot) error {
	bucket, name, err := s.spare(ctx, true)
	if err != nil {
		return err
	}
	return s.put(ctx, bucket, name, snapshot)
}

// Spare returns nil and no error if there is none.
func (s *Store) Spare(ctx context.Context) (snapshot *storepb.Snapshot, err error) {
	bucket, name, err := s.spare(ctx, false)
	if err == nil {
		snapshot, err = s.get(ctx, bucket, "OBJ_"+SparesName, name)
	}
	if errors.Is(err, jetstream.ErrBucketNotFound) || errors.Is(err, jetstream.ErrObjectNotFound) {
		err = nil
	}
	return snapshot, err
}
