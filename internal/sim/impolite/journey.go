package impolite

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
)

const (
	// After standing this long a train tries something else than a route.
	impatience = 90 * time.Second
	// After this long it is taken off the track.
	deadlock = 12 * time.Minute
)

// journey is the script that finds a train somewhere to go. It has no plan.
func (t *train) journey() {
	for {
		if t.Sleep(t.Between(time.Second, 15*time.Second)); t.gone || t.wrecked {
			return
		}
		switch stood := t.Now - t.movedAt; {
		case stood > deadlock && t.speed == 0:
			t.report.Deadlocks++
			t.takeAway()
		case t.Now-t.routedAt > 2*deadlock && t.speed == 0:
			t.report.Stabled++
			t.takeAway()
		case t.parked:
			t.parked = !t.Chance(0.04)
		case t.speed > 0, t.outlook().road:
			t.runOn()
		case t.guard == nil:
			t.moveOff(stood)
		case !t.seen():
			t.runOn()
		}
	}
}

// runOn often has the next route set in time. Now and then the train stops wherever it is.
func (t *train) runOn() {
	if t.onSight && t.guard == nil && t.Chance(0.03) {
		t.halted = true
	} else if s := t.look(2500, nil).signal; s != nil && !t.halted && t.Chance(0.5) {
		t.askForRoute(s)
	}
}

func (t *train) waitsForRoute() bool { return t.booking != nil && !t.booking.givenUp }

func (t *train) moveOff(stood time.Duration) {
	at := t.look(2*standOff, nil)
	if t.halted && t.standsAtSignal() {
		t.halted = false
	}
	row := t.bookedFrom(at.signal)
	switch luck := t.Float64(); {
	case row != nil && t.Now-t.booking.at > 20*time.Second && luck < 0.25 && t.isVacant(row):
		t.desk.lookInto(row)
	case row != nil && t.Now-t.booking.at > 20*time.Second && luck > 0.75:
		t.desk.callOn(row, t)
	case row != nil:
	case luck < 0.03 && t.row != nil && t.length > shortestTrain && len(t.trains) <= t.config.Trains:
		rear := t.uncouple(t.Uniform(shortestEngine, t.length-shortestEngine-2))
		t.report.Splits++
		t.tell("%s leaves %s behind in %s", t.name, rear.name, rear.where())
	case at.signal != nil && len(t.from[at.signal.node]) > 0 && (luck < 0.8 || stood < impatience && (luck < 0.9 || t.row == nil)):
		t.askForRoute(at.signal)
	case at.signal == nil && luck < 0.6 && t.drawUp():
	default:
		t.turnBack()
	}
}

func (t *train) standsAtSignal() bool {
	run, end := t.runFrom(t.head())
	distance := t.head().length - t.headAt
	for _, s := range run {
		distance += s.length
	}
	return end.cell != nil && end.facesSignal() && distance <= 2*standOff
}

func (t *train) bookedFrom(s *signal) *primary.Row {
	if s != nil && t.waitsForRoute() && t.booking.row.Start == s.node {
		return t.booking.row
	}
	return nil
}

func (w *world) isVacant(row *primary.Row) bool {
	return !slices.ContainsFunc(row.Sections, func(section *facts.Node) bool { return w.circuits[section].shows })
}

// askForRoute mostly picks one that looks free, and sometimes any.
func (t *train) askForRoute(s *signal) {
	if t.bookedFrom(s) != nil {
		return
	}
	careful := t.Chance(0.7)
	row, found := clock.PickWhere(t.Dice, t.from[s.node], func(row *primary.Row) bool { return t.desk.mayAsk(row) && (!careful || t.isVacant(row)) })
	if !found {
		return
	}
	if b := t.desk.set(row, t.Between(40*time.Second, 2*time.Minute)); b != nil {
		t.booking = b
	} else if t.speed == 0 && !t.gone && t.Chance(0.05) {
		t.desk.callOn(row, t)
	}
}

// drawUp moves on sight, with no signal, as far as the next signal or out of the station.
func (t *train) drawUp() bool {
	run, end := t.runFrom(t.head())
	if end.cell == nil || end.isBuffer() {
		return false
	}
	way := append([]step{t.head()}, run...)
	if end.leaves() {
		way = append(way, end)
	}
	g := t.desk.protect(way, t)
	if g == nil {
		return false
	}
	if t.gone || t.wrecked || t.speed > 0 || t.head() != way[0] {
		t.desk.lift(g)
		return true
	}
	t.onSight, t.couples = true, t.Chance(0.5)
	t.escort(g)
	t.tell("%s draws up to %s", t.name, end.node.Name)
	return true
}

func (t *train) turnBack() {
	if t.gone || t.speed > 0 {
		return
	}
	if t.turn(); t.standsAtSignal() || t.drawUp() {
		t.report.Reversals++
		t.tell("%s has changed ends", t.name)
	} else if !t.gone {
		t.turn()
	}
}
