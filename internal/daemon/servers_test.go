package daemon

import (
	"fmt"
	"net/netip"
	"net/url"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/tappet-rail/tappet/examples"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

func TestUnfitServerIsNamedWithTheSettingToChange(t *testing.T) {
	t.Run("JetStream off", func(t *testing.T) {
		options := &server.Options{}
		l := newLabOn(t, options)
		l.server.Stop()
		options.JetStream = false
		l.server.Start()
		WantIn(t, fmt.Sprint(launch(t, l.config).Wait(Context(t))), "JetStream is off", "-js")
	})
	t.Run("tiny payload", func(t *testing.T) {
		l := newLabOn(t, &server.Options{MaxPayload: 4096})
		WantIn(t, fmt.Sprint(launch(t, l.config).Wait(Context(t))), "max_payload is 4096", "16384")
	})
	t.Run("replicas", func(t *testing.T) {
		l := newLab(t)
		l.config.Settings.Replicas = 3
		WantIn(t, fmt.Sprint(launch(t, l.config).Wait(Context(t))), "--replicas 3 needs a cluster")
	})
}

func TestSmallPayloadIsAdaptedTo(t *testing.T) {
	l := newLabOn(t, &server.Options{MaxPayload: wire.LeastPayload})
	Check(t, l.start().Close())
	for range 60 { // a backlog whose answers are many times the payload
		l.publish("check F-P2/2")
	}
	d := l.start()
	l.restrict()
	Check(t, d.Close())
	wantInForce(t, overview(t, l.start()), restricted)
	history := l.export()
	if history.Replay(t, examples.Station()); len(Lines(history.Outputs)) < 2*wire.LeastPayload || len(l.snapshots()) == 0 {
		t.Errorf("%d bytes of outputs, and snapshots %v", len(Lines(history.Outputs)), l.snapshots())
	}
}

func TestLeafNodeIsNoCluster(t *testing.T) {
	hub := netip.MustParseAddrPort(FreeAddress(t))
	StartServer(t, &server.Options{ServerName: "hub", JetStreamDomain: "hub", LeafNode: server.LeafNodeOpts{Host: hub.Addr().String(), Port: int(hub.Port())}})
	remote := &server.RemoteLeafOpts{URLs: []*url.URL{{Scheme: "nats-leaf", Host: hub.String()}}}
	l := newLabOn(t, &server.Options{ServerName: "leaf", JetStreamDomain: "leaf", LeafNode: server.LeafNodeOpts{Remotes: []*server.RemoteLeafOpts{remote}}})
	if l.conn.ConnectedClusterName() == "" {
		t.Fatal("the leaf node does not look like a cluster, so this proves nothing")
	}
	d := l.start()
	l.ClearSignal()
	l.server.Stop()
	awaitUnready(t, d, "broker")
	l.server.Start()
	Check(t, d.WaitReady(Context(t)))
	l.wantSafe("input-fault the connection to the broker was lost")
}

func TestClockThatDiffersFromTheBrokers(t *testing.T) {
	for _, skew := range []time.Duration{time.Hour, -time.Hour} {
		t.Run(skew.String(), func(t *testing.T) {
			l := newLab(t)
			d := l.start()
			l.ClearSignal()
			Check(t, d.Close())
			since, right := time.Now(), l.config
			l.config.clockAhead = skew
			d = launch(t, l.config)
			l.wantSafe("input-fault the clocks of Tappet and the broker differ")
			l.wantNoConsentSince(since)
			Check(t, d.Close())
			l.acknowledge(launch(t, right))
		})
	}
}

func TestJournalFromTheFuture(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	Check(t, d.Close())
	stored := Store(t, l.conn, aldwick)
	snapshot := must(stored.Load(Context(t), l.snapshots()[0].Sequence))
	snapshot.TimeUnixNano += int64(time.Hour)
	Check(t, stored.Save(Context(t), snapshot))
	since := time.Now()
	d = launch(t, l.config)
	l.wantSafe("input-fault the clock is behind the journal")
	l.wantNoConsentSince(since)
	l.Say("acknowledge tappet", "accepted")
	awaitUnready(t, d, "input-fault: the clock is behind the journal") // it comes back while its cause lasts
}
