package vocabulary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

var (
	Entered = Test("is entered", func(s *SetRoute) bool { return s.Entered })
)

// Cancel bars the route's signals, and has it released after a wait.
func Cancel(f *Firing, route *SetRoute, why string, wait time.Duration) {
	route.Barred, route.Entered, route.Cancelling, route.ReleaseAt = why, false, true, After(f, wait)
}

// Progress is how far a route's train has been followed through one section.
type Progress uint8

const (
	Unseen   Progress = iota // not seen free since the route locked, or occupied out of turn
	Awaiting                 // seen free
	Reached                  // then occupied, in its turn
	Followed                 // and then the next one
)

// SetRoute is Tappet's own record of a route, from its admission to its release.
type setRoute struct {
	Route    *facts.Route
	Command  facts.Ticket  // that set it
	Sections int           // how many it has
	Approach facts.Element // the section just in front of the start; nil if there is none

	Locked  bool
	Entered bool
	Moved   bool // the train has been seen beyond the first section
	// Released counts the stages that are released. Arrival takes it to facts.StageOverlap.
	Released        int
	OverlapReleased bool
	OverlapAt       time.Time // when the overlap may go

	Barred     string // why it gets no consent any more
	Cancelling bool
	ReleaseAt  time.Time // while it is cancelling
}

// The states of a route, as View and Stats name them.
const (
	StateReserved   = "reserved"
	StateLocked     = "locked"
	StateEntered    = "entered"
	StateArrived    = "arrived"
	StateCancelling = "cancelling"
)

func (s *SetRoute) Arrived() bool { return s.Released >= facts.StageOverlap }

func (s *SetRoute) State() string {
	switch {
	case s.Cancelling:
		return StateCancelling
	case s.Arrived():
		return StateArrived
	case s.Entered:
		return StateEntered
	case s.Locked:
		return StateLocked
	}
	return StateReserved
}

func (s *SetRoute) Interlock() facts.Interlock {
	if s.Locked {
		return facts.Interlocked
	}
	return facts.Reserved
}

func (s *SetRoute) String() string { return "route " + s.Route.Name + " " + s.State() }

// Claim is a set route's hold on one element or section.
type claim struct {
	Route *SetRoute
	facts.Use

	// For a section of the route.
	Progress  Progress
	StandsAt  time.Time // when a train that stays in it has surely stopped
	Straddled bool      // the train was seen in the approach at the same time

	Spent bool // a signal that gets no consent again
}

func (c *Claim) String() string {
	return "held as " + c.Role.String() + " for " + c.Route.Route.Name
}

// Obstructs tells whether the claim is in the way of a train that would use its element.
func (c *Claim) Obstructs(route *facts.Route, use facts.Use) bool {
	return Opposed(c.Use, use) || c.Role == facts.RoleRoute || c.Role == facts.RoleOverlap && !RunsThrough(c.Route.Route, route)
}

var (
	Holding    = Test("holds its element", func(c *Claim) bool { return c.Role != facts.RoleFlankSpace })
	Positioned = Test("needs a position", func(c *Claim) bool { return c.Position.IsEnd() })
	Clearing   = Test("is on a signal to clear", func(c *Claim) bool { return ClearsSignal(c.Use) })

	RouteLocked = Test("is locked", func(s *SetRoute) bool { return s.Locked })
	Reserving   = Test("is reserved", func(s *SetRoute) bool { return !s.Locked && s.Barred == "" })
)
