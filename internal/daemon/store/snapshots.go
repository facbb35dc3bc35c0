package store

import (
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
)

const largestSnapshot = 1 << 30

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
}

func (s *Store) snapshotName(sequence uint64) string { return fmt.Sprintf("%s/%d", s.key, sequence) }

// Save stores a snapshot whose Channel is not compressed yet. The object store adds a SHA-256 digest.
func (s *Store) Save(ctx context.Context, snapshot *storepb.Snapshot) error {
	stored := proto.CloneOf(snapshot)
	stored.Format, stored.Channel = format, compressor().EncodeAll(snapshot.GetChannel(), nil)
	data, err := proto.Marshal(stored)
	if err == nil {
		_, err = s.snapshots.PutBytes(ctx, s.snapshotName(snapshot.GetSequence()), data)
	}
	return err
}

// Load returns what Save was given, or an error if it is damaged in any way.
func (s *Store) Load(ctx context.Context, sequence uint64) (*storepb.Snapshot, error) {
	data, err := s.snapshots.GetBytes(ctx, s.snapshotName(sequence))
	if err != nil {
		return nil, err
	}
	snapshot, err := decodeSnapshot(data)
	if err == nil && snapshot.GetSequence() != sequence {
		return nil, fmt.Errorf("it is of input %d", snapshot.GetSequence())
	}
	return snapshot, err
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
		digits, ours := strings.CutPrefix(object.Name, s.key+"/")
		if sequence, err := strconv.ParseUint(digits, 10, 64); ours && err == nil {
			kept = append(kept, Kept{Sequence: sequence, Saved: object.ModTime})
		}
	}
	slices.SortFunc(kept, func(a, b Kept) int { return cmp.Compare(a.Sequence, b.Sequence) })
	return kept, nil
}
