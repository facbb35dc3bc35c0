package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/messages"
)

// Tail is the end of the output stream. A write names the Tail that it follows, and
// the server refuses it if anything came between. That is the fence: of two
// processes that both think they serve a station, only one can write.
type Tail struct {
	// Claim and Batch are the last of their kind, or nil.
	Claim *storepb.Claim
	Batch *messages.Batch
	// BatchPosition is the batch's sequence in the stream.
	BatchPosition uint64

	position uint64
}

func (s *Store) claimSubject() string { return privatePrefix + s.key + ".claim" }
func (s *Store) batchSubject() string { return privatePrefix + s.key + ".batch" }

// Tail reads the end of the output stream.
func (s *Store) Tail(ctx context.Context) (Tail, error) {
	// The position comes first: if the rest is newer, a write after it fails, as it should.
	info, err := s.info(ctx, OutputsName(s.station))
	if err != nil {
		return Tail{}, err
	}
	tail := Tail{position: info.State.LastSeq}
	claim := &storepb.Claim{}
	position, err := s.last(ctx, s.claimSubject(), claim)
	if err != nil {
		return Tail{}, err
	}
	if position > 0 {
		tail.Claim = claim
	}
	if claim.GetFormat() > format {
		return Tail{}, fmt.Errorf("%w: %s has format %d, and this release reads up to %d", ErrNewer, info.Config.Name, claim.GetFormat(), format)
	}
	batch := &messages.Batch{}
	if tail.BatchPosition, err = s.last(ctx, s.batchSubject(), batch); tail.BatchPosition > 0 {
		tail.Batch = batch
	}
	return tail, err
}

// ErrNewer means that a later release has written to the store.
var ErrNewer = errors.New("written by a later release")

func (s *Store) last(ctx context.Context, subject string, into proto.Message) (position uint64, err error) {
	msg, err := s.outputs.GetLastMsgForSubject(ctx, subject)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return 0, nil
	}
	if err == nil {
		err = proto.Unmarshal(msg.Data, into)
	}
	if err != nil {
		return 0, fmt.Errorf("reading the end of %s: %w", OutputsName(s.station), err)
	}
	return msg.Sequence, nil
}

// Claim makes a process the station's writer. It numbers the claim with a new epoch.
func (s *Store) Claim(ctx context.Context, tail Tail, claim *storepb.Claim) (Tail, error) {
	claim.Format, claim.Epoch = format, tail.Claim.GetEpoch()+1
	tail.Claim = claim
	return s.write(ctx, tail, s.claimSubject(), claim)
}

// Orphaned tells an output stream that has been written to, but has no claim left.
func (t Tail) Orphaned() bool { return t.Claim == nil && t.position > 0 }

// Record numbers a batch and appends it. After an error it may or may not be
// there: the caller must read the Tail and Claim again, which settles the matter.
func (s *Store) Record(ctx context.Context, tail Tail, batch *messages.Batch) (Tail, error) {
	batch.Number, batch.Epoch = tail.Batch.GetNumber()+1, tail.Claim.GetEpoch()
	tail, err := s.write(ctx, tail, s.batchSubject(), batch)
	tail.Batch, tail.BatchPosition = batch, tail.position
	return tail, err
}

func (s *Store) write(ctx context.Context, tail Tail, subject string, message proto.Message) (Tail, error) {
	data, err := proto.Marshal(message)
	if err != nil {
		return Tail{}, err
	}
	ack, err := s.js.Publish(ctx, subject, data, jetstream.WithExpectLastSequence(tail.position))
	if err != nil {
		return Tail{}, fmt.Errorf("writing to %s: %w", OutputsName(s.station), err)
	}
	tail.position = ack.Sequence
	return tail, nil
}
