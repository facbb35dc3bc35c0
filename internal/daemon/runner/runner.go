// Package runner serves one station: it feeds the journal to a rules.Channel and,
// while it holds the lease, records and announces what the channel says.
//
// There is one way to recover, for a crash and for everything less: a session ends,
// and the next one builds its state from a snapshot and the journal. A standby is a
// session without the lease. It steps alike, and keeps what is not recorded yet.
package runner

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/daemon/metrics"
	"github.com/tappet-rail/tappet/internal/daemon/provenance"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

const retryPause = 250 * time.Millisecond

// Process is what the runners of one process share.
type Process struct {
	Settings
	Instance  string
	JetStream jetstream.JetStream
	Server    *store.Server
	Roll      *store.Roll
	Metrics   *metrics.Metrics
	Log       *slog.Logger
	// StorageFailing tells whether the broker is known to be unable to store an input.
	StorageFailing func() bool
	// ClockAhead is for tests, whose broker shares the machine's clock.
	ClockAhead time.Duration
	// Frozen tells that the process has just stood still for longer than the outage time, and has yet to report that.
	Frozen func() bool
	// Keeper is the broker's.
	Keeper func() uint64
	// Imported names the stations that come from another tool's file, which a new release may read better.
	Imported map[string]bool
	// Chores are for opening streams and taking snapshots, and Questions for asking about streams.
	Chores, Questions Turns
}

// Runner serves one station. Its methods may be called from any goroutine.
type Runner struct {
	process    Process
	station    *facts.Station
	name       wire.Station
	rules      rules.Config
	provenance journal.Header
	log        *slog.Logger
	metrics    *metrics.Station
	sender     func() (*client.Client, error)
	started    time.Time
	logbook    *broker.Logbook
	presence   string // the key of the Presence that lists this station

	// These pass from one session to the next.
	memory  *memory
	noticed noticedLoss
	denied  outage // of the lease, when an era had to end

	// mu guards the fields below and those of the session. It is never held across a wait.
	mu        sync.Mutex
	session   *session
	trouble   string // why there is no session
	observers []func(*messages.Input, []*messages.Output)
	debts     debts
	outage    outage
	givenUp   bool
	served    bool // so a later outage is a loss, not a slow start
	sighting  *storepb.Sighting
	heardAt   time.Time // when another process was last known to serve
	sources   sources
	firings   map[string]uint64 // of past sessions
	counted   uint64            // inputs up to this one were counted, here or by an earlier process
}

// New checks that the station and the rules go together. Run does the rest.
func New(process Process, station *facts.Station, config rules.Config, logbook *broker.Logbook, presence string) (*Runner, error) {
	header, err := provenance.Of(station, config)
	if err != nil {
		return nil, fmt.Errorf("station %q: %w", station.Name, err)
	}
	name := wire.StationNamed(station.Name)
	r := &Runner{
		process: process, station: station, name: name, rules: config, provenance: header,
		log:     process.Log.With("station", station.Name),
		started: time.Now(), logbook: logbook, presence: presence,
		trouble: "starting",
		firings: map[string]uint64{},
		sender:  sync.OnceValues(func() (*client.Client, error) { return client.New(process.JetStream.Conn(), station.Name) }),
	}
	r.process.Settings = process.withDefaults()
	r.metrics = process.Metrics.Station(station.Name, r.reading)
	return r, nil
}

// Run serves until ctx ends, and then drains. It returns an error only for what no retry can mend.
func (r *Runner) Run(ctx context.Context) error {
	for ctx.Err() == nil {
		err := r.serve(ctx)
		if errors.Is(err, context.Canceled) {
			continue
		}
		if r.setTrouble(err.Error()) {
			r.log.Error("not serving", "cause", err)
		}
		if errors.As(err, new(permanent)) || errors.Is(err, store.ErrNewer) || errors.Is(err, store.ErrUnfit) && !r.holds(func() bool { return r.served }) {
			r.locked(func() { r.givenUp = true })
			return fmt.Errorf("station %q: %w", r.station.Name, err)
		}
		pause(ctx, retryPause)
	}
	r.setTrouble("stopped")
	return nil
}

// permanent marks an error that takes a person to mend.
type permanent struct{ error }

func (r *Runner) setTrouble(trouble string) (changed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	changed, r.trouble = trouble != r.trouble, trouble
	return changed
}

// Station is the engineering data.
func (r *Runner) Station() *facts.Station { return r.station }

// Name is the station as subjects write it.
func (r *Runner) Name() wire.Station { return r.name }

// Rules is the channel's configuration.
func (r *Runner) Rules() rules.Config { return r.rules }

// Inspect runs look between two steps, so it must be quick. It fails while the channel
// is not known to be current. The channel is another one after each recovery.
func (r *Runner) Inspect(look func(*rules.Channel)) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.session == nil {
		return errors.New(r.trouble)
	}
	if trouble := r.session.staleness(); trouble != "" {
		return errors.New(trouble)
	}
	look(r.session.channel)
	return nil
}

// Observe calls observer after every step, also those of a recovery, and never
// during an Inspect. It must be quick, and may keep its arguments but not change them.
func (r *Runner) Observe(observer func(*messages.Input, []*messages.Output)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.observers = append(r.observers, observer)
}

// Send puts an input through the journal, as any client would, and returns its step's outputs.
func (r *Runner) Send(ctx context.Context, in *messages.Input) ([]*messages.Output, error) {
	sender, err := r.sender()
	if err != nil {
		return nil, err
	}
	response, err := sender.Send(ctx, in)
	return response.GetOutputs(), err
}

// BrokerLost ends the session. Inputs may have gone astray, so the next one begins with a fault.
// A journal with several copies is still there on the other servers.
func (r *Runner) BrokerLost() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.session != nil && !r.session.store.Replicated() {
		r.owe(Fault{Cause: "the connection to the broker was lost", Passing: true})
		r.session.end(errors.New("the connection to the broker is lost"))
	}
}

// Starting tells that the station has yet to find out what it missed, and to journal that.
func (r *Runner) Starting() bool {
	return r.holds(func() bool { return !r.givenUp && (!r.served || len(r.debts) > 0) })
}
