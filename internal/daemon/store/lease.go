package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// LeaseTime is how long a station stays with a process that has stopped renewing.
	LeaseTime = 2 * time.Second

	leaseBucket = "TAPPET_LEASES"
)

// Lease is the right to serve a station. It only spares processes from fighting
// over it; what keeps a second writer out is the Tail.
type Lease struct {
	bucket   jetstream.KeyValue
	key      string
	instance []byte
	revision uint64
}

// Tenure is the outcome of asking for a lease.
type Tenure int

// Gained differs from Renewed in that another process may have had the station in between.
const (
	Denied Tenure = iota
	Gained
	Renewed
)

// Lease prepares to ask for the station's lease.
func (s *Store) Lease(ctx context.Context, instance string, replicas int) (*Lease, error) {
	bucket, err := s.js.KeyValue(ctx, leaseBucket)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		// Memory spares a single server a disk sync for each renewal. In a cluster, a node that
		// has just restarted without its copy could not help elect a leader when the next one fails.
		storage := jetstream.MemoryStorage
		if replicas > 1 {
			storage = jetstream.FileStorage
		}
		bucket, err = s.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: leaseBucket, TTL: LeaseTime, Storage: storage, Replicas: replicas})
	}
	if err != nil {
		return nil, fmt.Errorf("opening %s: %w", leaseBucket, err)
	}
	return &Lease{bucket: bucket, key: string(s.station) + "." + s.key, instance: []byte(instance)}, nil
}

// Hold renews or takes the lease. It goes by the result of a write, as a read may be stale.
func (l *Lease) Hold(ctx context.Context) (Tenure, error) {
	if l.revision != 0 {
		revision, err := l.bucket.Update(ctx, l.key, l.instance, l.revision)
		if err == nil {
			l.revision = revision
			return Renewed, nil
		}
		if !lostRace(err) {
			return Denied, fmt.Errorf("renewing the lease: %w", err)
		}
		l.revision = 0
	}
	revision, err := l.bucket.Create(ctx, l.key, l.instance)
	if lostRace(err) {
		return Denied, nil
	}
	if err != nil {
		return Denied, fmt.Errorf("taking the lease: %w", err)
	}
	l.revision = revision
	return Gained, nil
}

// Release lets a standby take over without waiting. If it fails, the lease runs out.
func (l *Lease) Release(ctx context.Context) {
	if l.revision != 0 {
		_ = l.bucket.Delete(ctx, l.key, jetstream.LastRevision(l.revision))
		l.revision = 0
	}
}

func lostRace(err error) bool {
	const wrongSequenceInFlight = 10164
	var refused *jetstream.APIError
	return errors.Is(err, jetstream.ErrKeyExists) || errors.As(err, &refused) &&
		(refused.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence || refused.ErrorCode == wrongSequenceInFlight)
}

// Leased lists the stations that some process serves, or did a moment ago.
func Leased(ctx context.Context, js jetstream.JetStream) ([]string, error) {
	stream, err := js.Stream(ctx, "KV_"+leaseBucket)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter("$KV."+leaseBucket+".*.*"))
	if err != nil {
		return nil, err
	}
	var stations []string
	for subject := range info.State.Subjects {
		stations = append(stations, strings.Split(subject, ".")[2])
	}
	return stations, nil
}
