package vocabulary

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// The words that more than one subject uses. Their labels are what explanations print.
var (
	Free     = Test("is free", func(s facts.Monitoring) bool { return s.FreeOccupied() == facts.Free }).Reads(Essentials)
	Occupied = Test("is occupied", func(s facts.Monitoring) bool { return s.FreeOccupied() == facts.Occupied }).Reads(Essentials)

	NotFree = Test("is not free", func(s facts.Monitoring) bool { return s.FreeOccupied() != facts.Free }).Reads(Essentials)

	Defined   = Test("is defined", func(e facts.Element) bool { return e.Undefined() == 0 })
	Undefined = Test("is undefined", func(e facts.Element) bool { return e.Undefined() != 0 }).Reads(Essentials)

	ShowsAspect = Test("shows a proceed aspect", func(s facts.AnySignal) bool { return s.Aspect().Permits() }).Reads(Essentials)
	HasDrive    = Test("is not worked by hand", func(p facts.Moving) bool { return p.Node().KeyLock == nil })
	IsBarred    = Test("awaits inspection", func(p facts.Moving) bool { return p.Record().Barred != "" }).Reads(Essentials)

	Blocked      = Test("is blocked", func(e facts.Running) bool { return e.Interdiction() == facts.Blocked }).Reads(Essentials)
	SignalLocked = Test("is locked", func(s facts.AnySignal) bool { return s.SingleLock() == facts.Locked }).Reads(Essentials)
)

// The kinds of finding that more than one rule makes.
const (
	KindNotFree       = "not-free"
	KindWrongPosition = "wrong-position"
	KindUndefined     = "undefined"
	KindBlocked       = "blocked"
	KindBarred        = "barred"
	KindLocked        = "single-locked"
	KindConflict      = "conflicting-route"
)

// Owned is a working fact of a command.
type owned interface{ Owner() facts.Ticket }

// Of matches the working facts of the same command as other.
func Of[T, O Owned](other Var[O]) Cond[T] {
	return Equal("belongs to the command", T.Owner, other, O.Owner)
}

// MarkedBy matches the element that a token stands on.
func MarkedBy[T any](token Var[*facts.Token]) Cond[T] {
	return Is[T]("is marked by the token", token, func(t *facts.Token) facts.Element { return t.Element })
}

// ClaimedBy matches the element that a claim is on.
func ClaimedBy[T any](c Var[*Claim]) Cond[T] {
	return Is[T]("is the claimed element", c, ClaimedElement)
}

// ClaimOn matches the claims on an element.
func ClaimOn[O facts.Element](element Var[O]) Cond[*Claim] {
	return Refers("is on the element", ClaimedElement, element)
}

// ClaimOf matches the claims of a route.
func ClaimOf(route Var[*SetRoute]) Cond[*Claim] {
	return Refers("belongs to the route", Claimant, route)
}

// HolderOf matches the route that made a claim.
func HolderOf(c Var[*Claim]) Cond[*SetRoute] { return Is[*SetRoute]("made the claim", c, Claimant) }

// ClaimedElement is the element that a claim is on.
func ClaimedElement(c *Claim) facts.Element { return c.Element }

// Claimant is the route that made a claim.
func Claimant(c *Claim) *SetRoute { return c.Route }

// PositionWord is how a point lies, in the station's own words.
func PositionWord(point facts.Moving) string { return point.Node().PositionWord(point.Position()) }

// LiesOtherwise tells whether a point is known to lie other than wanted.
func LiesOtherwise(point facts.Moving, wanted facts.Position) bool {
	return point.Position() != wanted && point.Position() != facts.PositionUndefined
}

// WhyUndefined is the state that a finding gives of an undefined element.
func WhyUndefined(element facts.Element) string {
	switch record := element.Record(); {
	case record.Reported.Stale || record.Doubts > 0:
		return "stale"
	case element.Node().KeyLock != nil && element.Undefined()&facts.PositionGroup != 0:
		return "unless its key is held in " + element.Node().KeyLock.Name
	case record.Forgotten&element.Undefined() != 0:
		return "since reports were lost"
	case element.Undefined() == element.Node().Kind.Groups():
		return "not reported"
	}
	return element.Undefined().String()
}

// InDoubt tells whether an element is undefined in a state that it has reported before. What has never reported is unjudged.
func InDoubt(e facts.Element) bool {
	return e.Undefined()&e.Record().Heard != 0 || e.State().Stale || e.Record().Doubts > 0
}

// AsTrainSignal matches a signal again, if it has a subsidiary signal.
func AsTrainSignal(signal Var[facts.AnySignal]) Cond[facts.AnyTrainSignal] {
	return Is[facts.AnyTrainSignal]("is that signal", signal, func(s facts.AnySignal) facts.Element { return s })
}
