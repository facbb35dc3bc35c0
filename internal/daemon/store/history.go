package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/messages"
)

// readPatience is how long a scan waits for a message that should be there.
const readPatience = 30 * time.Second

// scan reads a stream to its end, in constant memory. The leader says where that
// is: the reader may sit on a node that is behind, and has nothing more for now.
type scan struct {
	messages jetstream.MessagesContext
	done     bool
	read     uint64
	// end is the last message, or 0 if that one was deleted.
	end uint64
}

func (s *Store) newScan(ctx context.Context, stream jetstream.Stream, after uint64) (*scan, error) {
	info, err := s.info(ctx, stream.CachedInfo().Config.Name)
	if err != nil {
		return nil, err
	}
	end := info.State.LastSeq
	if end <= after {
		end = 0
	} else if _, err := stream.GetMsg(ctx, end); errors.Is(err, jetstream.ErrMsgNotFound) {
		end = 0
	} else if err != nil {
		return nil, err
	}
	consumer, err := readerAfter(ctx, stream, after)
	if err != nil {
		return nil, err
	}
	done := end == 0 && consumer.CachedInfo().NumPending == 0
	pulled, err := consumer.Messages(jetstream.PullMaxBytes(8 << 20))
	return &scan{messages: pulled, done: done, end: end}, err
}

func (s *scan) next(ctx context.Context) (jetstream.Msg, *jetstream.MsgMetadata, error) {
	if s.done {
		return nil, nil, io.EOF
	}
	ctx, cancel := context.WithTimeout(ctx, readPatience)
	defer cancel()
	msg, err := s.messages.Next(jetstream.NextContext(ctx))
	if err != nil {
		return nil, nil, err
	}
	meta, err := msg.Metadata()
	if err != nil {
		return nil, nil, err
	}
	if s.read++; meta.Sequence.Consumer != s.read {
		return nil, nil, errors.New("a message was lost on its way from the server; try again")
	}
	s.done = meta.Sequence.Stream >= s.end && (s.end > 0 || meta.NumPending == 0)
	return msg, meta, nil
}

// Batches reads the output stream from its start.
type Batches struct {
	scan    *scan
	subject string
}

// Batches must be closed.
func (s *Store) Batches(ctx context.Context) (*Batches, error) {
	scan, err := s.newScan(ctx, s.outputs, 0)
	return &Batches{scan: scan, subject: s.batchSubject()}, err
}

// Next returns io.EOF after the last batch.
func (b *Batches) Next(ctx context.Context) (*messages.Batch, error) {
	for {
		msg, _, err := b.scan.next(ctx)
		if err != nil {
			return nil, err
		}
		if msg.Subject() == b.subject {
			batch := &messages.Batch{}
			return batch, proto.Unmarshal(msg.Data(), batch)
		}
	}
}

// Close ends the reading.
func (b *Batches) Close() { b.scan.messages.Stop() }

// Origin is the earliest state from which an era can be replayed. Its Channel is empty if the era began with none.
func (s *Store) Origin(ctx context.Context, era *storepb.Era) (*storepb.Snapshot, error) {
	extent, err := s.Extent(ctx)
	if err != nil {
		return nil, err
	}
	start := &storepb.Snapshot{Era: era, Sequence: era.GetAfter()}
	if era.GetNumber() == 0 && extent.First <= era.GetAfter()+1 {
		return start, nil
	}
	kept, err := s.Snapshots(ctx)
	for _, candidate := range kept {
		if candidate.Sequence+1 < extent.First || candidate.Sequence < era.GetAfter() {
			continue
		}
		if snapshot, err := s.Load(ctx, candidate.Sequence); err == nil && SameEra(snapshot.GetEra(), era) {
			return snapshot, nil
		}
	}
	return start, err // the replay will begin with a hole
}

// SameEra leaves aside the lists of earlier eras, which grow shorter as they are handed on.
func SameEra(a, b *storepb.Era) bool {
	return a.GetNumber() == b.GetNumber() && a.GetAfter() == b.GetAfter() && a.GetAfterUnixNano() == b.GetAfterUnixNano() &&
		bytes.Equal(a.GetProvenance(), b.GetProvenance())
}

// Inputs hands over what the channel was given after one sequence, up to and
// including another: holes as faults, and refused messages not at all.
func (s *Store) Inputs(ctx context.Context, era *storepb.Era, after, through uint64, handle func(*messages.Input) error) error {
	before, err := s.Extent(ctx)
	if err != nil {
		return err
	}
	scan, err := s.newScan(ctx, s.journal, after)
	if err != nil {
		return err
	}
	defer scan.messages.Stop()
	for after < through {
		msg, meta, err := scan.next(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("reading the journal after entry %d: %w", after, err)
		}
		entry := entryOf(msg, meta, AdmissionOf(era))
		if hole, found := entry.HoleBefore(after); found {
			if now, err := s.Extent(ctx); err != nil || now.First != before.First {
				return errors.Join(errors.New("the journal was trimmed while it was being read; try again"), err)
			}
			if hole.Sequence > through {
				return nil
			}
			if err := handle(hole.Input); err != nil {
				return err
			}
		}
		if entry.Input != nil && entry.Sequence <= through {
			if err := handle(entry.Input); err != nil {
				return err
			}
		}
		after = entry.Sequence
	}
	return nil
}
