package sim

import (
	"container/heap"
	"iter"
	"time"
)

// clock runs events in the order of their time, and of their making within one time.
// Trains, the operator and faults are scripts that sleep on it. Only one runs at any moment.
type clock struct {
	now     time.Duration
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

func (c *clock) after(delay time.Duration, do func()) {
	c.made++
	heap.Push(&c.events, &event{c.now + max(delay, 0), c.made, do})
}

func (c *clock) nextAt() time.Duration { return c.events[0].at }

func (c *clock) runNext() {
	e := heap.Pop(&c.events).(*event)
	c.now = e.at
	e.do()
}

type script struct {
	yield  func(time.Duration) bool
	resume func()
	stop   func()
}

// stopped unwinds a script that is still asleep when the simulation ends.
type stopped struct{}

func (c *clock) start(body func()) {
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
			c.after(delay, s.resume)
		} else {
			delete(c.scripts, s)
		}
	}
	c.scripts[s] = true
	c.after(0, s.resume)
}

// stopScripts ends every script where it sleeps. Scripts defer nothing, so the order does not matter.
func (c *clock) stopScripts() {
	for s := range c.scripts {
		s.stop()
	}
	clear(c.scripts)
}

func (c *clock) sleep(delay time.Duration) {
	if !c.running.yield(delay) {
		panic(stopped{})
	}
}

// glance is how often a waiting script looks again.
const glance = 700 * time.Millisecond

const forever = time.Duration(1 << 62)

// await sleeps until something holds, or gives up after patience.
func (c *clock) await(patience time.Duration, holds func() bool) bool {
	for end := c.now + patience; !holds(); c.sleep(glance) {
		if c.now >= end {
			return false
		}
	}
	return true
}
