package prove

import (
	"errors"
	"math/bits"
	"time"

	"github.com/tappet-rail/tappet/internal/prove/machine"
	"github.com/tappet-rail/tappet/internal/prove/world"
	"github.com/tappet-rail/tappet/internal/prove/zone"
	"github.com/tappet-rail/tappet/messages"
)

// A moment is the state of the world and of Tappet. Its timers are Tappet's, and then the world's.
type moment struct {
	world   world.State
	channel machine.State
	running uint8 // a bit for each of the world's timers
}

// An event is a move of the world, or the end of a timer.
type event struct {
	move  world.Move
	timer int // -1 for a move
}

// driver plays events, and is the world's surroundings meanwhile.
type driver struct {
	railway *world.Railway
	scope   world.Scope
	machine *machine.Machine
	anyPace bool
	// heard, if set, is told each input and its outputs. The line is nil when a timer of Tappet's ran out.
	heard func(line *world.Line, outputs []*messages.Output)

	now           moment
	own           [world.Timers]zone.Source
	tappet, spare []zone.Source
	sources       []zone.Source // of the timers after the event
	err           error
}

// play leaves the next moment in d.now.
func (d *driver) play(from *moment, e event) (accident *world.Accident) {
	d.now, d.tappet = *from, d.tappet[:0]
	tappets := d.machine.Timers(from.channel)
	for timer := range tappets {
		d.tappet = append(d.tappet, zone.Source{Was: timer})
	}
	place := tappets
	for timer := range world.Timers {
		if from.running&(1<<timer) != 0 {
			if d.own[timer] = (zone.Source{Was: place}); place == e.timer {
				e.move = world.RunOut(timer)
			}
			place++
		}
	}
	if e.timer >= 0 && e.timer < tappets {
		edge, err := d.machine.Expire(from.channel, e.timer)
		accident = d.railway.Hear(d.scope, &d.now.world, d.follow(nil, edge, err), d)
	} else {
		accident = d.railway.Play(d.scope, &d.now.world, e.move, d)
	}
	if errors.Is(d.err, machine.ErrHalted) {
		accident, d.err = &world.Accident{Kind: InternalFault, Sentence: d.err.Error()}, nil
	}
	d.sources = append(d.sources[:0], d.tappet...)
	for running := d.now.running; running != 0; running &= running - 1 {
		d.sources = append(d.sources, d.own[bits.TrailingZeros8(running)])
	}
	return accident
}

// Tell gives Tappet an input.
func (d *driver) Tell(line *world.Line) []*messages.Output {
	if d.err != nil {
		return nil
	}
	edge, err := d.machine.Step(d.now.channel, line.Input)
	return d.follow(line, edge, err)
}

func (d *driver) follow(line *world.Line, edge *machine.Edge, err error) []*messages.Output {
	if err != nil {
		edge, d.err = &machine.Edge{To: d.now.channel}, err
	}
	d.now.channel, d.spare = edge.To, d.spare[:0]
	for _, timer := range edge.Timers {
		if timer.Was >= 0 {
			d.spare = append(d.spare, d.tappet[timer.Was])
		} else {
			d.spare = append(d.spare, zone.Source(timer))
		}
	}
	d.tappet, d.spare = d.spare, d.tappet
	if d.heard != nil {
		d.heard(line, edge.Outputs)
	}
	return edge.Outputs
}

// Start starts one of the world's timers.
func (d *driver) Start(timer int, length time.Duration) {
	d.own[timer] = zone.Source{Was: -1, After: length}
	d.now.running |= 1 << timer
}

// Stop ends one.
func (d *driver) Stop(timer int) { d.now.running &^= 1 << timer }

// Pace is how long the world waits for Tappet. A timer of Tappet's with no more time left runs
// out before anything else happens. Such timers excuse late reports, and the world has none.
const Pace = 3 * time.Second

// mustWait tells whether there is such a timer. The world does not wait while a section has failed,
// so that a short fault is tried too, nor if one of its own timers would run out meanwhile.
func (d *driver) mustWait(at *moment, timers zone.Zone) (wait bool) {
	if d.anyPace || at.world.Faulty() {
		return false
	}
	for timer := range timers.Timers() {
		if timers.EndsWithin(timer, Pace) {
			wait = timer < d.machine.Timers(at.channel) // the world's come last
		}
	}
	return wait
}

// keptTimers tells whether the event has left all of some timers as they were.
func (d *driver) keptTimers(timers int) bool {
	for i, source := range d.sources {
		if source.Was != i {
			return false
		}
	}
	return len(d.sources) == timers
}

// worldTimer finds the world's own number for a timer of a moment; -1 for one of Tappet's.
func (d *driver) worldTimer(at *moment, place int) int {
	place -= d.machine.Timers(at.channel)
	for running := at.running; running != 0 && place >= 0; running, place = running&(running-1), place-1 {
		if place == 0 {
			return bits.TrailingZeros8(running)
		}
	}
	return -1
}
