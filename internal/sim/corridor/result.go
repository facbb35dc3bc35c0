package corridor

import (
	"math"
	"time"
)

// Policy is how meets are decided.
type Policy uint8

// The policies. Both keep trains apart by the same rules.
const (
	// Priority looks ahead and favours the loaded train.
	Priority Policy = iota
	// FirstCome gives the main track and the single line to whichever train asks first.
	FirstCome
)

// Result is what a run measured.
type Result struct {
	Trains     int // that ran the whole line
	Collisions int // times that a train entered a block that another covered
	Deadlocks  int // times that every train waited and none might go
	// PerDay counts the trains that left the line while others were still arriving.
	PerDay        float64
	Loaded, Empty Delays
	Decisions     int
	PerDecision   time.Duration // of the machine's time, so it differs from run to run

	config Config
	traced []*train
}

// Delays is the time that one class lost against a train alone on the line, its wait in the yard included.
type Delays struct {
	Trains               int
	Mean, Deviation, Max float64 // in minutes
	LongestQueue         int     // in its yard
}

// Run simulates the line under one policy. The same configuration gives the same trains under either.
func Run(config Config, policy Policy) (Result, error) {
	if err := config.Validate(); err != nil {
		return Result{}, err
	}
	d, err := newRuleDispatcher(rulesFor(policy, config.LookAhead))
	if err != nil {
		return Result{}, err
	}
	return simulate(config, d)
}

// tally gathers a Result.
type tally struct {
	collisions, deadlocks int
	decisions             int
	deciding              time.Duration
	withinHorizon         int
	delays                [2]Delays
	squares               [2]float64 // of the distances from the mean, by Welford's method
	traced                []*train
}

func (t *tally) arrived(c class, queue int) {
	t.delays[c].LongestQueue = max(t.delays[c].LongestQueue, queue)
}

func (t *tally) decided(took time.Duration) {
	t.decisions++
	t.deciding += took
}

func (t *tally) finished(done *train, now time.Duration, config *Config) {
	// Each leg of a run is cut to whole nanoseconds, which is no delay.
	lost := (now - done.arrived - config.freeRun()).Round(time.Millisecond).Minutes()
	d := &t.delays[done.class]
	d.Trains++
	before := lost - d.Mean
	d.Mean += before / float64(d.Trains)
	t.squares[done.class] += before * (lost - d.Mean)
	d.Max = max(d.Max, lost)
	if now <= config.horizon() {
		t.withinHorizon++
	}
	if done.course != nil && now > config.Trace.From {
		t.traced = append(t.traced, done)
	}
}

func (t *tally) result(config Config) Result {
	for c := range t.delays {
		if d := &t.delays[c]; d.Trains > 1 {
			d.Deviation = math.Sqrt(t.squares[c] / float64(d.Trains-1))
		}
	}
	return Result{
		Trains:     t.delays[loaded].Trains + t.delays[empty].Trains,
		Collisions: t.collisions, Deadlocks: t.deadlocks,
		PerDay: float64(t.withinHorizon) / config.Days,
		Loaded: t.delays[loaded], Empty: t.delays[empty],
		Decisions: t.decisions, PerDecision: t.deciding / time.Duration(max(t.decisions, 1)),
		config: config, traced: t.traced,
	}
}
