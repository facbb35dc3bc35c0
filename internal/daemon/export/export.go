// Package export turns a station's journal and recorded outputs into a log.
package export

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// Source is a station's history up to the moment when it was opened.
type Source struct {
	// Header has the provenance, and a snapshot if the journal has been trimmed.
	Header journal.Header
	// The inputs are those after After, up to and including Through.
	After, Through uint64
	// Earlier is how many stretches of history lie before this one.
	Earlier int

	conn    *nats.Conn
	station string
	store   *store.Store
	era     *storepb.Era
	// next is the era that followed, or nil.
	next *storepb.Era
}

// Open finds the named station, or the only one. No daemon needs to be running.
func Open(ctx context.Context, conn *nats.Conn, name string) (*Source, error) {
	return OpenEarlier(ctx, conn, name, 0)
}

// OpenEarlier goes back by a number of upgrades, changes and losses. Each of those begins a new stretch of history.
func OpenEarlier(ctx context.Context, conn *nats.Conn, name string, back int) (*Source, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	stations, err := store.Stations(ctx, js)
	if denied := conn.LastError(); errors.Is(denied, nats.ErrPermissionViolation) {
		return nil, fmt.Errorf("an export takes the daemon's own credentials: %w", denied)
	}
	if err != nil {
		return nil, fmt.Errorf("listing the journals: %w", err)
	}
	s := &Source{conn: conn}
	if s.station, err = client.Choose(stations, name); err != nil {
		return nil, err
	}
	if s.store, err = store.Open(ctx, js, wire.Station(s.station)); err != nil {
		return nil, err
	}
	if err := s.findEra(ctx, back); err != nil {
		return nil, err
	}
	origin, err := s.store.Origin(ctx, s.era)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(origin.GetEra().GetProvenance(), &s.Header); err != nil {
		return nil, fmt.Errorf("the stored provenance: %w", err)
	}
	s.Header.Snapshot, s.After = origin.GetChannel(), origin.GetSequence()
	return s, nil
}

func (s *Source) findEra(ctx context.Context, back int) error {
	tail, err := s.store.Tail(ctx)
	if err != nil {
		return err
	}
	if tail.Claim == nil {
		return fmt.Errorf("no daemon has served %s yet", s.station)
	}
	eras := append(tail.Claim.GetEra().GetEarlier(), tail.Claim.GetEra())
	if s.Earlier = len(eras) - 1 - back; back < 0 || s.Earlier < 0 {
		return fmt.Errorf("--earlier must be from 0 to %d for %s", len(eras)-1, s.station)
	}
	extent, err := s.store.Extent(ctx)
	s.era, s.Through = eras[s.Earlier], extent.Last
	for _, later := range slices.Backward(eras[s.Earlier+1:]) { // after a loss, the journal gives old sequences to new inputs
		s.next, s.Through = later, min(s.Through, later.GetAfter())
	}
	return err
}

// Settled tells whether the outputs of every input are known to be recorded:
// a snapshot shows that, or else a daemon's pulse before ctx ends.
func (s *Source) Settled(ctx context.Context) bool {
	kept, _ := s.store.Snapshots(ctx) // without them, it is up to the pulse
	if s.next != nil || s.Through <= s.After || len(kept) > 0 && kept[len(kept)-1].Sequence >= s.Through {
		return true
	}
	listener, err := client.New(s.conn, s.station)
	if err != nil {
		return false
	}
	defer listener.Close()
	_, err = listener.AwaitPulse(ctx, s.Through)
	return err == nil
}

// Log is what a journal.Writer does.
type Log interface {
	WriteInput(*messages.Input) error
	WriteOutput(*messages.Output) error
}

// Counts are what was written.
type Counts struct{ Inputs, Outputs int }

// Copy writes each input, and after it the outputs that were recorded for it.
func (s *Source) Copy(ctx context.Context, log Log) (counts Counts, err error) {
	batches, err := s.store.Batches(ctx)
	if err != nil {
		return counts, err
	}
	defer batches.Close()
	recorded := outputs{batches: batches, era: s.era, next: s.next}
	err = s.store.Inputs(ctx, s.era, s.After, s.Through, func(in *messages.Input) error {
		counts.Inputs++
		if err := log.WriteInput(in); err != nil {
			return err
		}
		return recorded.through(ctx, in.GetSequence(), func(out *messages.Output) error {
			if out.GetSequence() <= s.After {
				return nil
			}
			counts.Outputs++
			return log.WriteOutput(out)
		})
	})
	return counts, err
}

// outputs reads the output stream in step with the journal.
type outputs struct {
	batches   *store.Batches
	unread    []*messages.Output
	era, next *storepb.Era
}

func (o *outputs) through(ctx context.Context, sequence uint64, handle func(*messages.Output) error) error {
	for {
		for ; len(o.unread) > 0; o.unread = o.unread[1:] {
			if o.unread[0].GetSequence() > sequence {
				return nil
			}
			if err := handle(o.unread[0]); err != nil {
				return err
			}
		}
		batch, err := o.batches.Next(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("reading the recorded outputs: %w", err)
		}
		if number := batch.GetNumber(); number > o.era.GetAfterBatch() && (o.next == nil || number <= o.next.GetAfterBatch()) {
			o.unread = batch.GetOutputs()
		}
	}
}
