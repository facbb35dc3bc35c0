package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/console"
	"github.com/tappet-rail/tappet/internal/daemon"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/rules"
)

func init() { register(topLevel, newDemoCommand) }

const (
	demoHTTPAddress = "127.0.0.1:8420"
	anyPort         = "127.0.0.1:0"
)

type demo struct {
	once, still  bool
	listen, http string

	out     io.Writer
	daemon  *daemon.Daemon
	plant   *facts.Station
	times   rules.Times
	station *client.Client
}

func newDemoCommand() *cobra.Command {
	var d demo
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run everything on the example station",
		Long: `Start the daemon on the example station, play a short story, and then run
simulated trains while a fault is slipped in for Tappet to catch.
If a default port is taken, it uses another. It keeps nothing when it ends.`,
		Example: `  tappet demo
  tappet demo --once
  tappet demo --no-trains`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := untilInterrupted(cmd.Context())
			defer stop()
			d.out = cmd.OutOrStdout()
			if err := d.run(ctx); ctx.Err() == nil {
				return err
			}
			return nil // being interrupted is how the demo ends
		},
	}
	cmd.Flags().BoolVar(&d.once, "once", false, "exit when the first fault has been caught, after a few seconds")
	cmd.Flags().BoolVar(&d.still, "no-trains", false, "leave the station empty after the story, to try things by hand")
	cmd.Flags().StringVar(&d.listen, "listen", "", "`address` of the NATS server (default "+broker.DefaultAddress+")")
	cmd.Flags().StringVar(&d.http, "http", "", "`address` of the console and the metrics (default "+demoHTTPAddress+")")
	return cmd
}

func (d *demo) run(ctx context.Context) (err error) {
	dir, err := os.MkdirTemp("", "tappet-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := d.start(ctx, dir); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.daemon.Close()) }()
	if err := d.daemon.WaitReady(ctx); err != nil {
		return err
	}
	if d.station, err = client.New(d.daemon.Conn(), d.plant.Name); err != nil {
		return err
	}
	defer d.station.Close()
	if err := d.tellStory(ctx); err != nil {
		return err
	}
	if !d.still {
		return d.runTraffic(ctx)
	}
	if d.suggest(); !d.once {
		<-ctx.Done()
	}
	return nil
}

func (d *demo) start(ctx context.Context, dir string) (err error) {
	d.plant, d.times = examples.Station(), rules.DefaultTimes()
	if !d.still { // the trains run faster than life
		d.times.Overlap, d.times.Approach = 10*time.Second, 20*time.Second
	}
	config := daemon.Config{
		Stations: []*facts.Station{d.plant},
		Rules:    rules.Config{Times: d.times},
		Broker:   broker.Config{Listen: d.address(d.listen, broker.DefaultAddress), DataDir: dir, NoSync: true},
		HTTP:     d.address(d.http, demoHTTPAddress),
	}
	mountConsole(&config, console.Options{Commands: true})
	d.daemon, err = daemon.Start(ctx, config)
	return err
}

// address is the one that was asked for, or the usual one if that is free. A single run leaves the usual ones to others.
func (d *demo) address(asked, usual string) string {
	if asked != "" {
		return asked
	}
	if d.once {
		return anyPort
	}
	listener, err := net.Listen("tcp", usual)
	if err != nil {
		return anyPort
	}
	if listener.Close() != nil {
		return anyPort
	}
	return usual
}

func (d *demo) suggest() {
	if d.once {
		fmt.Fprint(d.out, `
What to try next:
  tappet demo                          keeps running, with the console in your browser
  tappet sim station --faults          an hour of traffic, with every kind of fault
  docs/start/tutorial.md               a train through the station, by hand
`)
		return
	}
	server := ""
	if d.daemon.URL() != "nats://"+broker.DefaultAddress {
		server = " --nats " + d.daemon.URL()
	}
	fmt.Fprintf(d.out, `
Tappet is running. Ctrl-C stops it. What to try next:
  open the console at %[1]s/  (metrics at %[1]s/metrics)
  tappet send%[2]s asd W1
  tappet send%[2]s route S1-N3
  tappet log export%[2]s demo.log
  tappet replay --station examples/aldwick.yaml --verify demo.log
From a checkout, "go run ./cmd/tappet" stands for "tappet".

`, d.daemon.HTTPURL(), server)
}
