package client

import (
	"context"
	"errors"
	"slices"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// Outputs hands over the station's outputs as they are recorded, in order and once
// each. It misses those that come while the connection is down.
func (c *Client) Outputs(handle func(*messages.Output)) (stop func(), err error) {
	var last *messages.Batch
	return listen(c.conn, c.station.Output(), func(msg *nats.Msg) {
		batch := &messages.Batch{}
		if !wire.Read(msg, batch) || batch.GetNumber() <= last.GetNumber() && batch.GetTimeUnixNano() <= last.GetTimeUnixNano() {
			return
		}
		last = batch
		for _, out := range batch.GetOutputs() {
			handle(out)
		}
	})
}

// Commands hands over each command as it is sent to the journal, whoever sends it,
// so that a primary can give its verdict. They have no sequence or time yet.
func (c *Client) Commands(handle func(*messages.Input)) (stop func(), err error) {
	const remembered = 64 // a sender tries again within seconds
	var seen []string
	return listen(c.conn, c.station.Input(wire.Operator), func(msg *nats.Msg) {
		in, refusal := wire.Admit(msg.Subject, msg.Data)
		id := msg.Header.Get(jetstream.MsgIDHeader)
		if refusal != nil || id != "" && slices.Contains(seen, id) {
			return
		}
		seen = append(seen[max(0, len(seen)-remembered):], id)
		handle(in)
	})
}

// AwaitPulse returns the first pulse which says that all inputs up to a sequence are processed and their outputs recorded.
func (c *Client) AwaitPulse(ctx context.Context, sequence uint64) (*messages.Pulse, error) {
	found := make(chan *messages.Pulse, 1)
	stop, err := listen(c.conn, c.station.Pulse(), func(msg *nats.Msg) {
		if pulse := (&messages.Pulse{}); wire.Read(msg, pulse) && pulse.GetSequence() >= sequence && len(found) == 0 {
			found <- pulse
		}
	})
	if err != nil {
		return nil, err
	}
	defer stop()
	select {
	case pulse := <-found:
		return pulse, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// listen returns once the server knows of the subscription.
func listen(conn *nats.Conn, subject string, handle nats.MsgHandler) (stop func(), err error) {
	subscription, err := conn.Subscribe(subject, handle)
	if err != nil {
		return nil, err
	}
	if err := conn.Flush(); err != nil {
		return nil, errors.Join(err, subscription.Unsubscribe())
	}
	return func() { _ = subscription.Unsubscribe() }, nil
}
