// Package prove searches every way in which a station can be worked, within stated bounds. A world
// of trains, points and an operator drives the very rules that run in service, and the search
// looks for an accident in that world. docs/guides/prove.md says what is checked and what is assumed.
package prove

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/prove/machine"
	"github.com/tappet-rail/tappet/internal/prove/world"
	"github.com/tappet-rail/tappet/rules"
)

// What the world assumes of trains, unless Options say otherwise.
const (
	DefaultStopTime     = time.Minute
	DefaultStopDistance = 1000 // metres
)

// How many interventions a story may have: cancels, emergency releases, subsidiary signals and disturbances.
const (
	DefaultInterventions = 2
	MaxInterventions     = 100
)

// Options set up a search. The zero value gives the defaults, and no limits.
type Options struct {
	Config         rules.Config // its Supervise is not used: no source of the world falls silent
	StopTime       time.Duration
	StopDistance   float64
	DetectionFault bool
	Interventions  int
	AnyPace        bool // the world does not wait for short timers; see Pace

	Routes  []*facts.Route // whose slices are searched; nil for all
	Whole   bool           // one search of the whole station, in place of the slices
	Without []string       // rules and clauses to take out
	AnyWill bool           // the first accident will do, though another may have a shorter story

	Limits
	Workers int
	// Progress, if set, is called a few times a second, from one goroutine.
	Progress func(routes, states int)
}

// Result is what a search found.
type Result struct {
	// Holds means that the search was complete, and found neither an accident nor a route that the rules keep from use.
	Holds  bool `json:"holds"`
	Routes int  `json:"routes"` // checked to the end
	States int  `json:"states"`
	Pairs  int  `json:"pairs"` // of routes, in the slices that were checked to the end

	CutShort  string     `json:"cut_short,omitempty"` // the limit that was reached
	Violation *Violation `json:"violation,omitempty"`
	Unusable  []Unusable `json:"unusable,omitempty"`
}

// Violation is a story that must not happen.
type Violation struct {
	Kind     string `json:"kind"`
	Sentence string `json:"sentence"`
	Route    string `json:"route,omitempty"` // in whose slice it lies
	Story    []Step `json:"story"`
	// Scenario is the story as text that "tappet replay" plays.
	Scenario string `json:"-"`
}

// The kinds of violation besides the world's accidents.
const (
	UnusableRoute = "unusable-route" // it cannot be set, run and released
	InternalFault = "internal-fault" // a rule panics or loops
)

// Unusable is a route that cannot be set, run and released from rest.
type Unusable struct {
	Route  string `json:"route"`
	Reason string `json:"reason"`
	// ByDetection means that the station's detection is too little for any rule to consent. That is no violation.
	ByDetection bool `json:"by_detection"`
}

// prover is what the searches of one run share.
type prover struct {
	Options
	station *facts.Station
	railway *world.Railway
}

// Run searches a station. An accident or a limit is a result, not an error.
func Run(ctx context.Context, station *facts.Station, options Options) (Result, error) {
	p, err := newProver(station, options)
	if err != nil {
		return Result{}, err
	}
	return p.runJobs(ctx, p.jobs())
}

func newProver(station *facts.Station, options Options) (*prover, error) {
	options.Config.Supervise = nil
	physics := world.Physics{
		StopTime:       cmp.Or(options.StopTime, DefaultStopTime),
		StopDistance:   cmp.Or(options.StopDistance, DefaultStopDistance),
		SubsidiaryTime: cmp.Or(options.Config.Times.Subsidiary, rules.DefaultTimes().Subsidiary),
		DetectionFault: options.DetectionFault,
	}
	if longest := max(physics.StopTime, physics.SubsidiaryTime); longest > machine.LongestTimer {
		return nil, fmt.Errorf("a time of %v is more than a year", longest)
	}
	if _, _, err := machine.NewChannel(station, options.Config, options.Without); err != nil {
		return nil, err
	}
	railway, err := world.New(station, physics)
	return &prover{options, station, railway}, err
}

func (p *prover) newDriver() (driver, error) {
	m, err := machine.New(p.station, p.Config, p.Without)
	return driver{railway: p.railway, machine: m, anyPace: p.AnyPace}, err
}
