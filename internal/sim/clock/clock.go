// Package clock gives a simulation its time, its scripts and its luck.
package clock

import (
	"container/heap"
	"iter"
	"time"
)

// Clock runs events in the order of their time, and of their making within one time.
// Trains, the operator and faults are scripts that sleep on it. Only one runs at any moment.
type Clock struct {
	Now     time.Duration
	events  eventQueue
	made    uint64
	running *script
	scripts map[*script]bool
}

type event struct {
	at    time.Duration
	order uint64
	do    func()
}

type eventQueue []*event

func (q eventQueue) Len() int      { return len(q) }
func (q eventQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q eventQueue) Less(i, j int) bool {
	return q[i].at < q[j].at || q[i].at == q[j].at && q[i].order < q[j].order
}
func (q *eventQueue) Push(e any) { *q = append(*q, e.(*event)) }
func (q *eventQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// After has something done later.
func (c *Clock) After(delay time.Duration, do func()) {
	c.made++
	heap.Push(&c.events, &event{c.Now + max(delay, 0), c.made, do})
}

// NextAt is the time of the next event.
func (c *Clock) NextAt() time.Duration { return c.events[0].at }

// RunNext moves on to the next event.
func (c *Clock) RunNext() {
	e := heap.Pop(&c.events).(*event)
	c.Now = e.at
	e.do()
}

type script struct {
	yield  func(time.Duration) bool
	resume func()
	stop   func()
}

// stopped unwinds a script that is still asleep when the simulation ends.
type stopped struct{}

// Start begins a script.
func (c *Clock) Start(body func()) {
	s := &script{}
	var next func() (time.Duration, bool)
	next, s.stop = iter.Pull(func(yield func(time.Duration) bool) {
		defer func() {
			if cause := recover(); cause != nil && cause != (stopped{}) {
				panic(cause)
			}
		}()
		s.yield = yield
		body()
	})
	s.resume = func() {
		c.running = s
		if delay, asleep := next(); asleep {
			c.After(delay, s.resume)
		} else {
			delete(c.scripts, s)
		}
	}
	if c.scripts == nil {
		c.scripts = map[*script]bool{}
	}
	c.scripts[s] = true
	c.After(0, s.resume)
}

// StopScripts ends every script where it sleeps. Scripts defer nothing, so the order does not matter.
func (c *Clock) StopScripts() {
	for s := range c.scripts {
		s.stop()
	}
	clear(c.scripts)
}

// Sleep is for the script that is running.
func (c *Clock) Sleep(delay time.Duration) {
	if !c.running.yield(delay) {
		panic(stopped{})
	}
}

// glance is how often a waiting script looks again.
const glance = 700 * time.Millisecond

// Forever is longer than any run.
const Forever = time.Duration(1 << 62)

// Await sleeps until something holds, or gives up after patience.
func (c *Clock) Await(patience time.Duration, holds func() bool) bool {
	for end := c.Now + patience; !holds(); c.Sleep(glance) {
		if c.Now >= end {
			return false
		}
	}
	return true
}

// Scripts counts those that have not ended.
func (c *Clock) Scripts() int { return len(c.scripts) }
