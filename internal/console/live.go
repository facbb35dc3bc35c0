package console

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// Station is a station that a daemon serves.
type Station interface {
	Station() *facts.Station
	Rules() rules.Config
	// Inspect calls back between two steps. It fails while the channel may not show the plant as it is.
	Inspect(func(*rules.Channel)) error
	// Observe calls back after every step, and never during an Inspect.
	Observe(func(*messages.Input, []*messages.Output))
	// Send goes through NATS, and returns the outputs of the input's step.
	Send(context.Context, *messages.Input) ([]*messages.Output, error)
}

// Live returns the console of running stations.
func Live(options Options, stations ...Station) http.Handler {
	s := newServer(options)
	for _, station := range stations {
		l := &live{station: station}
		s.add(station.Station(), l).live = l
		station.Observe(l.recent.add)
	}
	s.routes.HandleFunc("GET /api/frames", s.streamFrames)
	return s
}

const (
	framePause = 100 * time.Millisecond
	// restFactor keeps the console's share of the channel's time to a twentieth, however large the station.
	restFactor = 19
)

// live watches one station. The channel only ever adds to recent. Everything
// else happens on the browsers' goroutines, so with no browser it costs nothing more.
type live struct {
	station Station
	recent  recent

	mu       sync.Mutex // is never held while writing to a browser, nor wanted by the channel
	latest   *sighting
	nextLook time.Time
	restTill time.Time
}

// sighting is the station as it was last seen. It is shared among browsers, and never changed.
type sighting struct {
	frame   frame
	classes []string
	era     int
}

// inspect rests after each look at the channel, in proportion to the time that the look took from it. It needs the lock.
func (l *live) inspect(look func(*rules.Channel)) error {
	time.Sleep(time.Until(l.restTill))
	return l.station.Inspect(func(channel *rules.Channel) {
		began := time.Now()
		look(channel)
		l.restTill = time.Now().Add(min(restFactor*time.Since(began), longestRest))
	})
}

// longestRest stays well below the silence after which the page calls its picture stale.
const longestRest = time.Second

func (l *live) look(p *picture) *sighting {
	l.mu.Lock()
	defer l.mu.Unlock()
	if time.Now().Before(l.nextLook) {
		return l.latest
	}
	var view *rules.View
	var at position
	err := l.inspect(func(channel *rules.Channel) {
		at = l.recent.position()
		if l.latest == nil || l.latest.frame.Stale != "" || l.latest.frame.Step != at.number || l.latest.era != at.era {
			view = new(channel.View())
		}
		l.recent.checkpointIfDue(channel)
	})
	l.nextLook = time.Now().Add(framePause / 2)
	if err != nil {
		l.latest = &sighting{frame: frame{Stale: err.Error()}}
	} else if view != nil {
		l.latest = &sighting{frameOf(*view, at.number, at.time), p.Paint(*view), at.era}
	}
	return l.latest
}

func (l *live) send(ctx context.Context, in *messages.Input) (entry, error) {
	if in.GetId() == "" {
		in.Id = "console-" + rand.Text() // which also tells a reader of the journal where it came from
	}
	outputs, err := l.station.Send(ctx, in)
	if err != nil {
		return entry{}, err
	}
	if journalled, seen := l.recent.find(in.GetId()); seen {
		return entryOf(journalled), nil
	}
	// A standby may hear the answer before it has read the input.
	sent := step{input: in, outputs: outputs}
	if in.TimeUnixNano = time.Now().UnixNano(); len(outputs) > 0 {
		sent.number = outputs[0].GetSequence()
	}
	return entryOf(sent), nil
}

var errTooOld = errors.New("the state before this step is not known any more; export the log and replay it")

func (l *live) firings(number uint64) ([]firing, error) {
	snapshot, steps, kept := l.recent.upTo(number)
	if !kept {
		return nil, errTooOld
	}
	channel, err := restore(l.station.Station(), l.station.Rules(), snapshot)
	if err != nil {
		return nil, err
	}
	wanted := steps[len(steps)-1]
	for _, earlier := range steps[:len(steps)-1] {
		channel.Step(earlier.input)
	}
	outputs, firings := trace(channel, wanted.input)
	// They differ if the daemon has skipped ahead to another's snapshot. No explanation is better than a wrong one.
	if !slices.EqualFunc(outputs, wanted.outputs, func(a, b *messages.Output) bool { return proto.Equal(a, b) }) {
		return nil, errTooOld
	}
	return firings, nil
}

func (l *live) after(uint64) (*rules.Channel, int64, error) {
	var snapshot []byte
	var at position
	var failure error
	l.mu.Lock()
	err := l.inspect(func(channel *rules.Channel) {
		at = l.recent.position()
		snapshot, failure = channel.Snapshot()
	})
	l.mu.Unlock()
	if err = errors.Join(err, failure); err != nil {
		return nil, 0, err
	}
	channel, err := restore(l.station.Station(), l.station.Rules(), snapshot)
	return channel, at.time, err
}

func (l *live) counts(uint64) (firings map[string]uint64, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	err = l.inspect(func(channel *rules.Channel) { firings = channel.Stats().Firings })
	return firings, err
}

// restore takes no snapshot to mean the very beginning.
func restore(station *facts.Station, config rules.Config, snapshot []byte) (*rules.Channel, error) {
	if snapshot == nil {
		return rules.NewChannel(station, config)
	}
	return rules.RestoreChannel(station, config, snapshot)
}
