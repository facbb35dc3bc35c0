package vocabulary

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// These facts restate the station's data so that rules can join on it. They never change.
type (
	// Detector says that a section detects vehicles on a point.
	detector struct{ Point, Section facts.Element }

	// Coupling says that a point moves together with another.
	coupling struct{ Point, Partner facts.Element }

	// Fouling says that vehicles in a section may stand foul of a point.
	fouling struct {
		Point, Section facts.Element
		AllCanProtect  bool // every point of the section can turn them away
	}

	// Protector is a point that turns the vehicles of a fouling section away.
	protector struct {
		Fouling  *Fouling
		Point    facts.Element
		Position facts.Position
	}

	// Boundary is a way from one zone into the next. A zone is a section, a plain track that hides trains, or an open end.
	boundary struct {
		From, To   facts.Element
		Signal     facts.Element // that faces a train going this way; nil if none does
		Permissive bool          // a train may pass that signal at stop
		Course     Course        // on which a train enters To
		Remote     bool          // the way leads through a plain track that hides trains
	}

	// Turn is a point that must lie in a position for a way to be joined up.
	Turn struct {
		Way      *Boundary
		Point    facts.Element
		Position facts.Position
		Facing   bool // so that a vehicle cannot go this way at all while it lies otherwise
	}
)

// Course is a direction on one stretch of line with no points. It is 0 elsewhere, and its negative is the other direction.
type Course int

// HidesTrains tells plain track that a vehicle can stand in unseen, which the stub between a signal and its joint is not.
func HidesTrains(node *facts.Node) bool {
	if node.Kind != facts.KindPlainTrack {
		return false
	}
	const betweenSignals, longestStub = 30, 300 // metres
	signals, ends := 0, 0
	for _, port := range node.Kind.Ports() {
		switch next := node.Beyond(port).Node; {
		case next == nil:
		case next.Kind.IsSignal():
			signals++
		case next.Kind == facts.KindTrackEnd:
			ends++
		}
	}
	return signals == 0 || ends > 0 || node.Platform || node.Length > longestStub || signals == 2 && (node.Length == 0 || node.Length > betweenSignals)
}

// IsSection tells a zone with detection.
func IsSection(zone facts.Element) bool { return zone.Node().Kind == facts.KindSection }

// The words about ways.
var (
	Signalled   = Test("has a signal", func(b *Boundary) bool { return b.Signal != nil })
	Unsignalled = Test("has no signal", func(b *Boundary) bool { return b.Signal == nil })
)

// LeadsFrom is the zone in front of a boundary.
func LeadsFrom(b *Boundary) facts.Element { return b.From }

// LeadsTo is the zone behind a boundary.
func LeadsTo(b *Boundary) facts.Element { return b.To }

// GuardOf is a boundary's signal.
func GuardOf(b *Boundary) facts.Element { return b.Signal }

// TurnedAway matches a point of a way that is detected the other way.
func TurnedAway(r *Rule, way Var[*Boundary], conds ...Cond[*Turn]) Var[*Turn] {
	turn := When(r, Refers("is on the way", wayOfTurn, way), And(conds...))
	When(r, Is[facts.Moving]("is the point", turn, func(t *Turn) facts.Element { return t.Point }),
		Relate("lies the other way", turn, func(p facts.Moving, t *Turn) bool { return p.Position() == t.Position.Opposite() }))
	return turn
}

func wayOfTurn(t *Turn) *Boundary { return t.Way }

// JoinedUp holds unless a point of the way is detected the other way.
func JoinedUp(r *Rule, way Var[*Boundary], conds ...Cond[*Turn]) {
	NotGroup(r, "a point lies against the way", func(g *Rule) { TurnedAway(g, way, conds...) })
}

// ConditionOfFouling matches a fouling section, and counts its points that turn vehicles away.
func ConditionOfFouling(r *Rule, foul Var[*Fouling]) (section Var[facts.Monitoring], protecting Var[int]) {
	section = When(r, Is[facts.Monitoring]("is the fouling section", foul, func(f *Fouling) facts.Element { return f.Section }))
	return section, AccumulateGroup(r, "its points that protect", Count[facts.Moving](), func(g *Rule) Var[facts.Moving] {
		p := When(g, Refers("is in that section", func(p *Protector) *Fouling { return p.Fouling }, foul))
		return When(g, Is[facts.Moving]("is the protector", p, func(p *Protector) facts.Element { return p.Point }),
			Relate("turns vehicles away", p, func(m facts.Moving, p *Protector) bool { return m.Position() == p.Position }))
	})
}
