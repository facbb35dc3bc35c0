package sim

import (
	"time"

	"github.com/tappet-rail/tappet/messages"
)

// A message takes between these times to reach the bus, where both channels hear it.
// Each link keeps its own order, but one may overtake another.
const (
	shortestDelay = 10 * time.Millisecond
	longestDelay  = 300 * time.Millisecond
)

// link carries one source's messages.
type link struct {
	world     *world
	source    string // empty for the operator, who does not count messages
	sent      uint64
	lastDue   time.Duration
	down      bool
	reportAll func()
}

func (l *link) send(in *messages.Input) {
	if l.source != "" {
		l.sent++
		in.Source, in.SourceSequence = l.source, l.sent
	}
	if l.down {
		return
	}
	w := l.world
	l.lastDue = max(l.lastDue, (w.Now + w.Between(shortestDelay, longestDelay)).Truncate(time.Millisecond))
	w.After(l.lastDue-w.Now, func() { w.deliver(in) })
}

func (l *link) sendStatus(status *messages.Status) {
	l.send(&messages.Input{Body: &messages.Input_Status{Status: status}})
}

func (l *link) beat() {
	l.send(&messages.Input{Body: &messages.Input_Heartbeat{Heartbeat: &messages.Heartbeat{}}})
}

func (l *link) keepAlive() {
	l.beat()
	l.world.After(l.world.heartbeatInterval(), l.keepAlive)
}

func (w *world) heartbeatInterval() time.Duration {
	return max(w.times.Source*3/10, 10*time.Millisecond)
}
