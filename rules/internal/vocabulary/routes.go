package vocabulary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// Holder is by whose decision a route is held.
type Holder uint8

// The holders.
const (
	ByTappet   Holder = iota
	ByPrimary         // alone: Tappet refused it
	ByOperator        // under a subsidiary signal
)

// SetRoute is the record of a route, from its admission to its release.
type setRoute struct {
	Route    *facts.Route
	Command  facts.Ticket  // that set it
	Sections int           // how many it has
	Approach facts.Element // the section just in front of the start; nil if there is none
	Goal     facts.Element
	Custom   RouteCustom
	RunsOut  bool // it ends in track with no detection, which other routes can reach

	Holder     Holder
	Followed   bool            // a signal's clearing asked for it
	Lenient    bool            // what has never reported raises no alarm
	Rests      bool            // at proceed while the track is free: its signal is automatic, and it has no point
	Renewable  bool            // a command may set it afresh while no train is in it
	Superseded bool            // the same route has been set again, for the next train
	Refusal    []facts.Finding // why Tappet refused it
	Contested  bool            // other routes stood in its way
	RetryAt    time.Time       // when it is judged again, as late reports may have come

	Locked     bool
	Cleared    bool      // a driver may have seen its signal clear
	Shown      bool      // its signal was reported clear
	OnSight    bool      // a subsidiary signal lets a train run onto what is occupied
	SightUntil time.Time // the end of the subsidiary time

	Entered bool
	Head    int       // how many of its sections the train has reached
	Moved   bool      // the train has been seen beyond the first section
	IdleAt  time.Time // when a train that gets no further has surely stopped
	// Released counts the stages that are released. Arrival takes it to facts.StageOverlap.
	Released        int
	OverlapReleased bool
	OverlapAt       time.Time // when the overlap may go

	Barred     string // why it gets no consent any more
	Cancelling bool
	ReleaseAt  time.Time // while it is cancelling
	MayGo      bool      // at once, when the primary has cancelled it too
}

// The states of a route, as View and Stats name them.
const (
	StateReserved   = "reserved"
	StateLocked     = "locked"
	StateEntered    = "entered"
	StateArrived    = "arrived"
	StateCancelling = "cancelling"
)

// Arrived tells whether only the overlap is left.
func (s *SetRoute) Arrived() bool { return s.Released >= facts.StageOverlap }

// Untouched tells whether no train is in it: none has entered, or the first section has only flickered.
func (s *SetRoute) Untouched() bool { return s.Head == 0 && !s.Moved }

// Retracted tells a way that the primary cleared against Tappet, and has put back to stop. That has had its alarm.
func (s *SetRoute) Retracted() bool { return s.Followed && s.Holder == ByPrimary && s.Cancelling }

// State is one of the five states.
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

// Interlock is how firmly it holds its points.
func (s *SetRoute) Interlock() facts.Interlock {
	if s.Locked {
		return facts.Interlocked
	}
	return facts.Reserved
}

func (s *SetRoute) String() string { return "route " + s.Route.Name + " " + s.State() }

// Cancel bars the route's signals, and has it released after a wait.
func Cancel(f *Firing, route *SetRoute, why string, wait time.Duration) {
	route.Barred, route.Entered, route.Cancelling, route.ReleaseAt = why, false, true, After(f, wait)
}

// Progress is how far a route's train has been followed through one section.
type Progress uint8

// The steps of that progress.
const (
	Unseen   Progress = iota // not seen free since the route locked, or occupied out of turn
	Awaiting                 // seen free
	Reached                  // then occupied, in its turn
	Followed                 // and then the next one
)

// Claim is a set route's hold on one element or section.
type claim struct {
	Route *SetRoute
	facts.Use

	// For a section of the route.
	Progress   Progress
	StandsAt   time.Time // when a train that stays in it has surely stopped
	Straddled  bool      // the train was seen in the approach at the same time
	EarlyUntil time.Time // while it is occupied, and the report of the section before may be late
	GoalTrack  bool      // no point of the route lies in it or beyond it
	Course     Course

	// For a point.
	Awaited bool           // it has not been detected in position yet
	Waived  facts.Position // that the overlap would need, if another did not hold it the other way

	// For a signal.
	Spent       bool      // it gets no consent again
	Vouched     bool      // it was cleared in good order, and is clear still
	ExcuseUntil time.Time // it has just returned to stop, perhaps for a train whose report is late
}

func (c *Claim) String() string {
	return "held as " + c.Role.String() + " for " + c.Route.Route.Name
}

// Obstructs tells whether the claim is in the way of a train that would use its element.
func (c *Claim) Obstructs(route *facts.Route, use facts.Use) bool {
	return Opposed(c.Use, use) || c.Role == facts.RoleRoute || c.Role == facts.RoleOverlap && !RunsThrough(c.Route.Route, route)
}

// The words about claims.
var (
	Holding    = Test("holds its element", func(c *Claim) bool { return c.Role != facts.RoleFlankSpace })
	Positioned = Test("needs a position", func(c *Claim) bool { return c.Position.IsEnd() })
	Clearing   = Test("is on a signal to clear", func(c *Claim) bool { return ClearsSignal(c.Use) })
	OnStretch  = Test("is on a section of the route", func(c *Claim) bool { return c.Role == facts.RoleRoute && IsSection(c.Element) })
	Expectant  = Test("is on a section that awaits the train", func(c *Claim) bool { return c.Progress == Awaiting })
)

// The words about routes.
var (
	RouteLocked = Test("is locked", func(s *SetRoute) bool { return s.Locked })
	Reserving   = Test("is reserved", func(s *SetRoute) bool { return !s.Locked && s.Barred == "" })
	Entered     = Test("is entered", func(s *SetRoute) bool { return s.Entered })
	WasCleared  = Test("may have been seen clear", func(s *SetRoute) bool { return s.Cleared })
	IsOwn       = Test("is Tappet's own", func(s *SetRoute) bool { return s.Holder == ByTappet })
	IsLenient   = Test("is followed", func(s *SetRoute) bool { return s.Lenient })
)

// ClaimAt matches the claims on an element that another fact names.
func ClaimAt[O any](label string, other Var[O], element func(O) facts.Element) Cond[*Claim] {
	return Equal(label, ClaimedElement, other, element)
}
