package main

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"sync/atomic"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// A rig is a server and a sender, to which one side adds its consumer.
type rig struct {
	station *facts.Station
	name    wire.Station
	dir     string
	server  *broker.Broker
	conn    *nats.Conn
	client  *client.Client

	seen         atomic.Int64
	check        func(*traffic) error
	stopConsumer func() error
}

func newRig(parent string, station *facts.Station, sync bool) (_ *rig, err error) {
	r := &rig{station: station, name: wire.StationNamed(station.Name), stopConsumer: func() error { return nil }}
	if r.dir, err = os.MkdirTemp(parent, "nats"); err != nil {
		return nil, err
	}
	if r.server, err = broker.Open(broker.Config{Listen: "127.0.0.1:0", DataDir: r.dir, NoSync: !sync}, slog.New(slog.DiscardHandler)); err != nil {
		return nil, err
	}
	if r.conn, err = nats.Connect(r.server.URL); err == nil {
		r.client, err = client.New(r.conn, station.Name)
	}
	if err != nil {
		return nil, errors.Join(err, r.close())
	}
	return r, nil
}

func (r *rig) close() error {
	err := r.stopConsumer()
	r.conn.Close()
	r.server.Close()
	return errors.Join(err, os.RemoveAll(r.dir))
}

// startTappet runs the daemon with its defaults, so with snapshots, pulses, leases and metrics.
func startTappet(ctx context.Context, r *rig) error {
	d, err := daemon.Start(ctx, daemon.Config{Stations: []*facts.Station{r.station}, Broker: broker.Config{URL: r.server.URL}})
	if err != nil {
		return err
	}
	station := d.Stations()[0]
	station.Observe(func(in *messages.Input, _ []*messages.Output) {
		if in.GetTick() == nil {
			r.seen.Add(1)
		}
	})
	r.stopConsumer = d.Close
	r.check = func(sent *traffic) error {
		var view rules.View
		if err := errors.Join(d.WaitReady(ctx), station.Inspect(func(channel *rules.Channel) { view = channel.View() })); err != nil {
			return err
		}
		return sent.check(view)
	}
	return d.WaitReady(ctx)
}

// startIdleConsumer reads a stream like the journal as the daemon does, decodes
// nothing, records nothing, and gives an empty answer to whoever waits for one.
func startIdleConsumer(ctx context.Context, r *rig) error {
	conn, err := nats.Connect(r.server.URL)
	if err != nil {
		return err
	}
	r.stopConsumer = func() error { conn.Close(); return nil }
	r.check = func(*traffic) error { return nil }
	js, err := jetstream.New(conn)
	if err != nil {
		return err
	}
	stream, err := js.CreateStream(ctx, store.JournalConfig(r.name, 1))
	if err != nil {
		return err
	}
	_, err = store.Consume(ctx, stream, 0, func(msg jetstream.Msg) {
		sequence := uint64(r.seen.Add(1))
		if inbox := msg.Headers().Get(wire.ReplyHeader); inbox != "" {
			_ = wire.Publish(conn, inbox, &messages.Response{Sequence: sequence}) // the sender reports an answer that does not come
		}
	})
	return err
}
