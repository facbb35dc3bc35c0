package impolite

import (
	"time"

	"github.com/tappet-rail/tappet/messages"
)

// Each link has a delay of its own, which changes every few minutes, and now and then stalls.
// With a lamp's time and the way to the primary, the longest is still within the default grace time.
const (
	shortestDelay = 10 * time.Millisecond
	usualDelay    = 500 * time.Millisecond
	longestDelay  = 1200 * time.Millisecond
	stallChance   = 0.03
)

// link carries one source's messages, in order. Links overtake each other.
type link struct {
	*world
	source         string // empty for the operator, who does not count messages
	sent           uint64
	delay, lastDue time.Duration
	down           bool
	reports        []func() // one for each of its devices
}

// send returns when the message will arrive. heard, if not nil, is told Tappet's answer.
func (l *link) send(in *messages.Input, heard func([]*messages.Output)) time.Duration {
	if l.source != "" {
		l.sent++
		in.Source, in.SourceSequence = l.source, l.sent
	}
	if l.down {
		return l.Now
	}
	delay := l.delay + l.Between(shortestDelay, 10*shortestDelay)
	if l.Chance(stallChance) {
		delay = l.Between(delay, longestDelay)
	}
	l.lastDue = max(l.lastDue, (l.Now + delay).Truncate(time.Millisecond))
	l.After(l.lastDue-l.Now, func() {
		if outputs := l.deliver(in); heard != nil {
			heard(outputs)
		}
	})
	return l.lastDue
}

func (l *link) sendStatus(status *messages.Status) {
	l.send(&messages.Input{Body: &messages.Input_Status{Status: status}}, nil)
}

func (l *link) beat() {
	l.send(&messages.Input{Body: &messages.Input_Heartbeat{Heartbeat: &messages.Heartbeat{}}}, nil)
}

func (l *link) keepAlive() {
	if l.Chance(0.01) {
		l.delay = l.Between(0, usualDelay)
	}
	l.beat()
	l.After(l.heartbeatInterval(), l.keepAlive)
}

func (l *link) reportAll() {
	for _, report := range l.reports {
		report()
	}
}

func (w *world) heartbeatInterval() time.Duration { return max(w.config.Times.Source/2, shortestDelay) }
