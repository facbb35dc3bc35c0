package primary

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// setPoints drives what lies wrong, and locks the route when nothing does.
func (x *Interlocking) setPoints(r *route) {
	if r.state != Reserved || r.inert {
		return
	}
	inPosition := true
	for _, h := range r.holds {
		if !h.Position.IsEnd() || x.overlooked(h.Node) || x.plant[h.Node].position == h.Position {
			continue
		}
		if inPosition = false; x.Movable(h.Node, h.Position) {
			x.drive(h.Node, h.Position)
		}
	}
	if inPosition {
		r.state, r.locked = Locked, true
		x.touch(r)
	}
}

func (x *Interlocking) overlooked(node *facts.Node) bool {
	return x.Defects.Overlooks != nil && (node == x.Defects.Overlooks || node.Coupled == x.Defects.Overlooks)
}

func (x *Interlocking) drive(point *facts.Node, to facts.Position) {
	if e := x.plant[point]; e.driven != to && (e.position != to || e.driven.IsEnd()) {
		e.driven = to
		x.outside.Drive(point, to)
	}
}

// Driven tells where a point has been ordered to go and is not yet; undefined if nowhere.
func (x *Interlocking) Driven(point *facts.Node) facts.Position { return x.plant[point].driven }

func (x *Interlocking) clearSignals(r *route) {
	safe := r.locked && !r.dropped && x.safe(r)
	if r.seenClear = r.seenClear || safe; !safe && r.reached > 0 {
		r.dropped = true
	}
	for _, signal := range r.Signals {
		if signal.beyond < r.released || r.state == Arrived {
			continue // no longer this route's
		}
		aspect := facts.Proceed
		if r.Shunting {
			aspect = facts.Shunt
		}
		if !safe || signal.beyond < r.reached || r.released < signal.waits {
			aspect = facts.Stop
		}
		if !r.inert {
			x.plant[signal.Node].route = r.Route
			x.show(signal.Node, aspect)
		}
	}
}

// Clear tells a route that a train may enter.
func (x *Interlocking) Clear(row *Row) bool {
	r := x.find(row)
	return r != nil && r.state == Locked && !r.dropped && x.safe(r)
}

// safe checks everything that the route still holds, but for the sections that its own train has come to.
func (x *Interlocking) safe(r *route) bool {
	own := r.Sections[r.released:r.reached]
	return len(r.Sections) > 0 && x.equipmentReady(r) && !slices.ContainsFunc(r.holds, func(h *hold) bool {
		e, kind := x.plant[h.Node], h.Node.Kind
		switch {
		case x.overlooked(h.Node):
			return false
		case e.blocked && h.Use <= Overlap:
			return true
		case h.Use <= Overlap && x.Fouled(h.Node, own...):
			return true
		case kind == facts.KindSection:
			return e.occupancy != facts.Free && (e.occupancy != facts.Occupied || !slices.Contains(own, h.Node))
		case kind.IsSignal() && h.Use == Flank:
			return e.aspect != facts.Stop
		case kind.IsSignal():
			return e.locked || e.aspect == facts.AspectUndefined
		case kind.Moves():
			return e.position == facts.PositionUndefined || h.Position.IsEnd() && e.position != h.Position
		}
		return false
	})
}

func (x *Interlocking) show(signal *facts.Node, aspect facts.Aspect) {
	if e := x.plant[signal]; e.shown != aspect {
		e.shown = aspect
		x.outside.Show(signal, aspect)
	}
}

// Disobeys tells a signal that has been ordered to stop, and last reported that it lets trains pass.
func (x *Interlocking) Disobeys(signal *facts.Node) bool {
	return x.plant[signal].shown == facts.Stop && x.plant[signal].aspect.Permits()
}
