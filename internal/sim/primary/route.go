package primary

import (
	"cmp"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
)

// State is where a route is in its life.
type State uint8

// The states.
const (
	Unset State = iota
	Reserved
	Locked
	Entered
	Arrived
	Cancelling
)

// route is a set route.
type route struct {
	*Row
	state  State
	locked bool // stays while it is being cancelled
	holds  []*hold
	timer  time.Duration // 0 if none runs

	reached, released int  // how many sections the train has come to, and left behind
	approached        bool // the approach was occupied at entry
	seenClear         bool // its signal has been cleared
	dropped           bool // its signals stay at stop
	inert             bool // granted by a defect
}

func (x *Interlocking) find(row *Row) *route {
	for _, r := range x.routes {
		if r.Row == row {
			return r
		}
	}
	return nil
}

// State tells how a route stands.
func (x *Interlocking) State(row *Row) State {
	if r := x.find(row); r != nil {
		return r.state
	}
	return Unset
}

// Set lists the routes that are not Unset, oldest first.
func (x *Interlocking) Set() []*Row {
	rows := make([]*Row, len(x.routes))
	for i, r := range x.routes {
		rows[i] = r.Row
	}
	return rows
}

// TimerNear tells whether a timer runs out, or ran out, within a margin of now.
func (x *Interlocking) TimerNear(margin time.Duration) bool {
	near := func(at time.Duration) bool { return at != 0 && (at-x.now).Abs() <= margin }
	return near(x.lastTimer) || slices.ContainsFunc(x.routes, func(r *route) bool { return near(r.timer) })
}

func (x *Interlocking) reserve(row *Row) {
	r := &route{Row: row, state: Reserved, inert: row == x.Defects.Grants}
	for _, claim := range row.Claims {
		r.holds = append(r.holds, &hold{x.asGranted(row, claim), r})
	}
	for _, h := range r.holds {
		x.plant[h.Node].holds = append(x.plant[h.Node].holds, h)
	}
	x.routes = append(x.routes, r)
	x.touch(r)
}

func (x *Interlocking) touch(r *route) {
	for _, h := range r.holds {
		x.touched = append(x.touched, h.Node)
	}
}

func (x *Interlocking) letGo(r *route, goes func(*hold) bool) {
	r.holds = slices.DeleteFunc(r.holds, func(h *hold) bool {
		if !goes(h) {
			return false
		}
		e := x.plant[h.Node]
		e.holds = slices.DeleteFunc(e.holds, func(other *hold) bool { return other == h })
		x.touched = append(x.touched, h.Node)
		if h.Use == Running && h.Node.Kind.IsSignal() {
			x.show(h.Node, facts.Stop)
		}
		return true
	})
}

func (x *Interlocking) remove(r *route) {
	if r.timer != 0 {
		x.lastTimer = x.now
	}
	x.letGo(r, func(*hold) bool { return true })
	x.routes = slices.DeleteFunc(x.routes, func(other *route) bool { return other == r })
}

func (x *Interlocking) hearOccupancy(section *facts.Node, now facts.FreeOccupied) {
	before := x.plant[section].occupancy
	if x.plant[section].occupancy = now; before != facts.Free || now != facts.Occupied {
		return
	}
	for _, r := range slices.Clone(x.routes) {
		if !r.locked || r.reached == len(r.Sections) || r.Sections[r.reached] != section {
			continue
		}
		if r.reached == 0 {
			x.enter(r)
		} else if x.plant[r.Sections[r.reached-1]].occupancy == facts.Occupied {
			r.reached++
		}
		if r.reached == len(r.Sections) {
			r.timer = x.now + x.times.Approach
		}
	}
}

func (x *Interlocking) enter(r *route) {
	r.state, r.reached, r.timer = Entered, 1, 0
	r.approached = !x.Free(r.Approach()...)
	for _, entry := range x.routes {
		if entry.Goal == r.Start && entry != r && entry.reached == len(entry.Sections) {
			x.letGo(entry, func(h *hold) bool { return h.until == withOverlap })
		}
	}
}

func (x *Interlocking) releaseBehind(r *route) {
	expired := r.timer != 0 && r.timer <= x.now
	if r.state == Entered {
		for r.released < r.reached-1 && x.Free(r.Sections[r.released]) {
			r.released++
			x.letGo(r, func(h *hold) bool { return h.until != withOverlap && h.until < r.released })
		}
		if x.hasArrived(r, expired) {
			x.arrive(r)
			expired = false
		}
	}
	switch r.state {
	case Cancelling:
		if expired {
			x.remove(r)
		}
	case Arrived:
		occupied := func(h *hold) bool { return h.Use == Overlap && h.Node.Kind == facts.KindSection && !x.Free(h.Node) }
		if len(r.holds) == 0 || expired && !slices.ContainsFunc(r.holds, occupied) {
			x.remove(r)
		}
	}
}

// hasArrived takes whether the train came into the last section an approach-locking time ago.
func (x *Interlocking) hasArrived(r *route, stood bool) bool {
	last := len(r.Sections) - 1
	pointBehind := func(h *hold) bool { return hasInterlock(h.Node) && h.until != withOverlap && h.until < last }
	switch {
	case x.plant[r.Sections[last]].occupancy != facts.Occupied:
		return false
	case stood && !slices.ContainsFunc(r.holds, pointBehind):
		x.lastTimer = x.now
		return true
	case last == 0:
		return r.approached && x.Free(r.Approach()...)
	}
	return r.released == last
}

func (x *Interlocking) arrive(r *route) {
	r.state, r.timer = Arrived, 0
	x.letGo(r, func(h *hold) bool { return h.until != withOverlap })
	if r.Overlap != nil {
		r.timer = x.now + cmp.Or(x.times.Scale(r.Overlap.Release), x.times.Overlap)
	}
}
