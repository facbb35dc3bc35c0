package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// A round sets a route, has its consent withdrawn and given again, asks, and cancels, among 90 plain statuses.
var (
	prelude = "all clear\nstatus W5 right\nstatus W6 right\nstatus W7 right\nstatus W8 right\nstatus D1 right\n"
	round   = "route B-N1\nstatus W8 trailed\nstatus W8 right\nasd W1\ncheck A-N2\nsubsidiary A-N3\nconfirm A-N3\ncancel B-N1\n" +
		strings.Repeat("status L4 occupied\nstatus L4 free\n", 45)
)

var mostAhead = flag.Int64("ahead", 2000, "how many inputs the sender may be ahead of the daemon")

type encoded struct {
	role wire.Role
	data []byte
}

// load sends the same lines to every station, one station after the other.
type load struct {
	conn           *nats.Conn
	js             jetstream.JetStream
	stations       []*runner.Runner
	prelude, round []encoded
	sent           int64

	processed, outputs, faults atomic.Int64
}

func newLoad(url string, stations []*runner.Runner) (_ *load, err error) {
	l := &load{stations: stations}
	if l.prelude, err = encode(prelude); err != nil {
		return nil, err
	}
	if l.round, err = encode(round); err != nil {
		return nil, err
	}
	for _, station := range stations {
		station.Observe(l.count)
	}
	if l.conn, err = nats.Connect(url); err != nil {
		return nil, err
	}
	l.js, err = jetstream.New(l.conn, jetstream.WithPublishAsyncMaxPending(1000))
	return l, err
}

func encode(lines string) (all []encoded, err error) {
	for line := range strings.Lines(lines) {
		in, err := journal.ParseInput(strings.TrimSpace(line))
		if err != nil {
			return nil, err
		}
		data, err := proto.Marshal(in)
		if err != nil {
			return nil, err
		}
		all = append(all, encoded{wire.RoleOf(in), data})
	}
	return all, nil
}

func (l *load) count(in *messages.Input, outputs []*messages.Output) {
	l.outputs.Add(int64(len(outputs)))
	if wire.RoleOf(in) != wire.Tappet {
		l.processed.Add(1)
	} else if in.GetFault() != nil {
		l.faults.Add(1)
	}
}

// send returns when all is processed. Like a real plant, it does not run far ahead of the daemon.
func (l *load) send(ctx context.Context, count int) error {
	for range count {
		turn, station := int(l.sent)/len(l.stations), l.stations[int(l.sent)%len(l.stations)]
		next := l.round[max(0, turn-len(l.prelude))%len(l.round)]
		if turn < len(l.prelude) {
			next = l.prelude[turn]
		}
		if _, err := l.js.PublishAsync(station.Name().Input(next.role), next.data, jetstream.WithStallWait(time.Minute)); err != nil {
			return err
		}
		l.sent++
		if err := l.await(ctx, l.sent-*mostAhead); err != nil {
			return err
		}
	}
	return l.await(ctx, l.sent)
}

func (l *load) await(ctx context.Context, processed int64) error {
	for waited := time.Duration(0); l.processed.Load() < processed; waited += time.Millisecond {
		if time.Sleep(time.Millisecond); waited > time.Minute || ctx.Err() != nil {
			return fmt.Errorf("%d of %d inputs were processed", l.processed.Load(), l.sent)
		}
	}
	return nil
}

func (l *load) verify(w io.Writer) error {
	if l.processed.Load() != l.sent || l.faults.Load() > 0 {
		return fmt.Errorf("%d inputs sent and %d processed, with %d faults", l.sent, l.processed.Load(), l.faults.Load())
	}
	_, err := fmt.Fprintf(w, "every input was processed once, without a fault; %d outputs\n", l.outputs.Load())
	return err
}

func (l *load) close() { l.conn.Close() }
