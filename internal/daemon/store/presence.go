package store

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/storepb"
)

const (
	presenceBucket = "TAPPET_PRESENCE"
	// presenceLife is how long the last word of a process is kept. A station without one counts as long unserved.
	presenceLife = 7 * 24 * time.Hour
	// StationsPerPresence keeps a Presence within the smallest payload.
	StationsPerPresence = 128
)

// Roll is where processes note each second that they still serve their stations.
// That takes one write for many stations, where a note in each journal would take one for each.
type Roll struct {
	js     jetstream.JetStream
	bucket jetstream.KeyValue

	mu     sync.Mutex
	probed *time.Time
}

// NewRoll does nothing yet.
func NewRoll(js jetstream.JetStream) *Roll { return &Roll{js: js} }

// Sign writes a process's presence. Only one goroutine may call it.
func (r *Roll) Sign(ctx context.Context, key string, presence *storepb.Presence, replicas int) (err error) {
	if r.bucket == nil {
		if r.bucket, err = r.js.KeyValue(ctx, presenceBucket); errors.Is(err, jetstream.ErrBucketNotFound) {
			r.bucket, err = r.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: presenceBucket, TTL: presenceLife, Replicas: replicas})
		}
		if err != nil {
			return fmt.Errorf("opening %s: %w", presenceBucket, err)
		}
	}
	data, err := proto.Marshal(presence)
	if err == nil {
		_, err = r.bucket.Put(ctx, key, data)
	}
	if err != nil {
		r.bucket = nil // it may have to be made anew
	}
	return err
}

// Sighting is the last that is known of a station under a claim.
func (r *Roll) Sighting(ctx context.Context, claim *storepb.Claim, station string) (*storepb.Sighting, error) {
	if claim.GetPresence() == "" { // the first release kept no presence, but it did probe the disk each second
		probed, err := r.LastProbe(ctx)
		return &storepb.Sighting{ServedUnixNano: probed.UnixNano()}, err
	}
	var msg *jetstream.RawStreamMsg
	stream, err := r.js.Stream(ctx, "KV_"+presenceBucket)
	if err == nil {
		msg, err = stream.GetLastMsgForSubject(ctx, "$KV."+presenceBucket+"."+claim.GetPresence())
	}
	if isMissing(err) {
		return claim.GetSighting(), nil
	}
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", presenceBucket, err)
	}
	presence := &storepb.Presence{}
	if proto.Unmarshal(msg.Data, presence) == nil && presence.GetStations()[station].GetServedUnixNano() > claim.GetClaimedUnixNano() {
		return presence.GetStations()[station], nil
	}
	return claim.GetSighting(), nil
}

// LastProbe is when a daemon last probed the disk, as the first call found it. That call must come before this process probes.
func (r *Roll) LastProbe(ctx context.Context) (time.Time, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.probed == nil {
		probed := time.Unix(0, 0)
		stream, err := r.js.Stream(ctx, probeStream)
		switch {
		case err == nil && stream.CachedInfo().State.Msgs > 0:
			probed = stream.CachedInfo().State.LastTime
		case err != nil && !isMissing(err):
			return probed, fmt.Errorf("asking for %s: %w", probeStream, err)
		}
		r.probed = &probed
	}
	return *r.probed, nil
}

func isMissing(err error) bool {
	return errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrMsgNotFound)
}
