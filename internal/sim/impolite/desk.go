package impolite

import (
	"fmt"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// desk is the operator, who gives any number of commands at any instant, and leaves it to Tappet to refuse them.
// He answers only for what he confirms after Tappet has named it, and for moves without a signal.
type desk struct {
	*link
	bookings map[*primary.Row]*booking
	calling  map[*primary.Row]bool // a subsidiary signal is being asked for
	asking   map[*primary.Row]bool // so is that, or an emergency release
	barred   map[*facts.Node]int   // how many reasons each has to be locked or blocked
}

// booking is a route that was accepted, and may still be held.
type booking struct {
	row      *primary.Row
	at       time.Duration
	train    *train // that has entered it
	arrived  bool   // that train has come into its last section
	givenUp  bool
	released bool // as far as the operator can tell
}

// give sends a command and waits for the reply.
func (d *desk) give(command *messages.Command) (reply *messages.Reply) {
	d.report.Commands++
	id := fmt.Sprint("c", d.report.Commands)
	due := d.send(&messages.Input{Id: id, Body: &messages.Input_Command{Command: command}}, func(outputs []*messages.Output) {
		for _, out := range outputs {
			if out.GetReply().GetId() == id {
				reply = out.GetReply()
			}
		}
	})
	d.Sleep(due - d.Now)
	return reply
}

func (d *desk) onRoute(verb messages.Verb, row *primary.Row) *messages.Reply {
	return d.give(&messages.Command{Verb: verb, Route: row.Name})
}

func (d *desk) onElement(verb messages.Verb, name string) *messages.Reply {
	return d.give(&messages.Command{Verb: verb, Element: name})
}

func accepted(reply *messages.Reply) bool {
	return reply.GetVerdict() == messages.Verdict_VERDICT_ACCEPTED
}

func pending(reply *messages.Reply) bool {
	return reply.GetVerdict() == messages.Verdict_VERDICT_PENDING
}

// set asks for a route, and sees to it that the route goes again.
func (d *desk) set(row *primary.Row, patience time.Duration) *booking {
	at := d.Now
	if !accepted(d.onRoute(messages.Verb_VERB_ROUTE, row)) {
		return nil
	}
	return d.book(row, at, patience)
}

func (d *desk) book(row *primary.Row, at, patience time.Duration) *booking {
	b := &booking{row: row, at: at}
	d.bookings[row] = b
	d.Start(func() { d.mind(b, patience) })
	return b
}

func (d *desk) noteEntry(row *primary.Row, t *train) {
	if b := d.bookings[row]; b != nil {
		b.train, t.entered = t, b
	}
}

// mind cancels a route that no train takes, and releases one that a train has left standing.
func (d *desk) mind(b *booking, patience time.Duration) {
	current := func() bool { return d.bookings[b.row] == b }
	cells := d.cellsOf(b.row)
	d.Await(patience, func() bool { return b.train != nil || !current() })
	for b.train == nil && current() && d.signals[b.row.Start].permits() && d.boundFor(cells, nil) {
		d.Sleep(10 * time.Second)
	}
	if b.givenUp = true; b.train == nil && current() {
		reply := d.onRoute(messages.Verb_VERB_CANCEL, b.row)
		b.released = accepted(reply) && len(reply.GetFindings()) == 0
	}
	for gone := 0; gone < 2 && current(); {
		d.Sleep(d.config.Times.Approach + d.Between(5*time.Second, 30*time.Second))
		if !current() || b.train != nil && b.train.row == b.row && d.Now-b.train.movedAt < d.config.Times.Overlap+time.Minute {
			continue
		}
		if !d.release(b.row) && current() && !accepted(d.onRoute(messages.Verb_VERB_CANCEL, b.row)) {
			gone, b.released = gone+1, true
		}
	}
	if current() {
		delete(d.bookings, b.row)
	}
}

// release tries the emergency release, and tells whether there was a route for it.
// If Tappet names nothing, the operator takes its word. Otherwise he makes sure that no train is on its way.
func (d *desk) release(row *primary.Row) bool {
	if d.asking[row] {
		return true
	}
	d.asking[row] = true
	reply := d.onRoute(messages.Verb_VERB_RELEASE, row)
	if pending(reply) {
		d.Sleep(d.Between(3*time.Second, 8*time.Second))
		if (len(reply.GetFindings()) == 0 || !d.boundFor(d.cellsOf(row), nil)) && accepted(d.onRoute(messages.Verb_VERB_CONFIRM, row)) {
			d.report.Releases++
		} else {
			d.Sleep(d.config.Times.Confirm)
		}
	}
	delete(d.asking, row)
	return pending(reply)
}

// callOn gives a standing train the subsidiary signal, on the same terms as release.
func (d *desk) callOn(row *primary.Row, t *train) {
	if d.asking[row] || row.Start.Kind == facts.KindShuntingSignal || len(row.Signals) > 1 {
		return
	}
	at := d.Now
	d.asking[row] = true
	if reply := d.onRoute(messages.Verb_VERB_SUBSIDIARY, row); pending(reply) {
		d.Sleep(d.Between(2*time.Second, 8*time.Second))
		d.calling[row] = len(reply.GetFindings()) == 0 || d.inspect(row, t)
		if d.calling[row] && accepted(d.onRoute(messages.Verb_VERB_CONFIRM, row)) {
			d.report.Subsidiaries++
			t.booking = d.book(row, at, d.config.Times.Subsidiary)
			d.Sleep(time.Second)
		} else {
			d.Sleep(d.config.Times.Confirm)
		}
	}
	delete(d.calling, row)
	delete(d.asking, row)
}

// inspect tells that a route's points lie right, and that nothing else is on its way into it.
func (d *desk) inspect(row *primary.Row, t *train) bool {
	cells := d.cellsOf(row)
	return !d.boundFor(cells, t) && !slices.ContainsFunc(cells, func(c *cell) bool { return c.guards > 0 }) &&
		!slices.ContainsFunc(row.Way, func(pass primary.Pass) bool {
			p := d.points[pass.Node]
			return p != nil && (p.lies != pass.Position || p.shows == facts.Trailed)
		})
}

// boundFor tells that a train, other than one, moves in some cells or may come into them.
func (w *world) boundFor(cells []*cell, except *train) (bound bool) {
	meets := func(c *cell) { bound = bound || slices.Contains(cells, c) }
	for _, t := range w.trains {
		if t == except || t.speed == 0 && (t.halted || t.parked || t.wrecked || t.outlook().distance < 1) {
			continue
		}
		const farEnough = 5000
		t.look(farEnough, meets)
		braking := t.speed*t.speed/(2*emergencyBrake) + t.overrun + t.headAt
		for s := t.head(); s.cell != nil && braking > 0; s = w.next(s) {
			meets(s.cell)
			braking -= s.length + tiny
		}
		for _, s := range t.body {
			meets(s.cell)
		}
	}
	return bound
}

func (d *desk) isBooked(row *primary.Row) bool {
	return d.bookings[row] != nil && !d.bookings[row].givenUp
}

// isCalled tells a route whose subsidiary signal may still count.
func (d *desk) isCalled(row *primary.Row) bool {
	s := d.signals[row.Start]
	return s.row == row && len(s.grant.words) > 0 && s.grant.words[0] == "accepted" && d.Now-s.grant.at < d.config.Times.Subsidiary+toBeKnown
}
