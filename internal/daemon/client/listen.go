package client

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go"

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
