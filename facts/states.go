package facts

// Each state is aggregated from one group of booleans in a status notification.
// String gives a word, and Sentence what the status display (ASD) says.

// FreeOccupied is the occupancy of a detection section.
type FreeOccupied uint8

// The occupancies.
const (
	OccupancyUndefined FreeOccupied = iota
	Free
	Occupied
)

// OccupancyOf aggregates two bits of which exactly one must be set.
func OccupancyOf(free, occupied bool) FreeOccupied {
	return byBits([]FreeOccupied{0b01: Free, 0b10: Occupied}, free, occupied)
}

func (s FreeOccupied) String() string { return nameOf(s, []string{undefined, "free", "occupied"}) }

// Sentence is what the ASD says.
func (s FreeOccupied) Sentence() string { return "occupancy is " + s.String() }

// Position is how a point, slip or derailer lies.
type Position uint8

// The positions. Left and Right are the end positions.
const (
	PositionUndefined Position = iota
	Left
	Right
	InMotion
	Trailed
)

// PositionOf aggregates the detection bits. With none set the point is moving.
func PositionOf(left, right, trailed bool) Position {
	return byBits([]Position{0: InMotion, 0b001: Left, 0b010: Right, 0b100: Trailed}, left, right, trailed)
}

// IsEnd tells Left and Right.
func (s Position) IsEnd() bool { return s == Left || s == Right }

// Opposite swaps Left and Right, and makes any other position undefined.
func (s Position) Opposite() Position {
	switch s {
	case Left:
		return Right
	case Right:
		return Left
	}
	return PositionUndefined
}

func (s Position) String() string {
	return nameOf(s, []string{undefined, "left", "right", "moving", "trailed"})
}

// Sentence is what the ASD says of a node, in that node's words.
func (s Position) Sentence(of *Node) string { return "position is " + of.PositionWord(s) }

// Aspect is what a signal shows.
type Aspect uint8

// The aspects.
const (
	AspectUndefined Aspect = iota
	Stop
	Proceed
	Shunt      // proceed for a shunting movement only
	Subsidiary // pass at stop, on the operator's responsibility
	Dark
)

// AspectOf aggregates the lamp bits. Shunt and Subsidiary may be lit beside the stop lamp.
func AspectOf(stop, proceed, shunt, subsidiary bool) Aspect {
	return byBits([]Aspect{0: Dark, 0b0001: Stop, 0b0010: Proceed, 0b0100: Shunt, 0b0101: Shunt,
		0b1000: Subsidiary, 0b1001: Subsidiary}, stop, proceed, shunt, subsidiary)
}

// Permits tells the aspects that let a movement pass.
func (s Aspect) Permits() bool { return s == Proceed || s == Shunt || s == Subsidiary }

func (s Aspect) String() string {
	return nameOf(s, []string{undefined, "stop", "proceed", "shunt", "subsidiary", "dark"})
}

// Sentence is what the ASD says.
func (s Aspect) Sentence() string { return "aspect is " + s.String() }

// LampFault is the health of a signal's lamps.
type LampFault uint8

// The lamp states.
const (
	LampsUndefined LampFault = iota
	LampsGood
	LampsDegraded // burning on a reserve filament
	LampsFailed
)

// LampFaultOf aggregates two bits of which at most one may be set.
func LampFaultOf(degraded, failed bool) LampFault {
	return byBits([]LampFault{0: LampsGood, 0b01: LampsDegraded, 0b10: LampsFailed}, degraded, failed)
}

func (s LampFault) String() string {
	return nameOf(s, []string{undefined, "good", "degraded", "failed"})
}

// Sentence is what the ASD says.
func (s LampFault) Sentence() string { return "lamps are " + s.String() }

// SingleLock bars a point from throwing, or holds a signal at stop.
type SingleLock uint8

// The single lock states.
const (
	SingleLockUndefined SingleLock = iota
	Unlocked
	Locked
)

// SingleLockOf aggregates one bit.
func SingleLockOf(locked bool) SingleLock { return byBits([]SingleLock{Unlocked, Locked}, locked) }

func (s SingleLock) String() string { return nameOf(s, []string{undefined, "unlocked", "locked"}) }

// Sentence is what the ASD says.
func (s SingleLock) Sentence() string { return "single-lock is " + s.String() }

// Interlock is how firmly routes hold an element.
type Interlock uint8

// The interlock states, from the least restrictive to the most.
const (
	InterlockUndefined Interlock = iota
	Released
	Reserved
	Interlocked
)

// InterlockOf aggregates two bits of which at most one may be set.
func InterlockOf(reserved, locked bool) Interlock {
	return byBits([]Interlock{0: Released, 0b01: Reserved, 0b10: Interlocked}, reserved, locked)
}

func (s Interlock) String() string {
	return nameOf(s, []string{undefined, "released", "reserved", "interlocked"})
}

// Sentence is what the ASD says.
func (s Interlock) Sentence() string { return "interlock is " + s.String() }

// Interdiction closes an element to trains.
type Interdiction uint8

// The interdiction states.
const (
	InterdictionUndefined Interdiction = iota
	Unblocked
	Blocked
)

// InterdictionOf aggregates one bit.
func InterdictionOf(blocked bool) Interdiction {
	return byBits([]Interdiction{Unblocked, Blocked}, blocked)
}

func (s Interdiction) String() string { return nameOf(s, []string{undefined, "unblocked", "blocked"}) }

// Sentence is what the ASD says.
func (s Interdiction) Sentence() string { return "interdiction is " + s.String() }

// RouteUsage is what a piece of track is used for.
type RouteUsage uint8

// The usages, from the least restrictive to the most.
const (
	UsageUndefined RouteUsage = iota
	Unused
	InOverlap
	InShuntingRoute
	InTrainRoute
)

// RouteUsageOf aggregates three bits. A route may lie over an overlap, but not over another route.
func RouteUsageOf(train, shunting, overlap bool) RouteUsage {
	return byBits([]RouteUsage{0: Unused, 0b001: InTrainRoute, 0b010: InShuntingRoute, 0b100: InOverlap,
		0b101: InTrainRoute, 0b110: InShuntingRoute}, train, shunting, overlap)
}

func (s RouteUsage) String() string {
	return nameOf(s, []string{undefined, "unused", "overlap", "shunting-route", "train-route"})
}

// Sentence is what the ASD says.
func (s RouteUsage) Sentence() string { return "usage is " + s.String() }

const undefined = "undefined"

// byBits looks up a combination, the first bit lowest. One that the table lacks is undefined.
func byBits[S ~uint8](table []S, bits ...bool) S {
	combination := 0
	for i, set := range bits {
		if set {
			combination |= 1 << i
		}
	}
	if combination >= len(table) {
		return 0
	}
	return table[combination]
}
