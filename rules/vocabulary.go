package rules

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// The words that more than one subject uses. Their labels are what explanations print.
var (
	free     = Test("is free", func(s facts.Monitoring) bool { return s.FreeOccupied() == facts.Free })
	occupied = Test("is occupied", func(s facts.Monitoring) bool { return s.FreeOccupied() == facts.Occupied })

	notFree = Test("is not free", func(s facts.Monitoring) bool { return s.FreeOccupied() != facts.Free })

	defined   = Test("is defined", func(e facts.Element) bool { return e.Undefined() == 0 })
	undefined = Test("is undefined", func(e facts.Element) bool { return e.Undefined() != 0 })

	blocked      = Test("is blocked", func(e facts.Running) bool { return e.Interdiction() == facts.Blocked })
	signalLocked = Test("is locked", func(s facts.AnySignal) bool { return s.SingleLock() == facts.Locked })
)

// The kinds of finding that more than one rule makes.
const (
	kindNotFree       = "not-free"
	kindWrongPosition = "wrong-position"
	kindUndefined     = "undefined"
	kindBlocked       = "blocked"
	kindLocked        = "single-locked"
	kindConflict      = "conflicting-route"
)

// owned is a working fact of a command.
type owned interface{ Owner() facts.Ticket }

// of matches the working facts of the same command as other.
func of[T, O owned](other Var[O]) Cond[T] {
	return Equal("belongs to the command", T.Owner, other, O.Owner)
}

// markedBy matches the element that a token stands on.
func markedBy[T any](token Var[*facts.Token]) Cond[T] {
	return Is[T]("is marked by the token", token, func(t *facts.Token) facts.Element { return t.Element })
}

// claimedBy matches the element that a claim is on.
func claimedBy[T any](c Var[*claim]) Cond[T] {
	return Is[T]("is the claimed element", c, claimedElement)
}

// claimOn matches the claims on an element.
func claimOn[O facts.Element](element Var[O]) Cond[*claim] {
	return Refers("is on the element", claimedElement, element)
}

// claimOf matches the claims of a route.
func claimOf(route Var[*setRoute]) Cond[*claim] {
	return Refers("belongs to the route", claimant, route)
}

// holderOf matches the route that made a claim.
func holderOf(c Var[*claim]) Cond[*setRoute] { return Is[*setRoute]("made the claim", c, claimant) }

func claimedElement(c *claim) facts.Element { return c.Element }
func claimant(c *claim) *setRoute           { return c.Route }

// positionWord is how a point lies, in the station's own words.
func positionWord(point facts.Moving) string { return point.Node().PositionWord(point.Position()) }

// liesOtherwise tells whether a point is known to lie other than wanted.
func liesOtherwise(point facts.Moving, wanted facts.Position) bool {
	return point.Position() != wanted && point.Position() != facts.PositionUndefined
}

func whyUndefined(element facts.Element) string {
	switch record := element.Record(); {
	case record.Reported.Stale || record.Doubts > 0:
		return "stale"
	case record.Forgotten&element.Undefined() != 0:
		return "since reports were lost"
	case element.Undefined() == element.Node().Kind.Groups():
		return "not reported"
	}
	return element.Undefined().String()
}
