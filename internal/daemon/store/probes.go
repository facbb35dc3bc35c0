package store

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

// A server at one of its limits refuses a message. But one whose disk fails it drops
// the message without a word, answers questions as before, and takes no more for
// that stream until it is restarted. Only the senders would notice; hence these probes.

const (
	probeStream = "TAPPET_PROBE"
	// allClearSize must fit before storage counts as mended. It is more than deleting the probe's own stream can free.
	allClearSize = 256 << 10
)

var errDropped = errors.New("the server dropped a message without an answer, as it does when its disk fails")

// DiskProbe finds out whether the server could store an input.
type DiskProbe struct {
	js      jetstream.JetStream
	subject string
	// alone is set if the stream has one copy, and so answers in the order of the messages.
	alone  bool
	failed bool
}

// NewDiskProbe does nothing yet.
func NewDiskProbe(js jetstream.JetStream) *DiskProbe { return &DiskProbe{js: js} }

// Check writes a message as large as any input. IsStorageError tells a server that
// cannot store it from one that is slow or out of reach.
func (p *DiskProbe) Check(ctx context.Context, replicas int) error {
	if p.subject == "" {
		if err := p.open(ctx, replicas); err != nil {
			return err
		}
	}
	err := p.write(ctx)
	p.failed = IsStorageError(err) || p.failed && err != nil
	if err != nil {
		p.subject = ""
	}
	if errors.Is(err, errDropped) {
		_ = p.js.DeleteStream(ctx, probeStream) // or it stays broken; the next check tries again
	}
	return err
}

func (p *DiskProbe) open(ctx context.Context, replicas int) error {
	stream, err := ensureStream(ctx, p.js, jetstream.StreamConfig{
		Name: probeStream, Subjects: []string{privatePrefix + rand.Text() + ".probe"}, Replicas: replicas,
		MaxMsgs: 1, MaxMsgSize: allClearSize + headerRoom, // by these the server makes its files small
	})
	if err != nil {
		return err
	}
	key, err := keyOf(stream)
	if err == nil {
		p.subject, p.alone = privatePrefix+key+".probe", stream.CachedInfo().Config.Replicas <= 1
	}
	return err
}

// write follows its message with one that is sure to be refused. If that refusal
// is the first answer, the message was dropped, however slow the server may be.
func (p *DiskProbe) write(ctx context.Context) error {
	conn := p.js.Conn()
	answers, err := conn.SubscribeSync(conn.NewInbox())
	if err != nil {
		return err
	}
	defer func() { _ = answers.Unsubscribe() }()
	size := wire.MaxInput + headerRoom
	if p.failed {
		size = min(allClearSize, wire.Room(conn))
	}
	err = conn.PublishRequest(p.subject, answers.Subject, make([]byte, size))
	if p.alone && err == nil {
		never := nats.Header{jetstream.ExpectedLastSeqHeader: {strconv.FormatInt(math.MaxInt64, 10)}}
		err = conn.PublishMsg(&nats.Msg{Subject: p.subject, Reply: answers.Subject, Header: never})
	}
	if err != nil {
		return err
	}
	first, err := answers.NextMsgWithContext(ctx)
	if err != nil {
		return err
	}
	var ack struct{ Error *jetstream.APIError }
	switch err := json.Unmarshal(first.Data, &ack); {
	case err != nil || ack.Error == nil:
		return err
	case lostRace(ack.Error):
		return errDropped
	}
	return ack.Error
}

// IsStorageError tells whether a write failed for want of room or of a working disk.
func IsStorageError(err error) bool {
	const accountFull, serverFull, storageFull, cannotMakeFiles, storeFailed = 10002, 10023, 10047, 10049, 10077
	var refused *jetstream.APIError
	return errors.Is(err, errDropped) || errors.As(err, &refused) &&
		slices.Contains([]jetstream.ErrorCode{accountFull, serverFull, storageFull, cannotMakeFiles, storeFailed}, refused.ErrorCode)
}

// overheard is how many inputs an Echo listens to between two looks, so that it costs little in a flood.
const overheard = 256

// Echo overhears what is sent to a journal, and compares that with how the journal grows.
type Echo struct {
	store     *Store
	listening *nats.Subscription
	heard     chan *nats.Msg
	end       uint64
	// missing is how many were heard that the journal has not shown yet.
	missing int64
}

// Echo starts to listen at the first look.
func (s *Store) Echo() *Echo { return &Echo{store: s} }

// Doubts tells whether inputs were sent before the last look that are still not in the
// journal, which has not grown since. They may have been duplicates, so only a write can tell.
func (e *Echo) Doubts(now Extent) (bool, error) {
	grown := int64(now.Last) - int64(e.end)
	doubtful := e.missing > 0 && grown == 0
	e.end = now.Last
	heard := len(e.heard)
	e.missing = max(0, e.missing+int64(heard)-grown)
	if heard >= overheard { // what came after those is unknown
		e.missing = max(1, e.missing)
	}
	if heard == 0 && e.listening.IsValid() {
		return doubtful, nil
	}
	e.Close()
	e.heard = make(chan *nats.Msg, overheard) // SubscribeSync would take half a megabyte
	var err error
	if e.listening, err = e.store.js.Conn().ChanSubscribe(e.store.station.Input(wire.AnyRole), e.heard); err != nil {
		return false, err
	}
	return doubtful, e.listening.AutoUnsubscribe(overheard)
}

// Reassure ends the doubt, once a write has succeeded.
func (e *Echo) Reassure() { e.missing = 0 }

// Close stops listening.
func (e *Echo) Close() {
	if e.listening.IsValid() {
		_ = e.listening.Unsubscribe() // fails only if the connection is closed
	}
}
