package impolite

import (
	"fmt"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
)

// dispatch is the script that brings in trains.
func (w *world) dispatch() {
	for failures := 0; ; w.Sleep(w.Between(2*time.Second, 30*time.Second)) {
		if len(w.trains) >= w.config.Trains {
			continue
		}
		// Where no line leads in, or none has for a long time, a train is put on the track.
		if failures++; w.comeIn() || (failures > 40 || w.report.Left == 0 && failures > 3) && w.putOn() {
			failures = 0
		}
	}
}

func (w *world) newTrain(length float64) *train {
	w.report.Trains++
	t := &train{world: w, name: fmt.Sprint("train ", w.report.Trains), length: length, top: w.Uniform(slowestTrain, fastestTrain),
		halted: true, movedAt: w.Now, routedAt: w.Now}
	w.trains = append(w.trains, t)
	w.Start(t.drive)
	w.Start(t.journey)
	return t
}

// anyLength is that of a light engine, of an ordinary train, or of one that fits few tracks.
func (w *world) anyLength() float64 {
	switch luck := w.Float64(); {
	case luck < 0.3:
		return w.Uniform(shortestEngine, longestEngine)
	case luck < 0.9:
		return w.Uniform(shortestTrain, longestTrain)
	}
	return w.Uniform(longestTrain, longestFreight)
}

func isDetected(s step) bool { return s.circuit != nil }

func hasVehicles(s step) bool { return len(s.trains) > 0 }

// comeIn has the neighbour send a train. The operator keeps the line for it, as far as the first signal.
func (w *world) comeIn() bool {
	if len(w.entries) == 0 {
		return false
	}
	outside := step{cell: w.cells[clock.Pick(w.Dice, w.entries)][0], out: facts.Joint}
	run, end := w.runFrom(outside)
	way := append([]step{outside}, run...)
	// With no section on the line, only the operator keeps the trains of both directions apart.
	opposed := func(row *primary.Row) bool { return row.Goal == outside.node && w.desk.bookings[row] != nil }
	if end.cell == nil || len(w.from[end.node]) == 0 || slices.ContainsFunc(way, hasVehicles) ||
		!slices.ContainsFunc(run, isDetected) && slices.ContainsFunc(w.table, opposed) {
		return false
	}
	g := w.desk.protect(way, nil)
	if g == nil {
		return false
	}
	if slices.ContainsFunc(way, hasVehicles) || !w.lineside.Offer(w.blockOn(way)) {
		w.desk.lift(g)
		return false
	}
	const lead = 500 // metres before the edge, which is enough for an emergency stop
	t := w.newTrain(w.anyLength())
	t.reshape([]step{outside}, beyondEdge-lead-t.length, beyondEdge-lead, t.length)
	t.speed, t.line = t.top, w.lineside.Enter(w.blockOn(way))
	t.escort(g)
	w.tell("%s, %.0f m at %.0f km/h, comes in at %s", t.name, t.length, t.top*3.6, outside.node.Name)
	return true
}

// putOn stands a train in front of a signal, shortened to fit.
func (w *world) putOn() bool {
	if len(w.table) == 0 {
		return false
	}
	start := clock.Pick(w.Dice, w.table).Start
	back, _ := w.runFrom(step{cell: w.cells[start][0], in: facts.Back, out: facts.Front})
	wanted, room, cells := w.anyLength(), 0.0, 0
	for ; cells < len(back) && room < wanted+standOff && back[cells].signal == nil; cells++ {
		room += back[cells].length
	}
	berth := reversed(back[:cells])
	suits := func() bool {
		return room > shortestEngine+standOff && !slices.ContainsFunc(berth, hasVehicles) &&
			!slices.ContainsFunc(berth, func(s step) bool { return s.circuit != nil && s.circuit.faulty || len(s.crossings) > 0 }) &&
			(slices.ContainsFunc(berth, isDetected) || !w.routeLeadsInto(cellsIn(berth)))
	}
	if !suits() {
		return false
	}
	g := w.desk.protect(berth, nil)
	if g == nil {
		return false
	}
	if !suits() {
		w.desk.lift(g)
		return false
	}
	t := w.newTrain(min(wanted, room-standOff))
	t.incident = w.judge.begin("", t.name+" is put on the track", place{})
	t.reshape(berth, room-standOff-t.length, berth[cells-1].length-standOff, t.length)
	t.headAt = max(t.headAt, 0)
	t.incident.end()
	t.escort(g)
	w.tell("%s, %.0f m, is put in front of %s", t.name, t.length, start.Name)
	return true
}

func (w *world) routeLeadsInto(cells []*cell) bool {
	return slices.ContainsFunc(w.table, func(row *primary.Row) bool { return w.runsOver(row, cells) })
}

// takeAway lifts a train off where it stands. To its sections it has simply vanished.
func (t *train) takeAway() {
	if !t.gone {
		t.judge.begin("", t.name+" is taken off the track", t.surroundings()).end()
		t.tell("%s is taken off the track in %s", t.name, t.where())
		t.remove()
	}
}
