package sim

import (
	"fmt"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// commandPrefix marks the simulator's commands, to tell them from a person's in a live run.
const commandPrefix = "sim-"

// desk is the operator, who gives one command at a time.
//
// Like a person at a panel, it acts on a state that has stood for a moment. A
// command that raced a report could get two verdicts that are both right.
type desk struct {
	*world
	link   *link
	busy   bool
	closed bool // while a fault is dealt with
	run    uint32
	issued int
	undo   *messages.Command // ends the lock or block that is in force
}

// settleTime is longer than any report is under way.
func (w *world) settleTime() time.Duration { return max(time.Second, w.times.Grace/4) }

func (d *desk) take() {
	d.Await(clock.Forever, func() bool { return !d.busy && !d.closed })
	d.busy = true
}

func (d *desk) leave() { d.busy = false }

// give sends a command and waits until its verdict has come round.
func (d *desk) give(command *messages.Command) {
	d.send(command)
	d.Sleep(3 * longestDelay)
}

func (d *desk) send(command *messages.Command) {
	d.issued++
	d.report.Commands++
	id := fmt.Sprintf("%s%08x-%d", commandPrefix, d.run, d.issued)
	d.link.send(&messages.Input{Id: id, Body: &messages.Input_Command{Command: command}})
}

func forRoute(verb messages.Verb, row *primary.Row) *messages.Command {
	return &messages.Command{Verb: verb, Route: row.Name}
}

func forElement(verb messages.Verb, node *facts.Node) *messages.Command {
	return &messages.Command{Verb: verb, Element: node.Name}
}

// giveIf is for a caller that has the desk. It gives the command if its reason holds now and a moment later.
func (d *desk) giveIf(reason func() bool, command *messages.Command) bool {
	if !reason() {
		return false
	}
	d.Sleep(d.settleTime())
	d.Await(clock.Forever, func() bool { return !d.primary.TimerNear(d.settleTime() + scanCycle) })
	if !reason() {
		return false
	}
	d.give(command)
	return true
}

// order is giveIf for a caller that must wait for the desk.
func (d *desk) order(reason func() bool, command *messages.Command) bool {
	d.take()
	given := d.giveIf(reason, command)
	d.leave()
	return given
}

func always() bool { return true }

// set takes a nil owner for a route that no train will use.
func (d *desk) set(row *primary.Row, owner *train) bool {
	if !d.order(func() bool { return d.usable(row) }, forRoute(messages.Verb_VERB_ROUTE, row)) || d.primary.State(row) == primary.Unset {
		return false
	}
	d.owners[row] = owner
	return true
}

func (d *desk) waiting(row *primary.Row) bool {
	state := d.primary.State(row)
	return state == primary.Reserved || state == primary.Locked
}

func (d *desk) cancel(row *primary.Row) {
	if !d.order(func() bool { return d.waiting(row) }, forRoute(messages.Verb_VERB_CANCEL, row)) {
		d.release(row) // something else has run into it
	}
}

// release is the emergency release of a route that no train will finish.
func (d *desk) release(row *primary.Row) {
	d.take()
	stuck := func() bool { return d.primary.State(row) == primary.Entered }
	if d.giveIf(stuck, forRoute(messages.Verb_VERB_RELEASE, row)) {
		d.give(forRoute(messages.Verb_VERB_CONFIRM, row))
		d.report.Releases++
	}
	d.leave()
}

// chores is the script of all that an operator does besides running trains.
func (d *desk) chores() {
	chores := []func(){d.askInVain, d.askInVain, d.changeMind, d.throwPoint, d.lockForAWhile, d.blockForAWhile, d.askStatus, d.lendKey}
	for {
		d.Sleep(d.Between(20*time.Second, 2*time.Minute))
		clock.Pick(d.Dice, chores)()
	}
}

// refused tells a route that another, which no train has entered yet, keeps out.
func (d *desk) refused(row *primary.Row) bool {
	_, inTheWay := d.primary.Admits(row)
	return inTheWay != nil && d.waiting(inTheWay)
}

func (d *desk) askInVain() {
	if row, found := clock.PickWhere(d.Dice, d.primary.Table, d.refused); found {
		d.order(func() bool { return d.refused(row) }, forRoute(messages.Verb_VERB_ROUTE, row))
	}
}

func (d *desk) changeMind() {
	if row, found := clock.PickWhere(d.Dice, d.primary.Table, d.usable); found && d.set(row, nil) {
		d.Sleep(d.Between(0, 30*time.Second))
		d.cancel(row)
	}
}

// idle tells an element that no route holds and no train is on or bound for.
func (d *desk) idle(node *facts.Node) bool {
	return !d.primary.Held(node) && d.open(nil, node.Sections...)
}

func (d *desk) throwPoint() {
	point, found := clock.PickWhere(d.Dice, d.station.Elements, func(node *facts.Node) bool { return node.Kind.Moves() && d.idle(node) })
	if !found {
		return
	}
	to := d.field.devices[point].position.Opposite()
	command := forElement(messages.Verb_VERB_THROW, point)
	command.Position = point.PositionWord(to)
	d.order(func() bool { return d.idle(point) && d.primary.Throwable(point, to) && d.atRest(point) }, command)
}

// atRest tells that a point is not moving, and that no vehicle is about to foul it.
func (d *desk) atRest(point *facts.Node) bool {
	for _, node := range []*facts.Node{point, point.Coupled} {
		if node == nil {
			continue
		}
		for _, fouling := range node.Fouling {
			if !d.open(nil, fouling.Section) {
				return false
			}
		}
		if !d.idle(node) || d.primary.Driven(node).IsEnd() {
			return false
		}
	}
	return true
}

func (d *desk) lockForAWhile() {
	d.forAWhile(messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK, func(node *facts.Node) bool { return node.Kind.Moves() && d.atRest(node) })
}

func (d *desk) blockForAWhile() {
	d.forAWhile(messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK, func(node *facts.Node) bool { return node.Kind.IsTrack() && d.idle(node) })
}

func (d *desk) forAWhile(do, undo messages.Verb, suits func(*facts.Node) bool) {
	node, found := clock.PickWhere(d.Dice, d.station.Elements, suits)
	if !found {
		return
	}
	d.undo = forElement(undo, node)
	if d.order(func() bool { return suits(node) }, forElement(do, node)) {
		d.Sleep(d.Between(5*time.Second, 40*time.Second))
		d.order(always, d.undo)
	}
	d.undo = nil
}

func (d *desk) askStatus() {
	d.order(always, forElement(messages.Verb_VERB_ASD, clock.Pick(d.Dice, d.station.Elements)))
}
