package store

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

const largestSnapshot, largestChunk = 1 << 30, 128 << 10

// Neither constructor can fail with these options. All stations share the two.
var (
	compressor = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest))
		return encoder
	})
	decompressor = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(largestSnapshot))
		return decoder
	})
)

// Kept names a stored snapshot.
type Kept struct {
	Sequence uint64
	Saved    time.Time
	name     string
}

func (s *Store) snapshotName(sequence uint64) string { return fmt.Sprintf("%s/%d", s.key, sequence) }

// namesOf finds a snapshot whatever key it was saved under: an output stream that was lost took its key with it.
func (s *Store) namesOf(ctx context.Context, sequence uint64) (names []string, err error) {
	kept, err := s.Snapshots(ctx)
	for _, candidate := range kept {
		if candidate.Sequence == sequence {
			names = append(names, candidate.name)
		}
	}
	return names, err
}

// Save stores a snapshot whose Channel is not compressed yet. The object store adds a SHA-256 digest.
func (s *Store) Save(ctx context.Context, snapshot *storepb.Snapshot) error {
	return s.put(ctx, s.snapshots, s.snapshotName(snapshot.GetSequence()), snapshot)
}

func (s *Store) put(ctx context.Context, bucket jetstream.ObjectStore, name string, snapshot *storepb.Snapshot) error {
	stored := proto.CloneOf(snapshot)
	stored.Format, stored.Channel = format, compressor().EncodeAll(snapshot.GetChannel(), nil)
	data, err := proto.Marshal(stored)
	if err == nil {
		chunks := &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(largestChunk, wire.Room(s.js.Conn())))}
		_, err = bucket.Put(ctx, jetstream.ObjectMeta{Name: name, Opts: chunks}, bytes.NewReader(data))
	}
	return err
}

// Load returns what Save was given, or an error if it is damaged in any way.
func (s *Store) Load(ctx context.Context, sequence uint64) (*storepb.Snapshot, error) {
	snapshot, err := s.get(ctx, s.snapshots, "OBJ_"+SnapshotsName(s.station), s.snapshotName(sequence))
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		if names, _ := s.namesOf(ctx, sequence); len(names) > 0 {
			snapshot, err = s.get(ctx, s.snapshots, "OBJ_"+SnapshotsName(s.station), names[0])
		}
	}
	if err == nil && snapshot.GetSequence() != sequence {
		return nil, fmt.Errorf("it is of input %d", snapshot.GetSequence())
	}
	return snapshot, err
}

// get counts the chunks first, since the client would wait for a lost one until its time is up.
func (s *Store) get(ctx context.Context, bucket jetstream.ObjectStore, streamName, name string) (*storepb.Snapshot, error) {
	object, err := bucket.GetInfo(ctx, name)
	if err != nil {
		return nil, err
	}
	stream, err := s.js.Stream(ctx, streamName)
	if err != nil {
		return nil, err
	}
	chunks := "$O." + object.Bucket + ".C." + object.NUID
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(chunks))
	if err != nil {
		return nil, err
	}
	if found := info.State.Subjects[chunks]; found != uint64(object.Chunks) {
		return nil, fmt.Errorf("%d of its %d parts are left", found, object.Chunks)
	}
	data, err := bucket.GetBytes(ctx, name)
	if err != nil {
		return nil, err
	}
	return decodeSnapshot(data)
}

func decodeSnapshot(data []byte) (*storepb.Snapshot, error) {
	snapshot := &storepb.Snapshot{}
	err := proto.Unmarshal(data, snapshot)
	if err != nil {
		return nil, err
	}
	if snapshot.GetFormat() != format {
		return nil, fmt.Errorf("it has format %d, and this release reads %d", snapshot.GetFormat(), format)
	}
	if snapshot.Channel, err = decompressor().DecodeAll(snapshot.GetChannel(), nil); err != nil {
		return nil, err
	}
	return snapshot, nil
}

// Snapshots lists what is kept, oldest first.
func (s *Store) Snapshots(ctx context.Context) ([]Kept, error) {
	objects, err := s.snapshots.List(ctx)
	if err != nil && !errors.Is(err, jetstream.ErrNoObjectsFound) {
		return nil, fmt.Errorf("listing %s: %w", SnapshotsName(s.station), err)
	}
	var kept []Kept
	for _, object := range objects {
		_, digits, ours := strings.Cut(object.Name, "/")
		if sequence, err := strconv.ParseUint(digits, 10, 64); ours && err == nil {
			kept = append(kept, Kept{Sequence: sequence, Saved: object.ModTime, name: object.Name})
		}
	}
	slices.SortFunc(kept, func(a, b Kept) int { return cmp.Compare(a.Sequence, b.Sequence) })
	return kept, nil
}
