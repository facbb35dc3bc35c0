package main

import (
	"cmp"
	"context"
	"os"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/sim"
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
	station, err := client.New(conn, plant.Name)
	if err != nil {
		return sim.Report{}, err
	}
	defer station.Close()
	return sim.RunLive(ctx, plant, o.config, o.speed, station)
}
