package facts

import (
	"math/bits"
	"strings"
	"time"
)

// State is all the aggregated states of an element. Those that its kind lacks are zero.
type State struct {
	Stale        bool // not up to date (KAZD)
	Occupancy    FreeOccupied
	Position     Position
	Aspect       Aspect
	Lamps        LampFault
	SingleLock   SingleLock
	Interlock    Interlock
	Interdiction Interdiction
	Usage        RouteUsage

	Indication Indication // is part of the aspect

	// Each of these is the position of one kind of equipment, and belongs to PositionGroup.
	Road      Road
	Direction Direction
	Key       Key
}

// Groups is a set of the groups of booleans that a notification carries, one for each state.
type Groups uint8

// The groups.
const (
	OccupancyGroup Groups = 1 << iota
	PositionGroup
	AspectGroup
	LampGroup
	SingleLockGroup
	InterlockGroup
	InterdictionGroup
	UsageGroup

	// DetectionGroups tell what is happening on the ground.
	DetectionGroups = OccupancyGroup | PositionGroup | AspectGroup
)

var groupNames = [...]string{"occupancy", "position", "aspect", "lamps", "single-lock", "interlock", "interdiction", "usage"}

func (g Groups) String() string {
	var names []string
	for i, name := range groupNames {
		if g&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}

// Groups lists the states that the kind has.
func (k Kind) Groups() Groups {
	const locking = SingleLockGroup | InterlockGroup | InterdictionGroup
	switch {
	case k == KindSection:
		return OccupancyGroup | InterdictionGroup | UsageGroup
	case k.IsTrack():
		return InterdictionGroup
	case k.IsSignal():
		return AspectGroup | LampGroup | SingleLockGroup
	case k.Moves():
		return PositionGroup | locking
	case k == KindCrossing:
		return locking
	case k == KindLevelCrossing, k == KindKeyLock:
		return PositionGroup
	case k == KindLineBlock:
		return PositionGroup | OccupancyGroup
	case k == KindDistantSignal:
		return AspectGroup | LampGroup
	}
	return 0
}

// values gives each group's state, in the order of the groups.
func (s *State) values() [len(groupNames)]*uint8 {
	return [...]*uint8{(*uint8)(&s.Occupancy), (*uint8)(&s.Position), (*uint8)(&s.Aspect), (*uint8)(&s.Lamps),
		(*uint8)(&s.SingleLock), (*uint8)(&s.Interlock), (*uint8)(&s.Interdiction), (*uint8)(&s.Usage)}
}

// packed gives the same, one byte for each. No kind has two sorts of position.
func (s *State) packed() uint64 {
	position := uint8(s.Position) | uint8(s.Road) | uint8(s.Direction) | uint8(s.Key)
	return uint64(s.Occupancy) | uint64(position)<<8 | uint64(s.Aspect)<<16 | uint64(s.Lamps)<<24 |
		uint64(s.SingleLock)<<32 | uint64(s.Interlock)<<40 | uint64(s.Interdiction)<<48 | uint64(s.Usage)<<56
}

// defined has no branch, since supervision asks it of every change. No state's value reaches 128.
func (s State) defined() Groups {
	const lowBits, gather = 0x0101010101010101, 0x0102040810204080
	notZero := (s.packed() + 0x7f*lowBits) >> 7 & lowBits
	return Groups(notZero * gather >> 56)
}

func (s *State) undefine(groups Groups) { s.take(groups, &State{}) }

func (s *State) take(groups Groups, from *State) {
	given := from.values()
	for i, value := range s.values() {
		if groups&(1<<i) != 0 {
			*value = *given[i]
		}
	}
	if groups&AspectGroup != 0 {
		s.Indication = from.Indication
	}
	if groups&PositionGroup != 0 {
		s.Road, s.Direction, s.Key = from.Road, from.Direction, from.Key
	}
}

// Record is all that an element remembers. Its zero value is undefined.
type Record struct {
	Reported State
	// Forgotten are the groups that are undefined because their source failed.
	Forgotten Groups
	// Doubts counts the stale elements that a section covers.
	Doubts int

	// Heard are the groups that have ever been reported.
	Heard Groups

	// Presumed says that a vehicle is taken to be on a section or a plain track, whatever is reported.
	Presumed bool
	// Barred says why a point needs an inspection before any use; it is empty if none is needed.
	Barred string

	// Locked and Blocked are Tappet's own record of the operator's commands.
	Locked, Blocked bool
	SubsidiaryUntil time.Time
	SubsidiaryRoute *Route

	// Reporters names the source that last reported each group.
	Reporters [len(groupNames)]string
}

// State is what counts: the report unless it is stale, and Tappet's own lock,
// block or presumed vehicle where that is more restrictive.
func (r *Record) State() State {
	state := r.Reported
	if state.Stale {
		state = State{Stale: true}
	}
	if r.Presumed && state.Occupancy == Free {
		state.Occupancy = Occupied
	}
	if r.Doubts > 0 {
		state.Occupancy = OccupancyUndefined
	}
	if r.Locked {
		state.SingleLock = Locked
	}
	if r.Blocked {
		state.Interdiction = Blocked
	}
	return state
}

// MarkStale hides every state until the element is up to date again. What was
// detected must then be reported anew; locks and the like count as before, since
// their source is alive and would have reported a change.
func (r *Record) MarkStale() {
	r.Reported.Stale = true
	r.Reported.undefine(DetectionGroups)
}

// Reporter names the source that last reported one group.
func (r *Record) Reporter(group Groups) string { return r.Reporters[bits.TrailingZeros8(uint8(group))] }

// ReportedBy lists the groups that a source was the last to report.
func (r *Record) ReportedBy(source string) (groups Groups) {
	for i, reporter := range r.Reporters {
		if reporter == source {
			groups |= 1 << i
		}
	}
	return groups
}

// Has tells whether the record already holds what a source reports of one group.
func (r *Record) Has(group Groups, reported State, source string) bool {
	i := bits.TrailingZeros8(uint8(group))
	return uint8((r.Reported.packed()^reported.packed())>>(8*i)) == 0 && r.Reporters[i] == source && r.Forgotten&group == 0 &&
		(group != AspectGroup || r.Reported.Indication == reported.Indication)
}

// OnlyChanges tells whether a report of one group takes it from one defined state to another, and leaves
// the rest of the record as it is.
func (r *Record) OnlyChanges(group Groups, reported State, source string) bool {
	return r.Reported.defined()&reported.defined()&r.Heard&^r.Forgotten&group != 0 && r.Reporter(group) == source
}

// Take records what a source reports of one group.
func (r *Record) Take(group Groups, reported State, source string) {
	r.report(group, source).take(group, &reported)
}

// Undefine makes groups undefined, as a report that contradicts itself does.
func (r *Record) Undefine(groups Groups) { r.Reported.undefine(groups) }

// Forget makes groups undefined until they are reported again.
func (r *Record) Forget(groups Groups) {
	r.Reported.undefine(groups)
	r.Forgotten |= groups
}

// ReportAllClear reports the groups as free, at stop, lying left, and neither locked, blocked nor used.
func (r *Record) ReportAllClear(groups Groups, source string) {
	r.Reported = State{Occupancy: Free, Position: Left, Aspect: Stop, Lamps: LampsGood,
		SingleLock: Unlocked, Interlock: Released, Interdiction: Unblocked, Usage: Unused}
	r.Reported.undefine(^groups)
	r.Forgotten, r.Doubts, r.Heard = 0, 0, groups
	for i := range r.Reporters {
		if groups&(1<<i) != 0 {
			r.Reporters[i] = source
		}
	}
}

func (r *Record) report(group Groups, source string) *State {
	r.Reporters[bits.TrailingZeros8(uint8(group))] = source
	r.Forgotten &^= group
	r.Heard |= group
	return &r.Reported
}
