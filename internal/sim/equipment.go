package sim

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/lineside"
	"github.com/tappet-rail/tappet/messages"
)

// strikeIn is how long before a train a level crossing begins to close, if no route has asked for that.
const strikeIn = 30 * time.Second

// Needs is for the lineside equipment.
func (f *field) Needs(equipment *facts.Node) bool {
	w := f.world
	if w.primary.Needs(equipment) {
		return true
	}
	d := w.lineside.Of(equipment)
	return equipment.Kind == facts.KindLevelCrossing && (w.Now < w.awaited[d] || slices.ContainsFunc(w.trains, func(t *train) bool { return t.nears(d) }))
}

func (t *train) nears(crossing *lineside.Device) bool {
	spans := func(p piece) bool { return crossing.Spans(p.Node, p.section) }
	for i, left := 0, t.speed*strikeIn.Seconds()-t.toGo; i < len(t.ahead) && left > 0; i, left = i+1, left-t.ahead[i].length {
		if spans(t.ahead[i]) {
			return true
		}
	}
	return slices.ContainsFunc(t.body, spans)
}

// roadsClosed tells that trains may come onto some track, and has its level crossings closed if not.
func (w *world) roadsClosed(patience time.Duration, pieces ...piece) bool {
	closed := true
	for _, p := range pieces {
		for _, d := range w.lineside.CrossingsAt(p.Node, p.section) {
			w.awaited[d] = max(w.awaited[d], w.Now+patience)
			closed = closed && d.Road == facts.RoadSecured && w.Now-d.Since > longestDelay
		}
	}
	return closed
}

// Showing is for the lineside equipment.
func (f *field) Showing(signal *facts.Node) (facts.Aspect, *facts.Route) {
	if d := f.devices[signal]; d != nil && signal.Kind.IsSignal() {
		return d.aspect, f.world.primary.RouteOf(signal)
	}
	return facts.AspectUndefined, nil
}

// Send is for the lineside equipment, which the first controller serves.
func (f *field) Send(_ *facts.Node, status *messages.Status) { f.controllers[0].sendStatus(status) }

// Restate is for the lineside equipment.
func (f *field) Restate(signal *facts.Node) { f.devices[signal].report() }

// lendKey lets a shunter have a key that no route needs. He leaves the points as they are.
func (d *desk) lendKey() {
	key, found := clock.PickWhere(d.Dice, d.lineside.Devices, d.spareKey)
	if !found {
		return
	}
	d.take()
	if d.Sleep(d.settleTime()); !d.spareKey(key) {
		d.leave()
		return
	}
	d.lineside.SetKey(key, facts.KeyReleased)
	d.Sleep(d.settleTime())
	d.leave()
	d.lineside.SetKey(key, facts.KeyOut)
	d.Sleep(d.Between(10*time.Second, time.Minute))
	d.lineside.SetKey(key, facts.KeyHeld)
}

func (w *world) spareKey(d *lineside.Device) bool {
	return d.Node.Kind == facts.KindKeyLock && d.Key == facts.KeyHeld && !d.Stuck && !w.primary.Needs(d.Node) &&
		!slices.ContainsFunc(d.Node.Equipment.Proves, func(s facts.Setting) bool { return !w.desk.idle(s.Node) })
}

// equipmentSuits tells that a route's keys are in, and that its line is free.
func (w *world) equipmentSuits(route *facts.Route) bool {
	if line := w.lineside.Of(route.Block); line != nil && (line.Trains > 0 || w.primary.Needs(route.Block.Equipment.Opposite)) {
		return false
	}
	return !slices.ContainsFunc(route.KeyLocks, func(lock *facts.Node) bool {
		key := w.lineside.Of(lock)
		return key.Key != facts.KeyHeld || w.Now-key.Since < longestDelay
	})
}

// blockOf finds the line block over which a train comes in.
func (w *world) blockOf(end *facts.Node, entry run) *lineside.Device {
	elements := []*facts.Node{end}
	for _, p := range entry.pieces {
		elements = append(elements, p.Node)
	}
	return w.lineside.BlockAt(elements...)
}
