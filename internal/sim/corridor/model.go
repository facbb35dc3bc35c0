package corridor

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"
)

// order is a dispatcher's answer to a train at a signal.
type order uint8

const (
	hold order = iota
	goStraight
	takeSiding
)

// dispatcher decides for the trains. It is told of those on the line, and of the first in each yard.
type dispatcher interface {
	appeared(*train)
	changed(*train)
	left(*train)
	decide(*train) (order, error)
}

// model is one run.
type model struct {
	config     Config
	line       *line
	dispatcher dispatcher
	tally      tally

	now     time.Duration
	yards   [2]arrivals // by class
	running []*train
	waiting []*train // longest first
	within  []int    // by block number: how many trains cover it
}

// arrivals is the traffic of one class. Each has its own random numbers, so
// that every dispatcher meets the same trains.
type arrivals struct {
	random *rand.Rand
	perDay float64
	next   time.Duration
	count  int
	queue  []*train
}

const (
	never      = time.Duration(1<<63 - 1)
	longestRun = 36525 * day // well short of where a Duration overflows
)

func simulate(config Config, d dispatcher) (Result, error) {
	m := &model{config: config, line: newLine(config), dispatcher: d}
	m.within = make([]int, len(m.line.blocks)+1)
	for c, perDay := range [...]float64{loaded: config.LoadedPerDay, empty: config.EmptyPerDay} {
		m.yards[c] = arrivals{random: rand.New(rand.NewPCG(config.Seed, uint64(c))), perDay: perDay}
		if perDay == 0 {
			m.yards[c].next = never
		}
	}
	for m.nextEvent() {
		if m.now > longestRun {
			return Result{}, errors.New("the queues take over 100 years to clear; give fewer trains or days")
		}
		if err := m.askWaiting(); err != nil {
			return Result{}, err
		}
		for len(m.running) == 0 && len(m.waiting) > 0 {
			m.breakDeadlock()
			if err := m.askWaiting(); err != nil {
				return Result{}, err
			}
		}
	}
	return m.tally.result(config), nil
}

// nextEvent lets the earliest event happen, and tells whether there was one.
func (m *model) nextEvent() bool {
	arriving := loaded
	if m.yards[empty].next < m.yards[loaded].next {
		arriving = empty
	}
	due := m.yards[arriving].next
	var first *train
	for _, t := range m.running {
		if t.due < due {
			first, due = t, t.due
		}
	}
	if due == never {
		return false
	}
	m.now = due
	switch {
	case first == nil:
		m.arrive(arriving)
	case first.head != first.tail:
		m.clearTail(first)
	default:
		m.reachSignal(first)
	}
	return true
}

func (m *model) arrive(c class) {
	y := &m.yards[c]
	y.count++
	y.queue = append(y.queue, &train{class: c, number: y.count, arrived: m.now, head: m.line.origin[c], tail: m.line.origin[c]})
	m.tally.arrived(c, len(y.queue))
	if len(y.queue) == 1 {
		m.callUp(y.queue[0])
	}
	gap := y.random.ExpFloat64() / y.perDay * float64(day)
	if y.next = never; gap < float64(m.config.horizon()-m.now) {
		y.next = m.now + time.Duration(gap)
	}
}

// callUp brings the first train of a yard to its signal.
func (m *model) callUp(t *train) {
	t.waiting = true
	m.waiting = append(m.waiting, t)
	m.dispatcher.appeared(t)
}

func (m *model) leaveYard(c class) {
	y := &m.yards[c]
	if y.queue = y.queue[1:]; len(y.queue) > 0 {
		m.callUp(y.queue[0])
	}
}

// askWaiting asks for every train at a signal, the longest waiting first, until none more may go.
func (m *model) askWaiting() error {
	for i := 0; i < len(m.waiting); i++ {
		t := m.waiting[i]
		started := time.Now()
		answer, err := m.dispatcher.decide(t)
		m.tally.decided(time.Since(started))
		if err != nil {
			return err
		}
		if answer == hold {
			continue
		}
		m.waiting = slices.Delete(m.waiting, i, i+1)
		m.running = append(m.running, t)
		if next := t.ahead(); answer == takeSiding && next.beside != nil {
			m.enter(t, next.beside)
		} else {
			m.enter(t, next)
		}
		i = -1 // its going may free one that was asked before
	}
	return nil
}

// enter runs a train's head into a block, whatever is there.
func (m *model) enter(t *train, b *block) {
	t.head, t.waiting = b, false
	if b.kind != yard {
		m.tally.collisions += m.within[b.number]
		m.within[b.number]++
	}
	m.trace(t, t.entry(b))
	t.due = m.now + travel(m.config.trainMiles(), t.speed(&m.config))
	m.dispatcher.changed(t)
	if t.tail.kind == yard {
		m.leaveYard(t.class)
	}
}

func (m *model) clearTail(t *train) {
	if t.tail.kind != yard {
		m.within[t.tail.number]--
	}
	t.tail = t.head
	if t.head.kind == yard {
		m.stopRunning(t)
		m.dispatcher.left(t)
		m.tally.finished(t, m.now, &m.config)
		return
	}
	m.trace(t, t.entry(t.head)+float64(t.class.heading())*m.config.trainMiles())
	t.due = m.now + travel(t.head.east-t.head.west-m.config.trainMiles(), t.speed(&m.config))
	m.dispatcher.changed(t)
}

func (m *model) reachSignal(t *train) {
	m.trace(t, t.entry(t.ahead()))
	if t.ahead().kind == yard { // the line ends without a signal
		m.enter(t, t.ahead())
		return
	}
	m.stopRunning(t)
	t.waiting = true
	m.waiting = append(m.waiting, t)
	m.dispatcher.changed(t)
}

func (m *model) stopRunning(t *train) {
	m.running = slices.DeleteFunc(m.running, func(other *train) bool { return other == t })
}

// breakDeadlock is for when every train waits and none may go. It takes them off, so that the run can go on.
func (m *model) breakDeadlock() {
	m.tally.deadlocks++
	stuck := m.waiting
	m.waiting = nil
	clear(m.within)
	for _, t := range stuck {
		m.dispatcher.left(t)
		if t.head.kind == yard {
			m.leaveYard(t.class)
		}
	}
}

// trace keeps the courses that touch the window, from the yard on.
func (m *model) trace(t *train, mile float64) {
	if t.arrived < m.config.Trace.To {
		t.course = append(t.course, waypoint{m.now, mile, t.head.kind})
	}
}
