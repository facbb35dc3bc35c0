package main

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

func init() { register("daemon", daemonSuite) }

// daemonSuite measures the daemon through a real server over TCP, with the station and the traffic of
// the replay suite. Its peer does nothing but answer. A server that syncs hides the daemon's own cost
// behind the disk's, so the plain names are for one that does not.
func daemonSuite(dir string) ([]benchmark, error) {
	const elements = 10_000
	station, err := stationgen.Station(elements)
	if err != nil {
		return nil, err
	}
	plain := daemonWorkload{dir: dir, station: station, loops: elements / stationgen.ElementsPerLoop, statuses: 300_000, trips: 10_000}
	synced := plain
	synced.sync, synced.statuses, synced.trips = true, 10_000, 3_000
	return []benchmark{
		plain.benchmark("daemon-rate", "status", plain.rate),
		plain.benchmark("daemon-p99", "round trip", plain.roundTrip),
		synced.benchmark("daemon-rate-sync", "status", synced.rate),
		synced.benchmark("daemon-p99-sync", "round trip", synced.roundTrip),
	}, nil
}

type daemonWorkload struct {
	dir             string
	station         *facts.Station
	loops           int
	statuses, trips int
	sync            bool
}

// benchmark gives each run a new server, and counts as fired the inputs that the consumer has seen.
func (w daemonWorkload) benchmark(name, unit string, work func(context.Context, *rig, *traffic) (measurement, error)) benchmark {
	side := func(startConsumer func(context.Context, *rig) error) func() (measurement, error) {
		return func() (m measurement, err error) {
			ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
			defer cancel()
			r, err := newRig(w.dir, w.station, w.sync)
			if err != nil {
				return m, err
			}
			defer func() { err = errors.Join(err, r.close()) }()
			if err := startConsumer(ctx, r); err != nil {
				return m, err
			}
			traffic := newTraffic(w.loops, "")
			if err := r.play(ctx, traffic.prelude()); err != nil {
				return m, err
			}
			before := r.seen.Load()
			if m, err = work(ctx, r, traffic); err != nil {
				return m, err
			}
			m.fired = int(r.seen.Load() - before)
			return m, r.check(traffic)
		}
	}
	return benchmark{name: name, unit: unit, ours: side(startTappet), peer: side(startIdleConsumer)}
}

var askForASD = &messages.Input{Body: &messages.Input_Command{Command: &messages.Command{Verb: messages.Verb_VERB_ASD, Element: "WA1"}}}

// rate times acknowledged statuses, up to the answer to a command that follows the last.
func (w daemonWorkload) rate(ctx context.Context, r *rig, traffic *traffic) (m measurement, err error) {
	encoded := make([][]byte, w.statuses)
	for i := range encoded {
		if encoded[i], err = proto.Marshal(&messages.Input{Body: traffic.next().GetBody()}); err != nil {
			return m, err
		}
	}
	var refused error
	var once sync.Once
	js, err := jetstream.New(r.conn, jetstream.WithPublishAsyncErrHandler(func(_ jetstream.JetStream, _ *nats.Msg, err error) {
		once.Do(func() { refused = err })
	}))
	if err != nil {
		return m, err
	}
	subject, began := r.name.Input(wire.Field), time.Now()
	for _, data := range encoded {
		if _, err := js.PublishAsync(subject, data, jetstream.WithStallWait(time.Minute)); err != nil {
			return m, err
		}
	}
	<-js.PublishAsyncComplete()
	_, err = r.client.Send(ctx, askForASD)
	return measurement{cost: time.Since(began), units: w.statuses}, errors.Join(err, refused)
}

// roundTrip sends one command at a time, and gives the 99th percentile.
func (w daemonWorkload) roundTrip(ctx context.Context, r *rig, _ *traffic) (measurement, error) {
	times := hdrhistogram.New(1, int64(time.Minute), 3)
	for range w.trips {
		began := time.Now()
		if _, err := r.client.Send(ctx, askForASD); err != nil {
			return measurement{}, err
		}
		if err := times.RecordValue(int64(time.Since(began))); err != nil {
			return measurement{}, err
		}
	}
	median := formatNanoseconds(float64(times.ValueAtQuantile(50)))
	return measurement{cost: time.Duration(times.ValueAtQuantile(99)), units: 1, note: "median " + median}, nil
}

func (r *rig) play(ctx context.Context, lines []string) error {
	for _, line := range lines {
		in, err := journal.ParseInput(line)
		if err != nil {
			return err
		}
		if _, err := r.client.Send(ctx, in); err != nil {
			return err
		}
	}
	return nil
}
