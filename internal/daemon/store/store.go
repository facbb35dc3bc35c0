// Package store keeps a station's journal, outputs and snapshots in JetStream,
// and the leases by which processes share stations.
//
// A client can have the server deliver an acknowledgement to any subject that it
// can name, whatever its permissions. So every subject that only Tappet may write
// holds a random key, which only those who may read the stream's settings can learn.
package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

const (
	journalPrefix   = "TAPPET_JOURNAL_"
	outputsPrefix   = "TAPPET_OUTPUTS_"
	snapshotsPrefix = "TAPPET_SNAPSHOTS_"

	// format is the version of claims and snapshots.
	format = 1

	// headerRoom is what the journal allows for headers, on top of an input.
	headerRoom = 1 << 10
)

// Store is one station's streams.
type Store struct {
	js        jetstream.JetStream
	station   wire.Station
	key       string
	journal   jetstream.Stream
	outputs   jetstream.Stream
	snapshots jetstream.ObjectStore
	// replicas is the journal's number of copies.
	replicas int
}

// JournalName is the stream of a station's inputs.
func JournalName(station wire.Station) string { return journalPrefix + string(station) }

// OutputsName is the stream of a station's outputs.
func OutputsName(station wire.Station) string { return outputsPrefix + string(station) }

// SnapshotsName is the object store of a station's snapshots.
func SnapshotsName(station wire.Station) string { return snapshotsPrefix + string(station) }

// JournalConfig has no limit that would drop old inputs: only Trim knows which
// of them recovery needs. Should someone set one, it refuses new inputs instead.
func JournalConfig(station wire.Station, replicas int) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name:       JournalName(station),
		Subjects:   []string{station.Input(wire.AnyRole)},
		Replicas:   replicas,
		Discard:    jetstream.DiscardNew,
		MaxMsgSize: wire.MaxInput + headerRoom,
	}
}

// Create opens a station's streams, and makes those that are missing.
func Create(ctx context.Context, js jetstream.JetStream, station wire.Station, replicas int) (*Store, error) {
	for _, config := range []jetstream.StreamConfig{
		JournalConfig(station, replicas),
		{
			Name:     OutputsName(station),
			Subjects: []string{privatePrefix + rand.Text() + ".*"},
			Replicas: replicas,
			Discard:  jetstream.DiscardNew,
		},
	} {
		if _, err := ensureStream(ctx, js, config); err != nil {
			return nil, err
		}
	}
	_, err := js.ObjectStore(ctx, SnapshotsName(station))
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		_, err = js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: SnapshotsName(station), Replicas: replicas})
	}
	if err != nil {
		return nil, fmt.Errorf("opening %s: %w", SnapshotsName(station), err)
	}
	return Open(ctx, js, station)
}

// Open opens the streams of a station that has been served.
func Open(ctx context.Context, js jetstream.JetStream, station wire.Station) (*Store, error) {
	s := &Store{js: js, station: station}
	var err error
	if s.journal, err = js.Stream(ctx, JournalName(station)); err != nil {
		return nil, fmt.Errorf("opening %s: %w", JournalName(station), err)
	}
	s.replicas = s.journal.CachedInfo().Config.Replicas
	if s.outputs, err = js.Stream(ctx, OutputsName(station)); err != nil {
		return nil, fmt.Errorf("opening %s: %w", OutputsName(station), err)
	}
	if s.key, err = keyOf(s.outputs); err != nil {
		return nil, err
	}
	if s.snapshots, err = js.ObjectStore(ctx, SnapshotsName(station)); err != nil {
		return nil, fmt.Errorf("opening %s: %w", SnapshotsName(station), err)
	}
	return s, nil
}

// Stations lists every station that has a journal.
func Stations(ctx context.Context, js jetstream.JetStream) ([]string, error) {
	var stations []string
	names := js.StreamNames(ctx)
	for name := range names.Name() {
		if station, ok := strings.CutPrefix(name, journalPrefix); ok {
			stations = append(stations, station)
		}
	}
	return stations, names.Err()
}

// ensureStream leaves the settings of an existing stream as its administrator has them.
func ensureStream(ctx context.Context, js jetstream.JetStream, config jetstream.StreamConfig) (jetstream.Stream, error) {
	stream, err := js.Stream(ctx, config.Name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = js.CreateStream(ctx, config)
	}
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) { // another process was quicker
		stream, err = js.Stream(ctx, config.Name)
	}
	if err != nil {
		return nil, fmt.Errorf("opening %s: %w", config.Name, err)
	}
	return stream, nil
}

const privatePrefix = "_TAPPET."

func keyOf(stream jetstream.Stream) (string, error) {
	config := stream.CachedInfo().Config
	if len(config.Subjects) == 1 {
		if words := strings.Split(config.Subjects[0], "."); len(words) == 3 {
			return words[1], nil
		}
	}
	return "", fmt.Errorf("the subjects of %s are not those that Tappet gave it", config.Name)
}

// info asks afresh. Stream.Info would write to a handle that goroutines share.
func (s *Store) info(ctx context.Context, name string) (*jetstream.StreamInfo, error) {
	stream, err := s.js.Stream(ctx, name)
	if err != nil {
		return nil, fmt.Errorf("asking for %s: %w", name, err)
	}
	return stream.CachedInfo(), nil
}

// Replicated tells whether the journal outlives the loss of one server.
func (s *Store) Replicated() bool { return s.replicas > 1 }
