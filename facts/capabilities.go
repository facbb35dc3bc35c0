package facts

import "time"

// Element is the live state of one node. Rules match it through the capability
// interfaces below, so that one rule serves every kind that has the capability.
//
// Each setter takes the name of the source that reported the value.
type Element interface {
	Node() *Node
	// State is what counts now: see [Record.State].
	State() State
	// Undefined lists the element's groups whose state is undefined.
	Undefined() Groups
	// Record is all that the element remembers.
	Record() *Record
}

// GoAcross is an element with one way through, whatever its state.
type GoAcross interface {
	Element
	Across(in Port) Passage
}

// Monitoring is an element that detects vehicles. Only a section does: it may
// cover several elements, and a track may hold several.
type Monitoring interface {
	Element
	FreeOccupied() FreeOccupied
	SetFreeOccupied(state FreeOccupied, source string)
	RouteUsage() RouteUsage
	SetRouteUsage(state RouteUsage, source string)
}

// Moving is an element that has a position.
type Moving interface {
	Element
	Position() Position
	SetPosition(state Position, source string)
}

// Running is an element that wheels run on, and that can be closed to them.
type Running interface {
	Element
	Interdiction() Interdiction
	SetInterdiction(state Interdiction, source string)
}

// SingleLocking is an element that takes a single lock: what Locking and AnySignal share.
type SingleLocking interface {
	Element
	SingleLock() SingleLock
	SetSingleLock(state SingleLock, source string)
}

// Locking is an element that routes interlock.
type Locking interface {
	SingleLocking
	Interlock() Interlock
	SetInterlock(state Interlock, source string)
}

// AnySignal is a signal with lamps.
type AnySignal interface {
	SingleLocking
	Aspect() Aspect
	SetAspect(state Aspect, source string)
	LampFault() LampFault
	SetLampFault(state LampFault, source string)
}

// AnyTrainSignal is a signal that gives trains their authority, and so has a subsidiary signal.
type AnyTrainSignal interface {
	AnySignal
	SubsidiaryUntil() time.Time
	SubsidiaryRoute() *Route
	AllowSubsidiary(route *Route, until time.Time)
}

// Each capability is a view of the element's one record.
type (
	goAcross      struct{ of *element }
	monitoring    struct{ of *element }
	moving        struct{ of *element }
	running       struct{ of *element }
	singleLocking struct{ of *element }
	interlocking  struct{ of *element }
	signalling    struct{ of *element }
	authorising   struct{ of *element }
)

func (c goAcross) Across(in Port) Passage { return c.of.node.Kind.Passages(in)[0] }

func (c monitoring) FreeOccupied() FreeOccupied { return c.of.State().Occupancy }
func (c monitoring) SetFreeOccupied(state FreeOccupied, source string) {
	c.of.record.report(OccupancyGroup, source).Occupancy = state
}

func (c monitoring) RouteUsage() RouteUsage { return c.of.State().Usage }
func (c monitoring) SetRouteUsage(state RouteUsage, source string) {
	c.of.record.report(UsageGroup, source).Usage = state
}

func (c moving) Position() Position { return c.of.State().Position }
func (c moving) SetPosition(state Position, source string) {
	c.of.record.report(PositionGroup, source).Position = state
}

func (c running) Interdiction() Interdiction { return c.of.State().Interdiction }
func (c running) SetInterdiction(state Interdiction, source string) {
	c.of.record.report(InterdictionGroup, source).Interdiction = state
}

func (c singleLocking) SingleLock() SingleLock { return c.of.State().SingleLock }
func (c singleLocking) SetSingleLock(state SingleLock, source string) {
	c.of.record.report(SingleLockGroup, source).SingleLock = state
}

func (c interlocking) Interlock() Interlock { return c.of.State().Interlock }
func (c interlocking) SetInterlock(state Interlock, source string) {
	c.of.record.report(InterlockGroup, source).Interlock = state
}

func (c signalling) Aspect() Aspect { return c.of.State().Aspect }
func (c signalling) SetAspect(state Aspect, source string) {
	c.of.record.Take(AspectGroup, State{Aspect: state}, source)
}

func (c signalling) LampFault() LampFault { return c.of.State().Lamps }
func (c signalling) SetLampFault(state LampFault, source string) {
	c.of.record.report(LampGroup, source).Lamps = state
}

func (c authorising) SubsidiaryUntil() time.Time { return c.of.record.SubsidiaryUntil }
func (c authorising) SubsidiaryRoute() *Route    { return c.of.record.SubsidiaryRoute }
func (c authorising) AllowSubsidiary(route *Route, until time.Time) {
	c.of.record.SubsidiaryRoute, c.of.record.SubsidiaryUntil = route, until
}
