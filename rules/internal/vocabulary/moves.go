package vocabulary

import (
	"strings"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// Move is a point and the position that it should reach.
type Move struct {
	Point    facts.Element
	Position facts.Position
}

// MoveOf lets one pattern match every fact that embeds a move.
func (m Move) MoveOf() Move { return m }

// Concerns tells whether the move is that of a point, or of its coupled partner.
func (m Move) Concerns(point facts.Element, position facts.Position) bool {
	own, other := facts.Setting{Node: m.Point.Node(), Position: m.Position}, facts.Setting{Node: point.Node(), Position: position}
	return own == other || own == other.Partner()
}

// All but overdue last as long as they are true.
type (
	// Need is a move that a route or a throw command wants.
	need struct{ Move }

	// MoveCheck is what a moving condition (UMBP) says of a need.
	moveCheck struct {
		Move
		About     facts.Element // the point, or a fouling section
		Condition Question
		Situation Situation
		Admitted  bool
	}

	// Movable is the positive evidence that a point passed its moving conditions.
	movable struct{ Move }

	// Hindrance says why a point may not move.
	hindrance struct {
		Move
		Subject, Kind, State, Rule string
		Attributes                 string
	}

	// Overdue is a move that did not end in time.
	overdue struct{ Move }
)

// Finding is the reason as a reply gives it.
func (h *Hindrance) Finding() *facts.Finding {
	return &facts.Finding{Subject: h.Subject, Kind: h.Kind, State: h.State, Rule: h.Rule, Attributes: strings.Fields(h.Attributes)}
}

// SectionsUnder matches the sections that detect vehicles on a point.
func SectionsUnder[O facts.Element](r *Rule, point Var[O], conds ...Cond[facts.Monitoring]) Var[facts.Monitoring] {
	d := When(r, Refers("is of the point", func(d *Detector) facts.Element { return d.Point }, point))
	return When(r, Is[facts.Monitoring]("is the detector's section", d, func(d *Detector) facts.Element { return d.Section }), And(conds...))
}

// ThrowOrder is a throw command's move, until it is made.
type throwOrder struct {
	Move
	Command  facts.Ticket
	Accepted bool
	Overdue  bool
}

// OnSamePoints tells whether a move, either way, concerns the order's point or its partner.
func (o *ThrowOrder) OnSamePoints(m Move) bool {
	return m.Concerns(o.Point, o.Position) || m.Concerns(o.Point, o.Position.Opposite())
}

// RetractAll retracts what a rule has collected.
func RetractAll[T any](f *Firing, all []*T) {
	for _, fact := range all {
		f.Retract(fact)
	}
}

// Unsettled is a point whose consent has ended so soon that it may be moving, with the report on its way.
type Unsettled struct {
	Move
	Until  time.Time
	MayRun bool // the consent lasted long enough to start the machine
}

// UnsettledPoint is that point.
func UnsettledPoint(u *Unsettled) facts.Element { return u.Point }
