// Package machine turns a rules.Channel into a finite automaton, which it learns as it is asked.
// Each state and input goes through the real rules once, and is looked up from then on.
//
// A state knows which timers run, but not for how long. The caller keeps track of that, and says
// when one runs out.
package machine

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/rulehook"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// State is a state of the channel. The zero State is the one after "all clear".
type State int32

// Timer says where a timer of a new state comes from.
type Timer struct {
	Was   int           // its number in the state before, or -1 if it starts now
	After time.Duration // for which a new one runs
}

// Edge is what one input does.
type Edge struct {
	To      State
	Outputs []*messages.Output // a rejection has lost its findings, and alarms are not to be trusted
	Timers  []Timer
}

// ErrHalted means that a rule has panicked or looped.
var ErrHalted = errors.New("the rules have halted")

// LongestTimer bounds the times that rules may set.
const LongestTimer = 365 * 24 * time.Hour

const (
	// The channel's clock starts here, and moves by a nanosecond for each input.
	epoch = int64(50 * LongestTimer)
	// A timer is held at a time of its own from here on, which never comes.
	never = epoch + int64(50*LongestTimer)
)

type question struct {
	from  State
	input *messages.Input // nil for a timer
	timer int
}

// Machine is one channel and what has been learnt of it. It is not safe for concurrent use.
type Machine struct {
	channel  *rules.Channel
	inside   rulehook.Inside
	rewinder rewinder
	reading  reading
	now      int64
	present  State
	halt     error // after which only what is known can be asked

	keys   []string
	timers []int // by state
	states map[string]State
	edges  map[question]*Edge
}

// NewChannel makes a channel that lacks the named rules and clauses.
func NewChannel(station *facts.Station, config rules.Config, without []string) (*rules.Channel, rulehook.Inside, error) {
	channel, err := rules.NewChannel(station, config)
	if err != nil {
		return nil, rulehook.Inside{}, err
	}
	inside, err := rulehook.Open(channel, without)
	return channel, inside, err
}

// New starts on a channel that lacks the named rules and clauses.
func New(station *facts.Station, config rules.Config, without []string) (*Machine, error) {
	channel, inside, err := NewChannel(station, config, without)
	if err != nil {
		return nil, err
	}
	m := &Machine{channel: channel, inside: inside, now: epoch, states: map[string]State{}, edges: map[question]*Edge{}}
	permanent := inside.Session.Facts()
	if _, err := m.step(&messages.Input{Body: &messages.Input_AllClear{AllClear: &messages.AllClear{}}}); err != nil {
		return nil, err
	}
	if m.rewinder.memory, err = watch(inside.Session, permanent, inside.Aside); err != nil {
		return nil, err
	}
	return m, m.identify()
}

// Step gives an input to a state. Inputs are told apart by their address.
func (m *Machine) Step(from State, input *messages.Input) (*Edge, error) {
	return m.ask(question{from, input, -1})
}

// Expire lets one timer of a state run out.
func (m *Machine) Expire(from State, timer int) (*Edge, error) {
	return m.ask(question{from, nil, timer})
}

// Timers counts the timers that run in a state.
func (m *Machine) Timers(s State) int { return m.timers[s] }

// Halted tells whether an input has given [ErrHalted].
func (m *Machine) Halted() bool { return m.halt != nil }

// Routes lists the routes that the channel holds in a state.
func (m *Machine) Routes(s State) ([]rules.RouteView, error) {
	if err := m.rewind(s, -1); err != nil {
		return nil, err
	}
	return m.channel.View().Routes, nil
}

func (m *Machine) ask(q question) (*Edge, error) {
	if edge := m.edges[q]; edge != nil {
		return edge, nil
	}
	if err := m.rewind(q.from, q.timer); err != nil {
		return nil, err
	}
	before, input := slices.Clone(m.reading.deadlines), &messages.Input{Body: &messages.Input_Tick{Tick: &messages.Tick{}}}
	if q.input != nil {
		input.Body = q.input.GetBody()
	}
	outputs, err := m.step(input)
	if err == nil {
		err = m.identify()
	}
	if err != nil {
		return nil, err
	}
	edge := &Edge{To: m.present, Outputs: outputs}
	for _, deadline := range m.reading.deadlines {
		timer := Timer{Was: slices.Index(before, deadline)}
		if timer.Was < 0 {
			if timer.After = time.Duration(deadline - m.now); timer.After > LongestTimer {
				return nil, errors.New("a rule has set a time of more than a year, or has reckoned one deadline from another")
			}
		}
		edge.Timers = append(edge.Timers, timer)
	}
	m.edges[q] = edge
	return edge, nil
}

func (m *Machine) step(input *messages.Input) ([]*messages.Output, error) {
	m.now++
	input.TimeUnixNano = m.now
	outputs := m.channel.Step(input)
	if m.inside.Halted() {
		m.halt = fmt.Errorf("%w: %s", ErrHalted, outputs[0].GetAlarm().GetCause())
		return nil, m.halt
	}
	for _, output := range outputs {
		if reply := output.GetReply(); reply.GetVerdict() == messages.Verdict_VERDICT_REJECTED {
			reply.Findings = nil
		}
	}
	return outputs, nil
}

// identify finds the state that the session is in.
func (m *Machine) identify() error {
	if err := m.reading.take(m.rewinder.memory, m.now); err != nil {
		return err
	}
	state, known := m.states[string(m.reading.key)]
	if !known {
		key := string(m.reading.key)
		state = State(len(m.keys))
		m.keys, m.timers, m.states[key] = append(m.keys, key), append(m.timers, len(m.reading.deadlines)), state
	}
	m.present = state
	return nil
}

// rewind brings the session to a state, with one timer due at the next input unless that is -1.
//
// A changed fact makes its rules fire again, and they may add what the state has already. So the
// result is always read back, and mended until its key is the right one.
func (m *Machine) rewind(to State, due int) error {
	if m.halt != nil || to == m.present && due < 0 {
		return m.halt
	}
	r := &m.rewinder
	r.now, r.deadlines = m.now, r.deadlines[:0]
	for timer := range m.timers[to] {
		r.deadlines = append(r.deadlines, never+int64(timer))
	}
	if due >= 0 {
		r.deadlines[due] = m.now + 1
	}
	const attempts, afreshAt = 6, 3
	for attempt := range attempts {
		if err := r.change(m.keys[to], attempt == afreshAt); err != nil {
			return err
		}
		if err := m.reading.take(r.memory, m.now); err != nil {
			return err
		}
		if string(m.reading.key) == m.keys[to] && slices.Equal(m.reading.deadlines, r.deadlines) {
			m.present = to
			return nil
		}
	}
	r.compare(m.keys[to], false)
	return fmt.Errorf("the rules do not rest in a state that they were in before: %s", r.difference())
}
