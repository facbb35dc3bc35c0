package daemon

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

const aldwick = "Aldwick"

func TestMain(m *testing.M) { Main(m) }

// lab is a NATS server that outlives the daemons which join it, and a client of it.
type lab struct {
	Desk
	t      *testing.T
	server *Server
	conn   *nats.Conn
	heard  *Listener
	config Config
}

func newLab(t *testing.T) *lab { return newLabOn(t, &server.Options{}) }

func newLabOn(t *testing.T, options *server.Options) *lab {
	t.Parallel()
	l := &lab{t: t, server: StartServer(t, options)}
	l.conn = Connect(t, l.server.ClientURL())
	l.Desk, l.heard = NewDesk(t, l.conn, aldwick), Listen(t, l.conn, aldwick)
	l.config = Config{
		Stations: []*facts.Station{examples.Station()}, Broker: broker.Config{URL: l.server.ClientURL()}, HTTP: "127.0.0.1:0",
		Rules:    rules.Config{Times: rules.Times{Point: Patience, Grace: Patience, Confirm: Patience}},
		Settings: runner.Settings{OutageTime: Patience},
	}
	return l
}

func launch(t *testing.T, config Config) *Daemon {
	t.Helper()
	if config.Log == nil {
		config.Log = slog.New(slog.NewTextHandler(t.Output(), nil))
	}
	d, err := Start(t.Context(), config)
	Check(t, err)
	t.Cleanup(func() { Check(t, d.Close()) })
	return d
}

func start(t *testing.T, config Config) *Daemon {
	t.Helper()
	d := launch(t, config)
	Check(t, d.WaitReady(Context(t)))
	return d
}

func (l *lab) start() *Daemon { return start(l.t, l.config) }

// crash cuts a daemon off, so that it cannot drain, take a snapshot or give up its lease.
func crash(d *Daemon) {
	d.Conn().Close()
	_ = d.Close()
}

func (l *lab) jetStream() jetstream.JetStream {
	js, err := jetstream.New(l.conn)
	Check(l.t, err)
	return js
}

func (l *lab) stream(name string) jetstream.Stream {
	stream, err := l.jetStream().Stream(Context(l.t), name)
	Check(l.t, err)
	return stream
}

func (l *lab) journal() jetstream.Stream { return l.stream(store.JournalName(aldwick)) }

func (l *lab) reconfigure(name string, change func(*jetstream.StreamConfig)) {
	config := l.stream(name).CachedInfo().Config
	change(&config)
	_, err := l.jetStream().UpdateStream(Context(l.t), config)
	Check(l.t, err)
}

func (l *lab) publish(line string) uint64 {
	sequence, err := l.Publish(Context(l.t), Input(l.t, line))
	Check(l.t, err)
	return sequence
}

func (l *lab) export() History { return Export(l.t, l.conn, aldwick) }

func (l *lab) recorded() string { return BatchLines(Batches(l.t, l.conn, aldwick)) }

func (l *lab) snapshots() []store.Kept {
	kept, err := Store(l.t, l.conn, aldwick).Snapshots(Context(l.t))
	Check(l.t, err)
	return kept
}

func awaitUnready(t *testing.T, d *Daemon, trouble string) {
	t.Helper()
	Eventually(t, "/readyz to fail with "+trouble, func() bool {
		status, body := Get(d.HTTPURL() + "/readyz")
		return status == http.StatusServiceUnavailable && strings.Contains(body, trouble)
	})
}

func stateOf(t *testing.T, d *Daemon) (snapshot []byte) {
	t.Helper()
	Eventually(t, "a current channel", func() bool {
		return d.Stations()[0].Inspect(func(channel *rules.Channel) { snapshot, _ = channel.Snapshot() }) == nil
	})
	if len(snapshot) == 0 {
		t.Fatal("no snapshot")
	}
	return snapshot
}

// sameState allows for the ticks of times that have run out since.
func sameState(t *testing.T, config Config, before, after []byte) bool {
	later := func(state []byte, unixNano int64) []byte {
		channel := must(rules.RestoreChannel(config.Stations[0], config.Rules, state))
		tick := Input(t, "tick")
		tick.TimeUnixNano = unixNano
		channel.Step(tick)
		return must(channel.Snapshot())
	}
	now := time.Now().UnixNano()
	return bytes.Equal(later(before, now), later(after, now))
}

// overview waits until the station has journalled all that it owes, and is up to date.
func overview(t *testing.T, d *Daemon) *messages.Overview {
	t.Helper()
	desk := NewDesk(t, d.Conn(), d.Stations()[0].Station().Name)
	defer desk.Close()
	Eventually(t, "the station to be served", func() bool {
		if d.failed.Err() != nil {
			t.Fatal(context.Cause(d.failed))
		}
		return d.Stations()[0].Status().Active && d.Stations()[0].Inspect(func(*rules.Channel) {}) == nil
	})
	o, err := desk.Overview(Context(t))
	Check(t, err)
	return o
}

// inForce is what must never be forgotten, on one line.
func inForce(o *messages.Overview) string {
	var routes []string
	for _, route := range o.GetRoutes() {
		routes = append(routes, route.GetName())
	}
	slices.Sort(routes)
	return fmt.Sprint("blocks ", o.GetBlocks(), " locks ", o.GetLocks(), " routes ", routes)
}

func wantInForce(t *testing.T, o *messages.Overview, want string) {
	t.Helper()
	if got := inForce(o); got != want {
		t.Fatalf("got %s, want %s; %v", got, want, o)
	}
}

// awaitInForce is for a start on old data, where the first tick ends what has run out since.
func awaitInForce(t *testing.T, d *Daemon, want string) (o *messages.Overview) {
	t.Helper()
	Eventually(t, want, func() bool {
		o = overview(t, d)
		return inForce(o) == want
	})
	return o
}

func metricsOf(d *Daemon) string {
	_, body := Get(d.HTTPURL() + "/metrics")
	return body
}

func drive(t *testing.T, traffic *Traffic, desk Desk, steps int) {
	t.Helper()
	ctx := Context(t)
	for range steps {
		Check(t, traffic.Step(ctx, desk.Client))
	}
}
