package main

import (
	"cmp"
	"context"
	"os"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

const findDaemonTimeout = 15 * time.Second

func (o *simStationFlags) live(ctx context.Context, plant *facts.Station, _ rules.Config) (sim.Report, error) {
	secrets := &o.daemon.credentials
	secrets.Password, secrets.Token = cmp.Or(secrets.Password, os.Getenv("TAPPET_PASSWORD")), cmp.Or(secrets.Token, os.Getenv("TAPPET_TOKEN"))
	conn, err := o.daemon.dial(wire.Operator)
	if err != nil {
		return sim.Report{}, err
	}
	defer conn.Close()
	findCtx, cancel := context.WithTimeout(ctx, findDaemonTimeout)
	defer cancel()
	if _, err := client.Find(findCtx, conn, plant.Name); err != nil {
		return sim.Report{}, err
	}
	station, err := newLiveStation(conn, plant.Name)
	if err != nil {
		return sim.Report{}, err
	}
	defer station.Close()
	return sim.RunLive(ctx, plant, o.config, o.speed, station)
}

// liveStation is a client that also hears commands, as a primary does.
type liveStation struct {
	*client.Client
	conn *nats.Conn
	name wire.Station
}

func newLiveStation(conn *nats.Conn, name string) (*liveStation, error) {
	c, err := client.New(conn, name)
	return &liveStation{c, conn, wire.StationNamed(name)}, err
}

func (s *liveStation) Commands(handle func(*messages.Input)) (stop func(), err error) {
	subscription, err := s.conn.Subscribe(s.name.Input(wire.Operator), func(msg *nats.Msg) {
		if in, refusal := wire.Admit(msg.Subject, msg.Data); refusal == nil {
			handle(in)
		}
	})
	return func() { _ = subscription.Unsubscribe() }, err // it fails only if the connection is gone
}
