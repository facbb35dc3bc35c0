package runner

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// gateway puts plain requests into the journal, in order, with their reply subject in a header.
type gateway struct {
	*session
	// unanswered are the sequences of requests that are journalled but not processed.
	unanswered []uint64
}

func (s *session) openGateway() (*nats.Subscription, error) {
	g := &gateway{session: s}
	return s.process.JetStream.Conn().Subscribe(s.name.Request(wire.AnyRole), g.handle)
}

func (g *gateway) handle(request *nats.Msg) {
	defer g.recoverPanic()
	// A process that wakes from a pause finds requests that its successor has had too.
	if !g.await(g.ctx, func() bool { return !request.Sub.IsValid() || time.Now().Before(g.leasedUntil) }) || !request.Sub.IsValid() {
		return
	}
	if !wire.IsInbox(request.Reply) {
		request.Reply = ""
	}
	response := &messages.Response{}
	refusal := g.check(request)
	if refusal == nil {
		response.Sequence, refusal = g.forward(request)
	}
	if refusal == nil && response.GetSequence() == 0 {
		return
	}
	if refusal != nil {
		g.metrics.Refused(refusal.Reason)
		response.Error = refusal.String()
	} else {
		response.Error = "duplicate: the journal has a message with this Nats-Msg-Id already"
	}
	if request.Reply != "" {
		g.publish(request.Reply, response)
	}
}

func (g *gateway) check(request *nats.Msg) *wire.Refusal {
	if _, refusal := wire.Admit(request.Subject, request.Data); refusal != nil {
		return refusal
	}
	// A consumer can be aimed at this subject, but its messages keep their own.
	if !strings.HasPrefix(request.Subject, g.name.Request("")) {
		return wire.Refuse(wire.WrongRole, "not a request")
	}
	queued, _, _ := request.Sub.Pending() // which counts this one
	g.mu.Lock()
	defer g.mu.Unlock()
	g.unanswered = slices.DeleteFunc(g.unanswered, func(sequence uint64) bool { return sequence <= g.at.sequence })
	switch {
	case g.obstacle != nil:
		return wire.Refuse(wire.Unavailable, "%v", g.obstacle)
	case queued+len(g.unanswered) > g.process.MaxPending:
		return wire.Refuse(wire.Overloaded, "more than %d requests are pending", g.process.MaxPending)
	}
	return nil
}

// forward returns a sequence only for a request that the journal had before.
func (g *gateway) forward(request *nats.Msg) (original uint64, refusal *wire.Refusal) {
	role := wire.Role(strings.TrimPrefix(request.Subject, g.name.Request("")))
	msg := &nats.Msg{Subject: g.name.Input(role), Data: request.Data, Header: nats.Header{}}
	if request.Reply != "" {
		msg.Header.Set(wire.ReplyHeader, request.Reply)
	}
	if id := request.Header.Get(jetstream.MsgIDHeader); id != "" {
		msg.Header.Set(jetstream.MsgIDHeader, id)
	}
	ack, err := withinCallTime(g.ctx, func(ctx context.Context) (*jetstream.PubAck, error) { return g.store.Forward(ctx, msg) })
	switch {
	case err != nil:
		return 0, wire.Refuse(wire.Unavailable, "%v; after a timeout it may yet be processed", err)
	case ack.Duplicate:
		return ack.Sequence, nil
	}
	g.unanswered = append(g.unanswered, ack.Sequence)
	return 0, nil
}
