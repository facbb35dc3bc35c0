package impolite

import (
	"fmt"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/lineside"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// Equipment works for the routes that Tappet has accepted. Nothing but Tappet makes a signal wait for it.

// strikeIn is how long before a train a level crossing begins to close, if no route has asked for that.
const strikeIn = 40.0 // seconds

// Needs is for the lineside equipment.
func (w *world) Needs(equipment *facts.Node) bool {
	if slices.ContainsFunc(w.gated[equipment], func(row *primary.Row) bool { return w.desk.mayBeHeld(row, equipment) }) {
		return true
	}
	d := w.lineside.Of(equipment)
	return equipment.Kind == facts.KindLevelCrossing && slices.ContainsFunc(w.trains, func(t *train) bool { return t.nears(d) })
}

// mayBeHeld tells a route that still waits for its train, or whose train has not passed some equipment.
func (d *desk) mayBeHeld(row *primary.Row, equipment *facts.Node) bool {
	b := d.bookings[row]
	switch {
	case b == nil:
		return false
	case !b.arrived:
		return !b.released
	case b.train.gone || b.released:
		return false
	}
	inOverlap := slices.ContainsFunc(row.LevelCrossings, func(c facts.Crossed) bool { return c.Node == equipment && c.InOverlap })
	inRoute := slices.ContainsFunc(b.train.body, func(s step) bool { return d.runsOver(row, []*cell{s.cell}) })
	return inRoute && (b.train.speed > 0 || equipment.Kind != facts.KindLevelCrossing || inOverlap && d.Now-b.train.movedAt < d.config.Times.Overlap)
}

func (t *train) nears(crossing *lineside.Device) bool {
	spans := func(c *cell) bool { return slices.Contains(c.crossings, crossing) }
	near := slices.ContainsFunc(t.body, func(s step) bool { return spans(s.cell) })
	if !near && (t.speed > 0 || !t.halted && !t.parked && !t.wrecked) {
		t.look(t.speed*strikeIn+t.speed*t.speed/(2*serviceBrake)+50, func(c *cell) { near = near || spans(c) })
	}
	return near
}

// covers tells a crossing for which the driver relies on the signal of his route.
func covers(row *primary.Row, crossing *lineside.Device) bool {
	return row != nil && slices.ContainsFunc(row.LevelCrossings, func(c facts.Crossed) bool { return c.Node == crossing.Node && c.Covered })
}

// roadOpenAt tells a crossing that the driver must see secured for himself, and that is not.
func (t *train) roadOpenAt(c *cell, row *primary.Row, onSight bool) bool {
	return slices.ContainsFunc(c.crossings, func(d *lineside.Device) bool {
		return (d.Road != facts.RoadSecured || t.Now-d.Since < longestDelay) && (onSight || !covers(row, d)) && !slices.Contains(t.head().crossings, d)
	})
}

// checkRoads is for a train that has just come onto a cell.
func (t *train) checkRoads(s step) {
	for _, d := range s.crossings {
		if d.Road == facts.RoadSecured || len(t.body) > 1 && slices.Contains(t.body[len(t.body)-2].crossings, d) {
			continue
		}
		if d.Stuck && d.Since+toBeKnown >= t.grant.at {
			t.excuseFor(byOpenRoad, 0)
		}
		if covers(t.row, d) && !t.onSight {
			t.accident(fmt.Sprintf("%s runs onto %s, which is %s", t.name, d.Node.Name, d.Road), nil, t)
		}
		t.judge.begin("", t.name+" could not stop short of "+d.Node.Name, t.placeOf(d.Node.Name)).end()
	}
}

// Showing is for the lineside equipment.
func (w *world) Showing(node *facts.Node) (facts.Aspect, *facts.Route) {
	switch s := w.signals[node]; {
	case s == nil:
		return facts.AspectUndefined, nil
	case s.darkSince > 0:
		return facts.Dark, nil
	case s.row == nil:
		return s.aspect, nil
	default:
		return s.aspect, s.row.Route
	}
}

// Send is for the lineside equipment, which the first controller serves.
func (w *world) Send(_ *facts.Node, status *messages.Status) { w.controllers[0].sendStatus(status) }

// Restate is for the lineside equipment.
func (w *world) Restate(node *facts.Node) { w.signals[node].report() }

func (w *world) installEquipment() {
	w.lineside = lineside.New(w.station, &w.Clock, w.Dice, w)
	for _, d := range w.lineside.Devices {
		w.controllers[0].reports = append(w.controllers[0].reports, func() { w.lineside.Report(d) })
	}
	for _, row := range w.table {
		for _, gate := range row.Gates() {
			w.gated[gate] = append(w.gated[gate], row)
		}
	}
	for _, node := range w.station.Elements {
		for _, c := range w.cells[node] {
			var section *facts.Node
			if c.circuit != nil {
				section = c.circuit.node
			}
			c.crossings = w.lineside.CrossingsAt(node, section)
		}
	}
}

// lendKey lets a shunter have a key that no route needs. He turns its points, and turns them back.
func (d *desk) lendKey() {
	key, found := clock.PickWhere(d.Dice, d.lineside.Devices, d.spareKey)
	if !found {
		return
	}
	d.lineside.SetKey(key, facts.KeyReleased)
	if d.Sleep(d.Between(5*time.Second, 20*time.Second)); d.Chance(0.8) {
		d.lineside.SetKey(key, facts.KeyOut)
		d.turnByHand(key, facts.Position.Opposite)
		d.Sleep(d.Between(10*time.Second, 2*time.Minute))
		d.turnByHand(key, func(proved facts.Position) facts.Position { return proved })
	}
	d.lineside.SetKey(key, facts.KeyHeld)
}

// turnByHand waits for vehicles that are on a point, or that come on sight. Any other train is Tappet's to keep away.
func (w *world) turnByHand(key *lineside.Device, to func(proved facts.Position) facts.Position) {
	for _, proved := range key.Node.Equipment.Proves {
		c := w.cells[proved.Node][0]
		w.Await(clock.Forever, func() bool { return len(c.trains) == 0 && c.guards == 0 && !w.onSightOver(c) })
		c.point.lies = to(proved.Position)
	}
}

func (w *world) onSightOver(c *cell) bool {
	return slices.ContainsFunc(w.trains, func(t *train) bool { return t.onSight && t.row != nil && w.runsOver(t.row, []*cell{c}) })
}

func (w *world) spareKey(d *lineside.Device) bool {
	return d.Node.Kind == facts.KindKeyLock && d.Key == facts.KeyHeld && !d.Stuck && !slices.ContainsFunc(w.gated[d.Node], func(row *primary.Row) bool {
		return w.desk.bookings[row] != nil
	}) && !slices.ContainsFunc(d.Node.Equipment.Proves, func(s facts.Setting) bool { return w.points[s.Node].inUse() })
}

// blockOn finds the line block over which a train comes in.
func (w *world) blockOn(way []step) *lineside.Device {
	var elements []*facts.Node
	for _, s := range way {
		elements = append(elements, s.node)
	}
	return w.lineside.BlockAt(elements...)
}

// joinLine is for a train that has just come onto a cell. It holds the line from the last section of its exit on.
func (t *train) joinLine(s step) {
	b := t.entered
	if b == nil || b.arrived || s.circuit == nil || len(b.row.Sections) == 0 || s.circuit.node != b.row.Sections[len(b.row.Sections)-1] {
		return
	}
	if b.arrived = true; b.row.Block != nil {
		t.line.Leave(0)
		t.line = t.lineside.Enter(t.lineside.Of(b.row.Block))
	}
}
