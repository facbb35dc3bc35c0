package daemontest

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// Listener keeps what a receiver hears of a station.
type Listener struct {
	t       testing.TB
	mu      sync.Mutex
	batches []*messages.Batch
	pulses  []*messages.Pulse
}

// Listen ends with its connection.
func Listen(t testing.TB, conn *nats.Conn, name string) *Listener {
	t.Helper()
	l, station := &Listener{t: t}, wire.StationNamed(name)
	hear := func(msg *nats.Msg) {
		l.mu.Lock()
		defer l.mu.Unlock()
		if batch := (&messages.Batch{}); msg.Subject == station.Output() && wire.Read(msg, batch) {
			l.batches = append(l.batches, batch)
		} else if pulse := (&messages.Pulse{}); msg.Subject == station.Pulse() && wire.Read(msg, pulse) {
			l.pulses = append(l.pulses, pulse)
		}
	}
	for _, subject := range []string{station.Output(), station.Pulse()} {
		_, err := conn.Subscribe(subject, hear)
		Check(t, err)
	}
	Check(t, conn.Flush())
	return l
}

// Batches are those heard so far.
func (l *Listener) Batches() []*messages.Batch {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.batches)
}

// Pulses are those heard so far.
func (l *Listener) Pulses() []*messages.Pulse {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.pulses)
}

// Await waits until the outputs heard hold each of the phrases.
func (l *Listener) Await(phrases ...string) {
	l.t.Helper()
	for _, phrase := range phrases {
		Eventually(l.t, phrase, func() bool { return strings.Contains(BatchLines(l.Batches()), phrase) })
	}
}

// NextPulse waits for one that has not been heard yet.
func (l *Listener) NextPulse() *messages.Pulse {
	l.t.Helper()
	heard := len(l.Pulses())
	Eventually(l.t, "a pulse", func() bool { return len(l.Pulses()) > heard })
	return l.Pulses()[heard]
}

// BatchLines prints the outputs of batches.
func BatchLines(batches []*messages.Batch) string {
	var text strings.Builder
	for _, batch := range batches {
		text.WriteString(Lines(batch.GetOutputs()))
	}
	return text.String()
}
