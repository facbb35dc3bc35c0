// Package daemon is "tappet run": stations served over NATS, with metrics and health over HTTP.
//
//	wire     subjects, roles and limits
//	broker   the connection, and the embedded server
//	store    journal, outputs, snapshots and leases in JetStream
//	runner   one station
//	mqtt     from a layout's topics to the journal
//	metrics  Prometheus
//	client   the other end
//	export   from the journal to a log
package daemon

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/metrics"
	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/maps"
	"github.com/tappet-rail/tappet/rules"
)

const choresAtOnce, questionsAtOnce = 8, 128

// Config is all that a daemon needs. Stations and Broker are required.
type Config struct {
	Stations []*facts.Station
	// Imported names the stations that come from another tool's file.
	Imported map[string]bool
	Rules    rules.Config
	Broker   broker.Config
	Settings runner.Settings
	// Map reads what comes to the broker's MQTT address.
	Map *maps.Map

	// HTTP is the address for the console, metrics and health; "" for none. Port 0 picks one.
	HTTP string
	// HTTPToken guards all of it but the health checks.
	HTTPToken                 string
	HTTPCertFile, HTTPKeyFile string
	// Console makes the handler for "/". It is called before the first step.
	Console func(*Daemon) (http.Handler, error)

	Version string
	Log     *slog.Logger

	// These are for tests, which cannot set the machine's clock.
	wallClock  func(now time.Time) time.Time
	clockAhead time.Duration
}

// Daemon is a running process's worth of stations.
type Daemon struct {
	log      *slog.Logger
	instance string
	broker   *broker.Broker
	js       jetstream.JetStream
	server   *store.Server
	roll     *store.Roll
	signed   map[*runner.Runner]*storepb.Sighting
	started  time.Time
	runners  []*runner.Runner
	web      *web

	storageFailing atomic.Bool
	// awake is when the process was last seen to run, counted from its start.
	awake      atomic.Int64
	outageTime time.Duration

	stop   context.CancelFunc
	duties sync.WaitGroup
	// failed ends, with the reasons, when no station is left that could be served.
	failed context.Context
	close  sync.Once
}

// Start returns at once, while the stations recover. The daemon runs until Close, whatever becomes of ctx.
func Start(ctx context.Context, config Config) (_ *Daemon, err error) {
	d := &Daemon{log: config.Log, instance: rand.Text(), started: time.Now()}
	d.outageTime = cmp.Or(config.Settings.OutageTime, runner.DefaultSettings().OutageTime)
	if config.wallClock == nil {
		config.wallClock = func(now time.Time) time.Time { return now.Round(0) }
	}
	if d.log == nil {
		d.log = slog.New(slog.DiscardHandler)
	}
	ctx, d.stop = context.WithCancel(context.WithoutCancel(ctx))
	defer func() {
		if err != nil {
			_ = d.Close()
		}
	}()
	if err := checkMQTT(config); err != nil {
		return nil, err
	}
	if d.web, err = listenHTTP(config); err != nil {
		return nil, err
	}
	if d.broker, err = broker.Open(config.Broker, d.log); err != nil {
		return nil, err
	}
	if d.js, err = jetstream.New(d.Conn()); err != nil {
		return nil, err
	}
	d.server, d.roll = store.NewServer(d.js, config.Settings.Replicas), store.NewRoll(d.js)
	measures := metrics.New(config.Version)
	if err := d.addStations(config, measures); err != nil {
		return nil, err
	}
	if err := d.bridgeMQTT(ctx, config, measures); err != nil {
		return nil, err
	}
	if err := d.serveHTTP(config, measures); err != nil {
		return nil, err
	}
	if err := d.joinOthers(ctx); err != nil {
		return nil, err
	}
	d.broker.OnLoss(func() {
		for _, r := range d.runners {
			r.BrokerLost()
		}
	})
	if d.broker.FailureNoted() {
		d.report(runner.StorageFull)
	}
	d.duties.Go(func() { d.watchClock(ctx, config.wallClock) })
	d.duties.Go(func() { d.watchStorage(ctx) })
	d.duties.Go(func() { everyPulse(ctx, func() { d.signRoll(ctx) }) })
	d.warnOfAllClear(config)
	d.runStations(ctx)
	d.log.Info("started", "nats", d.URL(), "http", d.HTTPURL(), "stations", len(d.runners), "version", config.Version)
	return d, nil
}

func (d *Daemon) addStations(config Config, measures *metrics.Metrics) error {
	if len(config.Stations) == 0 {
		return errors.New("no station to serve")
	}
	process := runner.Process{
		Settings: config.Settings, Instance: d.instance, JetStream: d.js, Metrics: measures, Log: d.log,
		Server: d.server, Roll: d.roll, Keeper: d.broker.Keeper, Frozen: d.frozen, ClockAhead: config.clockAhead, Imported: config.Imported,
		StorageFailing: d.storageFailing.Load, Chores: make(runner.Turns, choresAtOnce), Questions: make(runner.Turns, questionsAtOnce),
	}
	names := map[string]string{}
	for i, station := range config.Stations {
		logbook := d.broker.Logbook(string(wire.StationNamed(station.Name)))
		r, err := runner.New(process, station, config.Rules, logbook, d.presenceKey(i/store.StationsPerPresence))
		if err != nil {
			return err
		}
		// Stream names are folder names, and some file systems ignore case.
		key := strings.ToLower(string(r.Name()))
		if other, taken := names[key]; taken {
			return fmt.Errorf("the stations %q and %q need names that differ by more than case", other, station.Name)
		}
		names[key], d.runners = station.Name, append(d.runners, r)
	}
	return nil
}

// warnOfAllClear goes by the addresses that the daemon knows. A server that it joins may listen on others too.
func (d *Daemon) warnOfAllClear(config Config) {
	if address := config.Broker.Exposed(); address != "" && !config.Settings.NoAllClear {
		d.log.Warn("any field sender can declare the whole station free with 'all clear'; outside a lab, give --all-clear=false", "address", address)
	}
}

func (d *Daemon) runStations(ctx context.Context) {
	var fail context.CancelCauseFunc
	d.failed, fail = context.WithCancelCause(context.Background())
	var running sync.WaitGroup
	failures := make([]error, len(d.runners))
	for i, r := range d.runners {
		running.Go(func() { failures[i] = r.Run(ctx) })
	}
	d.duties.Go(func() {
		running.Wait()
		fail(errors.Join(failures...))
	})
}

// Wait returns nil when ctx ends, or an error if no station can be served until someone sees to it.
func (d *Daemon) Wait(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return nil
	case <-d.failed.Done():
		return context.Cause(d.failed)
	}
}

// WaitReady returns when /readyz would succeed.
func (d *Daemon) WaitReady(ctx context.Context) error {
	for _, r := range d.runners {
		for status := r.Status(); !status.Ready; status = r.Status() {
			select {
			case <-time.After(5 * time.Millisecond):
			case <-d.failed.Done():
				return context.Cause(d.failed)
			case <-ctx.Done():
				return fmt.Errorf("station %q is not ready: %s: %w", status.Station, status.Trouble, ctx.Err())
			}
		}
	}
	return nil
}

// Close finishes what the journals hold, takes snapshots, gives up the leases and stops.
func (d *Daemon) Close() (err error) {
	d.close.Do(func() {
		d.stop()
		d.duties.Wait()
		d.signRoll(context.Background())
		err = d.web.close()
		if d.broker != nil {
			d.broker.Close()
		}
	})
	return err
}

// URL is where clients connect.
func (d *Daemon) URL() string { return d.broker.URL }

// Conn is the daemon's own connection, which may act in every role.
func (d *Daemon) Conn() *nats.Conn { return d.broker.Conn }

// Stations are in the order of the configuration.
func (d *Daemon) Stations() []*runner.Runner { return d.runners }
