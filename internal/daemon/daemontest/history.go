package daemontest

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/export"
	"github.com/tappet-rail/tappet/internal/daemon/provenance"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// History is an exported log, read back.
type History struct {
	Header  journal.Header
	Inputs  []*messages.Input
	Outputs []*messages.Output
	// Practice is for Replay, since a log has only its hash.
	Practice *rules.Practice
}

// Export writes a station's log in the binary format once all its outputs are recorded, and reads it.
func Export(t testing.TB, conn *nats.Conn, station string) History {
	t.Helper()
	return ExportEarlier(t, conn, station, 0)
}

// ExportEarlier goes back by a number of eras.
func ExportEarlier(t testing.TB, conn *nats.Conn, station string, back int) History {
	t.Helper()
	ctx := Context(t)
	var source *export.Source
	Eventually(t, "the streams", func() bool { // a cluster may be electing a leader
		var err error
		source, err = export.OpenEarlier(shortly(t), conn, station, back)
		return err == nil
	})
	if !source.Settled(ctx) {
		t.Fatal("no pulse says that the outputs are recorded")
	}
	var file bytes.Buffer
	writer, err := journal.NewWriter(&file, journal.Format{}, source.Header)
	Check(t, err)
	_, err = source.Copy(ctx, writer)
	Check(t, errors.Join(err, writer.Close()))

	reader, err := journal.NewReader(&file)
	Check(t, err)
	history := History{Header: reader.Header}
	for {
		record, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return history
		}
		Check(t, err)
		if record.Input != nil {
			history.Inputs = append(history.Inputs, proto.CloneOf(record.Input))
		} else {
			history.Outputs = append(history.Outputs, record.Output)
		}
	}
}

// Sent counts the inputs but for ticks, of which a slow machine may cause more.
func (h History) Sent() (count int) {
	for _, in := range h.Inputs {
		if in.GetTick() == nil {
			count++
		}
	}
	return count
}

// Replay fails the test unless a channel that never met the daemon says the same bytes as were recorded.
func (h History) Replay(t testing.TB, station *facts.Station) *rules.Channel {
	t.Helper()
	config, err := provenance.Adopt(rules.Config{Checking: true, Practice: h.Practice}, h.Header, func(string) bool { return false })
	Check(t, err)
	channel, err := provenance.StartChannel(station, config, h.Header)
	Check(t, err)
	var replayed []*messages.Output
	for _, in := range h.Inputs {
		replayed = append(replayed, channel.Step(in)...)
	}
	SameOutputs(t, h.Outputs, replayed)
	return channel
}

// SameOutputs compares bytes.
func SameOutputs(t testing.TB, got, want []*messages.Output) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		a, errA := proto.Marshal(got[i])
		b, errB := proto.Marshal(want[i])
		Check(t, errors.Join(errA, errB))
		if !bytes.Equal(a, b) {
			t.Fatalf("output %d is\n%v\nwant\n%v", i, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%d outputs, want %d", len(got), len(want))
	}
}

// HasEachOnce fails the test if an input with one of the ids is lost or doubled.
func (h History) HasEachOnce(t testing.TB, ids []string) {
	t.Helper()
	times := map[string]int{}
	for _, in := range h.Inputs {
		times[in.GetId()]++
	}
	for _, id := range ids {
		if times[id] != 1 {
			t.Fatalf("input %s is in the journal %d times", id, times[id])
		}
	}
}

// Store opens a station's streams.
func Store(t testing.TB, conn *nats.Conn, station string) *store.Store {
	t.Helper()
	js, err := jetstream.New(conn)
	Check(t, err)
	opened, err := store.Open(Context(t), js, wire.StationNamed(station))
	Check(t, err)
	return opened
}

// Batches reads the output stream, and fails the test if a number is missing or
// doubled, or if a writer wrote after its successor.
func Batches(t testing.TB, conn *nats.Conn, station string) []*messages.Batch {
	t.Helper()
	ctx := Context(t)
	reader, err := Store(t, conn, station).Batches(ctx)
	Check(t, err)
	defer reader.Close()
	var all []*messages.Batch
	for {
		batch, err := reader.Next(ctx)
		if errors.Is(err, io.EOF) {
			return all
		}
		Check(t, err)
		if n := len(all); n > 0 && (batch.GetNumber() != all[n-1].GetNumber()+1 || batch.GetEpoch() < all[n-1].GetEpoch()) {
			t.Fatalf("batch %d of epoch %d follows %d of epoch %d", batch.GetNumber(), batch.GetEpoch(), all[n-1].GetNumber(), all[n-1].GetEpoch())
		}
		all = append(all, batch)
	}
}
