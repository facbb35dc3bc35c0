package primary

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// hold is a claim of a set route.
type hold struct {
	Claim
	by *route
}

// Admits tells whether a route could be set now. If a set route is in the way, it names one.
func (x *Interlocking) Admits(row *Row) (admitted bool, inTheWay *Row) {
	for _, r := range x.routes {
		if r.Row == row || slices.Contains(row.Excludes, r.Route) {
			return false, r.Row
		}
	}
	for _, claim := range row.Claims {
		if claim.Use == Space {
			continue
		}
		claim = x.asGranted(row, claim)
		for _, other := range x.plant[claim.Node].holds {
			if !x.agree(row, claim, other) {
				return false, other.by.Row
			}
		}
		if !x.fit(claim) {
			return false, nil
		}
	}
	return true, nil
}

// asGranted lets an overlap do without a trailing point that another overlap holds the other way.
func (x *Interlocking) asGranted(row *Row, claim Claim) Claim {
	yields := func(c Claim) bool {
		return c.Use == Overlap && c.Position.IsEnd() && !c.facing && !c.Node.MovableFrog &&
			slices.ContainsFunc(x.plant[c.Node].holds, func(other *hold) bool {
				return other.Use == Overlap && other.by.Row != row && x.lie(other) != c.Position
			})
	}
	partnerYields := claim.Use == Flank && claim.Node.Coupled != nil && claim.until == withOverlap &&
		slices.ContainsFunc(row.Claims, func(c Claim) bool { return c.Node == claim.Node.Coupled && yields(c) })
	if yields(claim) || partnerYields {
		claim.Position = facts.PositionUndefined
	}
	return claim
}

// lie is the position in which a hold keeps its point.
func (x *Interlocking) lie(h *hold) facts.Position {
	if h.Position.IsEnd() {
		return h.Position
	}
	for _, other := range x.plant[h.Node].holds {
		if other.Position.IsEnd() {
			return other.Position
		}
	}
	return x.plant[h.Node].position
}

func (x *Interlocking) agree(row *Row, claim Claim, other *hold) bool {
	switch {
	case other.Use == Space:
		return true
	case claim.Node.Kind.IsSignal():
		return claim.Use == Flank && other.Use == Flank
	case claim.Node.Kind.Moves() && !claim.Position.IsEnd():
		return other.Use == Overlap || other.Use == Flank && claim.Use == Flank
	case claim.Position.IsEnd() && claim.Position != x.lie(other):
		return false
	case claim.Use == Flank, other.Use == Flank:
		return true
	case claim.Use == Running:
		return other.Use == Overlap && through(other.by.Row, row)
	case other.Use == Running:
		return through(row, other.by.Row)
	}
	// Two overlaps may share an element, unless a train runs through over it.
	return !slices.ContainsFunc(x.plant[claim.Node].holds, func(h *hold) bool { return h.Use == Running })
}

func through(entry, exit *Row) bool {
	return entry.Goal == exit.Start && !entry.Shunting && !exit.Shunting
}

// fit looks at the element itself.
func (x *Interlocking) fit(claim Claim) bool {
	e, kind := x.plant[claim.Node], claim.Node.Kind
	switch {
	case e.blocked && claim.Use != Flank:
		return false
	case kind == facts.KindSection:
		return e.occupancy != facts.OccupancyUndefined
	case kind.IsSignal():
		return e.aspect != facts.AspectUndefined
	case !kind.Moves():
		return true
	case e.position == facts.PositionUndefined, e.position == facts.Trailed:
		return false
	}
	wanted := claim.Position
	return !wanted.IsEnd() || (!e.locked || e.position == wanted) && (!e.driven.IsEnd() || e.driven == wanted)
}

// Movable tells whether a point and its partner could go to a position now, as far as vehicles and locks go.
func (x *Interlocking) Movable(point *facts.Node, to facts.Position) bool {
	setting := facts.Setting{Node: point, Position: to}
	return x.movable(setting) && (point.Coupled == nil || x.movable(setting.Partner()))
}

func (x *Interlocking) movable(s facts.Setting) bool {
	e := x.plant[s.Node]
	if len(s.Node.Sections) == 0 || s.Node.KeyLock != nil && e.position != s.Position || !x.Free(s.Node.Sections...) || e.position == facts.PositionUndefined || e.position == facts.Trailed {
		return false
	}
	if e.position != s.Position && (e.locked || slices.ContainsFunc(e.holds, func(h *hold) bool { return h.by.locked })) {
		return false
	}
	return !x.Fouled(s.Node)
}

// Fouled tells that a vehicle may stand too near a point, in a section other than some.
func (x *Interlocking) Fouled(point *facts.Node, except ...*facts.Node) bool {
	protects := func(p facts.Setting) bool { return x.plant[p.Node].position == p.Position }
	return slices.ContainsFunc(point.Fouling, func(fouling facts.Fouling) bool {
		if x.Free(fouling.Section) || slices.Contains(except, fouling.Section) {
			return false
		}
		// A point that cannot turn vehicles away may lead them past one that does.
		return x.pointsIn(fouling.Section) > len(fouling.Protectors) || !slices.ContainsFunc(fouling.Protectors, protects)
	})
}

func (x *Interlocking) pointsIn(section *facts.Node) (points int) {
	for _, element := range x.station.Elements {
		if element.Kind.Moves() && slices.Contains(element.Sections, section) {
			points++
		}
	}
	return points
}

// Held tells whether a route holds or watches an element or section.
func (x *Interlocking) Held(node *facts.Node) bool { return len(x.plant[node].holds) > 0 }
