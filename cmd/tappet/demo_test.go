package main

import (
	"context"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/messages"
)

func TestDemoAvoidsATakenPort(t *testing.T) {
	taken, err := net.Listen("tcp", anyPort)
	daemontest.Check(t, err)
	var d demo
	if got := d.address("", taken.Addr().String()); got != anyPort {
		t.Errorf("got %s, which is taken", got)
	}
	daemontest.Check(t, taken.Close())
}

// A live run goes through a real server, obeys a visitor, leaves nothing set, and replays.
func TestLiveTraffic(t *testing.T) {
	ctx := daemontest.Context(t)
	d := demo{once: true, out: io.Discard}
	daemontest.Check(t, d.start(ctx, t.TempDir()))
	defer func() { daemontest.Check(t, d.daemon.Close()) }()
	daemontest.Check(t, d.daemon.WaitReady(ctx))
	station, err := client.New(d.daemon.Conn(), d.plant.Name)
	daemontest.Check(t, err)
	defer station.Close()

	running, stop := context.WithCancel(ctx)
	defer stop()
	passed := 0
	config := sim.Config{Seed: 1, Duration: time.Hour, Times: simTimes(d.times), Narrate: func(event sim.Event) {
		if !strings.Contains(event.Text, " passes ") {
			return
		}
		if passed++; passed == 1 {
			_, err := station.Publish(ctx, daemontest.Input(t, "id visitor unlock A"))
			daemontest.Check(t, err)
		} else if passed == 3 {
			stop()
		}
	}}
	report, err := sim.RunLive(running, d.plant, config, 40, station)
	if err != nil || report.Routes < 3 {
		t.Fatalf("%+v, %v", report, err)
	}

	history := daemontest.Export(t, d.daemon.Conn(), d.plant.Name)
	if !slices.ContainsFunc(history.Inputs, func(in *messages.Input) bool { return in.GetPrimaryVerdict().GetCommandId() == "visitor" }) {
		t.Error("the primary gave the visitor no verdict")
	}
	channel := history.Replay(t, d.plant)
	last := history.Inputs[len(history.Inputs)-1]
	later, _ := journal.ParseInput("tick")
	later.TimeUnixNano = last.GetTimeUnixNano() + int64(time.Hour)
	if channel.Step(later); len(channel.View().Routes) > 0 {
		t.Errorf("still set: %s", channel.View().Routes[0].Route.Name)
	}
}
