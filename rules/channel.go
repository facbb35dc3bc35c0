package rules

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/advice"
	"github.com/tappet-rail/tappet/rules/internal/intake"
	"github.com/tappet-rail/tappet/rules/internal/survey"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// Channel is the second channel of one station. It is a pure state machine, with
// no clock, I/O or randomness of its own: the same inputs give the same outputs
// on any machine. It is not safe for concurrent use.
type Channel struct {
	config  Config
	bases   bases
	options engine.Options
	desk    *vocabulary.Desk
	session *engine.Session
	adviser *advice.Adviser
	ledger  ledger

	now       int64              // in Unix nanoseconds
	started   bool               // the session has had its first input
	permanent int                // facts that are there from the start
	halted    bool               // by a fault inside the rules
	owed      []*messages.Output // since a migration, for the next step
	firings   []uint64
	insert    func(fact any)
	failure   error // the first in this step

	prefetcher prefetcher
}

// NewChannel returns a channel in which every element is undefined.
func NewChannel(station *facts.Station, config Config) (*Channel, error) {
	base, err := shippedBases()
	if err != nil {
		return nil, err
	}
	return newChannel(station, config, base, engine.Options{})
}

func newChannel(station *facts.Station, config Config, base bases, options engine.Options) (*Channel, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	p, err := vocabulary.NewPlant(station)
	if err != nil {
		return nil, err
	}
	c := &Channel{config: config, bases: base, options: options, ledger: newLedger(),
		desk: &vocabulary.Desk{Plant: p, Times: vocabulary.Timeouts(config.Times), Conditions: &config.Conditions.set}}
	p.Suggest = textfile.Suggest
	if c.desk.Customs, err = customsOf(station, config); err != nil {
		return nil, err
	}
	c.options.Env, c.options.Checking, c.options.Describe = c.desk, config.Checking, describe
	// No honest step comes near this: it fires a few rules for each element at most.
	c.options.FiringLimit = 100_000 + 100*len(p.Elements)
	c.insert = func(fact any) { c.note(c.session.Insert(fact)) }
	c.adviser = advice.NewAdviser(p, base.advising, c.options)
	c.openSession()
	return c, c.failure
}

// openSession starts on a working memory that holds only the permanent facts.
func (c *Channel) openSession() {
	c.session, c.started = c.bases.deciding.NewSession(c.options), false
	for _, element := range c.desk.Elements {
		c.insert(element)
	}
	for _, fact := range survey.Facts(c.desk) {
		c.insert(fact)
	}
	c.insert(&vocabulary.LastRuling{})
	c.insert(&vocabulary.LastAbort{})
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
	c.failure, c.desk.Outputs, c.owed = nil, c.owed, nil
	now := time.Unix(0, c.now).UTC()
	_, err := c.session.FireUntil(now)
	c.note(err)
	if !c.started {
		c.started = true
		for _, name := range distinct(c.config.Supervise) {
			c.insert(&vocabulary.Source{Name: name, Deadline: now.Add(c.config.Times.Source)})
		}
	}
	if c.failure == nil {
		intake.Decode(c.desk, in, c.insert)
		_, err = c.session.Fire()
		c.note(err)
	}
	if c.failure == nil && vocabulary.AsksAdvice(in) {
		answers := c.adviser.Answer(intake.DecodeCommand(c.desk, in.GetId(), in.GetCommand()), in.GetCommand(), now, forAdvice{c})
		c.desk.Outputs = append(c.desk.Outputs, answers...)
	}
	if c.failure != nil {
		return c.halt(in)
	}
	return c.desk.Outputs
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
