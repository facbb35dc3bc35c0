package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

const (
	// readAhead is how many entries a reader may hold unprocessed.
	readAhead = 2048
	// readerLinger is how long the server keeps a reader that has gone.
	readerLinger = 30 * time.Second
)

// Entry is one message of the journal. It has an Input or a Refusal.
type Entry struct {
	Sequence uint64
	Time     int64
	Input    *messages.Input
	Refusal  *wire.Refusal
	// Inbox is where the sender waits for a response, if it does.
	Inbox    string
	Encoding wire.Encoding
}

// AdmissionOf is what counts as an input in an era.
func AdmissionOf(era *storepb.Era) wire.Admission {
	return wire.Admission{BinaryOnly: !era.GetAdmitsJson(), NoAllClear: era.GetRefusesAllClear()}
}

func entryOf(msg jetstream.Msg, meta *jetstream.MsgMetadata, admission wire.Admission) Entry {
	entry := Entry{Sequence: meta.Sequence.Stream, Time: meta.Timestamp.UnixNano()}
	if inbox := msg.Headers().Get(wire.ReplyHeader); wire.IsInbox(inbox) {
		entry.Inbox, entry.Encoding = inbox, wire.EncodingOf(msg.Data())
		if msg.Headers().Get(wire.JSONReplyHeader) != "" {
			entry.Encoding = wire.JSON
		}
	}
	if entry.Input, entry.Refusal = admission.Admit(msg.Subject(), msg.Data()); entry.Input != nil {
		entry.Input.Sequence, entry.Input.TimeUnixNano = entry.Sequence, entry.Time
	}
	return entry
}

// HoleBefore stands for the entries missing between last and e. It is made from
// the journal alone, so the daemon and an exported log have the same fault at the same place.
func (e Entry) HoleBefore(last uint64) (Entry, bool) {
	if e.Sequence <= last+1 {
		return Entry{}, false
	}
	hole := Entry{Sequence: e.Sequence - 1, Time: e.Time}
	fault := &messages.Fault{Cause: fmt.Sprintf("journal entries %d to %d are missing", last+1, hole.Sequence)}
	hole.Input = &messages.Input{Sequence: hole.Sequence, TimeUnixNano: hole.Time, Body: &messages.Input_Fault{Fault: fault}}
	return hole, true
}

// Follow hands over the entries after a sequence, in order, until stop is called. The list is reused.
// It passes over entries that the journal has lost. After any other mishap it
// stalls, and the caller, who has to look out for that anyway, follows anew.
func (s *Store) Follow(ctx context.Context, era *storepb.Era, after uint64, handle func([]Entry)) (stop func(), err error) {
	var delivered uint64
	batches, admission := &batcher{handle: handle}, AdmissionOf(era)
	return Consume(ctx, s.journal, after, func(msg jetstream.Msg) {
		if meta, err := msg.Metadata(); err == nil && meta.Sequence.Consumer == delivered+1 {
			delivered++
			batches.add(entryOf(msg, meta, admission), meta.NumPending > 0)
		}
	})
}

// Consume reads a stream with the settings of Follow.
func Consume(ctx context.Context, stream jetstream.Stream, after uint64, handle jetstream.MessageHandler) (stop func(), err error) {
	consumer, err := readerAfter(ctx, stream, after)
	if err != nil {
		return nil, err
	}
	consuming, err := consumer.Consume(handle, jetstream.PullMaxMessages(readAhead))
	if err != nil {
		return nil, err
	}
	return consuming.Stop, nil
}

// readerAfter keeps no position on the server: a snapshot is the only position that counts.
func readerAfter(ctx context.Context, stream jetstream.Stream, after uint64) (jetstream.Consumer, error) {
	return stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       after + 1,
		AckPolicy:         jetstream.AckNonePolicy,
		Replicas:          1,
		MemoryStorage:     true,
		InactiveThreshold: readerLinger,
	})
}

// Append journals an input on the subject of its role.
func (s *Store) Append(ctx context.Context, in *messages.Input) (uint64, error) {
	data, err := proto.Marshal(in)
	if err != nil {
		return 0, err
	}
	ack, err := s.Forward(ctx, &nats.Msg{Subject: s.station.Input(wire.RoleOf(in)), Data: data})
	if err != nil {
		return 0, err
	}
	return ack.Sequence, nil
}

// Forward journals a message as it is.
func (s *Store) Forward(ctx context.Context, msg *nats.Msg) (*jetstream.PubAck, error) {
	ack, err := s.js.PublishMsg(ctx, msg)
	if err != nil {
		return nil, fmt.Errorf("writing to the journal: %w", err)
	}
	return ack, nil
}

// Extent is how far a journal reaches.
type Extent struct {
	First, Last uint64
	// Began is the time of the first entry, or zero.
	Began time.Time
	// Damaged means that the server has dropped what it could not read since it started.
	Damaged bool
	// Full means that it is at a limit that an administrator set.
	Full bool
	// Clock is the server's time, or zero from a server too old to tell.
	Clock time.Time
}

// Extent asks the journal's leader.
func (s *Store) Extent(ctx context.Context) (Extent, error) {
	info, err := s.info(ctx, JournalName(s.station))
	if err != nil {
		return Extent{}, err
	}
	state, limits := info.State, info.Config
	full := limits.MaxMsgs > 0 && int64(state.Msgs) >= limits.MaxMsgs ||
		limits.MaxBytes > 0 && int64(state.Bytes)+int64(limits.MaxMsgSize) > limits.MaxBytes
	extent := Extent{First: state.FirstSeq, Last: state.LastSeq, Damaged: state.Lost != nil, Full: full && limits.Discard == jetstream.DiscardNew, Clock: info.TimeStamp}
	if state.Msgs > 0 {
		extent.Began = state.FirstTime
	}
	return extent, nil
}

// Reaches tells whether the journal still goes as far as it did when it had an entry of a
// time. One that has lost its end is shorter, or has given the sequence to a later input.
func (s *Store) Reaches(ctx context.Context, sequence uint64, unixNano int64) (bool, error) {
	if sequence == 0 {
		return true, nil
	}
	msg, err := s.journal.GetMsg(ctx, sequence)
	if err == nil {
		return msg.Time.UnixNano() <= unixNano, nil
	}
	if !errors.Is(err, jetstream.ErrMsgNotFound) {
		return false, fmt.Errorf("reading the journal: %w", err)
	}
	extent, err := s.Extent(ctx) // it may have been trimmed away
	return sequence <= extent.Last, err
}

// LastBy is the sequence that the journal, as it is now, had reached at a time.
func (s *Store) LastBy(ctx context.Context, unixNano int64) (uint64, error) {
	extent, err := s.Extent(ctx)
	if err != nil {
		return 0, err
	}
	later := time.Unix(0, unixNano+1)
	consumer, err := s.journal.CreateConsumer(ctx, jetstream.ConsumerConfig{
		DeliverPolicy: jetstream.DeliverByStartTimePolicy, OptStartTime: &later,
		AckPolicy: jetstream.AckNonePolicy, Replicas: 1, MemoryStorage: true, InactiveThreshold: readerLinger,
	})
	if err != nil {
		return 0, fmt.Errorf("reading the journal: %w", err)
	}
	if info := consumer.CachedInfo(); info.NumPending > 0 {
		return min(extent.Last, info.Delivered.Stream), nil
	}
	return extent.Last, nil
}

// Lacks tells whether the journal is known not to have an entry.
func (s *Store) Lacks(ctx context.Context, sequence uint64) bool {
	_, err := s.journal.GetMsg(ctx, sequence)
	return errors.Is(err, jetstream.ErrMsgNotFound)
}
