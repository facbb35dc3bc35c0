package rules

import (
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Channel is the second channel of one station. It is a pure state machine, with
// no clock, I/O or randomness of its own: the same inputs give the same outputs
// on any machine. It is not safe for concurrent use.
type Channel struct {
	config  Config
	base    *RuleBase
	options Options
	desk    *desk
	session *Session
	ledger  ledger

	now       int64 // in Unix nanoseconds
	started   bool  // the session has had its first input
	permanent int   // facts that are there from the start
	halted    bool  // by a fault inside the rules
	ruleNames []string
	firings   []uint64
	insert    func(fact any)
	failure   error // the first in this step

	prefetcher prefetcher
}

// NewChannel returns a channel in which every element is undefined.
func NewChannel(station *facts.Station, config Config) (*Channel, error) {
	base, err := ruleBase()
	if err != nil {
		return nil, err
	}
	return newChannel(station, config, base, Options{})
}

func newChannel(station *facts.Station, config Config, base *RuleBase, options Options) (*Channel, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	p, err := newPlant(station)
	if err != nil {
		return nil, err
	}
	c := &Channel{config: config, base: base, options: options, ledger: newLedger(),
		desk: &desk{plant: p, times: config.Times, conditions: config.Conditions}}
	c.options.Env, c.options.Checking, c.options.Describe = c.desk, config.Checking, describe
	// No honest step comes near this: it fires a few rules for each element at most.
	c.options.FiringLimit = 100_000 + 100*len(p.elements)
	c.insert = func(fact any) { c.note(c.session.Insert(fact)) }
	c.openSession()
	return c, c.failure
}

// openSession starts on a working memory that holds only the permanent facts.
func (c *Channel) openSession() {
	c.session, c.started = c.base.NewSession(c.options), false
	for _, element := range c.desk.elements {
		c.insert(element)
	}
	for _, fact := range c.desk.topologyFacts() {
		c.insert(fact)
	}
	c.insert(&lastRuling{})
	c.insert(&lastAbort{})
	c.permanent = c.session.Len()
}

// Step takes one input and returns what Tappet says to it. Deadlines up to the
// input's time pass first. An input from the past counts as one from now.
//
// Step does not fail. A fault inside the rules withdraws every consent and raises
// an alarm, and the channel then rejects every command until it is acknowledged.
func (c *Channel) Step(in *messages.Input) []*messages.Output {
	c.now = max(c.now, in.GetTimeUnixNano())
	var outputs []*messages.Output
	if c.halted {
		outputs = c.stepHalted(in)
	} else {
		outputs = c.stepRules(in)
	}
	for _, output := range outputs {
		output.Sequence = in.GetSequence()
		c.ledger.enter(output)
	}
	return outputs
}

func (c *Channel) stepRules(in *messages.Input) []*messages.Output {
	c.failure, c.desk.outputs = nil, nil
	now := time.Unix(0, c.now).UTC()
	_, err := c.session.FireUntil(now)
	c.note(err)
	if !c.started {
		c.started = true
		for _, name := range distinct(c.config.Supervise) {
			c.insert(&source{Name: name, Deadline: now.Add(c.config.Times.Source)})
		}
	}
	if c.failure == nil {
		c.desk.decode(in, c.insert)
		_, err = c.session.Fire()
		c.note(err)
	}
	if c.failure != nil {
		return c.halt(in)
	}
	return c.desk.outputs
}

func (c *Channel) note(err error) {
	if c.failure == nil {
		c.failure = err
	}
}

// NextDeadline tells when time alone will next change something, in Unix
// nanoseconds. If no other input comes by then, a Tick should.
func (c *Channel) NextDeadline() (unixNano int64, ok bool) {
	deadline, ok := c.session.NextDeadline()
	if !ok {
		return 0, false
	}
	return deadline.UnixNano(), true
}

func distinct(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
