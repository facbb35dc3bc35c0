package facts

// Kind is what sort of thing a node is.
type Kind uint8

// The kinds, by topological family.
const (
	// West and East.
	KindLineTrack      Kind = iota + 1 // open line, with detection
	KindInsulatedTrack                 // station track, with detection
	KindPlainTrack                     // no detection
	KindDerailer                       // passable when it lies Left

	// Front and Back.
	KindMainSignal
	KindShuntingSignal
	KindProtectionSignal
	KindVirtualSignal // only a name for an end of a route: no lamps, and it protects nothing

	// Tip, LeftLeg and RightLeg.
	KindPoint

	// NorthWest, NorthEast, SouthWest and SouthEast. A slip has one drive: Left
	// is straight across, Right is round the curves. A slip with two drives is
	// two points, tip to tip.
	KindCrossing
	KindSingleSlip // its curve joins NorthWest and NorthEast
	KindDoubleSlip

	// Joint.
	KindTrackEnd

	// No ports.
	KindSection // a detection section

	// No ports either: see [Equipment].
	KindLevelCrossing
	KindLineBlock // one end of it
	KindKeyLock
	KindDistantSignal // or a repeater: it never shows stop
)

var kindNames = []string{"unknown", "line", "track", "plain", "derailer", "main-signal", "shunting-signal",
	"protection-signal", "virtual-signal", "point", "crossing", "single-slip", "double-slip", "end", "section",
	"level-crossing", "line-block", "key-lock", "distant-signal"}

func (k Kind) String() string { return nameOf(k, kindNames) }

// Kinds lists every kind.
func Kinds() []Kind {
	var kinds []Kind
	for k := KindLineTrack; k <= KindDistantSignal; k++ {
		kinds = append(kinds, k)
	}
	return kinds
}

// IsTrack tells line, insulated and plain track.
func (k Kind) IsTrack() bool { return KindLineTrack <= k && k <= KindPlainTrack }

// IsSignal tells the signals that have lamps, and so can hold a train.
func (k Kind) IsSignal() bool { return KindMainSignal <= k && k <= KindProtectionSignal }

// IsEquipment tells the kinds that stand beside the track, and have an [Equipment].
func (k Kind) IsEquipment() bool { return KindLevelCrossing <= k && k <= KindDistantSignal }

// Moves tells the kinds that have a position.
func (k Kind) Moves() bool {
	return k == KindPoint || k == KindDerailer || k == KindSingleSlip || k == KindDoubleSlip
}

// Port is a place where a node can be joined to another. Compass points name
// opposites, not directions on the ground.
type Port uint8

// The ports. A train that a signal faces comes in by Front and leaves by Back.
const (
	West Port = iota + 1
	East
	Front
	Back
	Tip
	LeftLeg
	RightLeg
	NorthWest
	NorthEast
	SouthWest
	SouthEast
	Joint
)

var portNames = []string{"none", "west", "east", "front", "back", "tip", "left", "right", "nw", "ne", "sw", "se", "joint"}

func (p Port) String() string { return nameOf(p, portNames) }

var allPorts = [...]Port{West, East, Front, Back, Tip, LeftLeg, RightLeg, NorthWest, NorthEast, SouthWest, SouthEast, Joint}

// Ports lists the kind's ports. The caller must not change the list.
func (k Kind) Ports() []Port {
	span := func(first, last Port) []Port { return allPorts[first-1 : last : last] }
	switch {
	case k.IsTrack(), k == KindDerailer:
		return span(West, East)
	case k.IsSignal(), k == KindVirtualSignal:
		return span(Front, Back)
	case k == KindPoint:
		return span(Tip, RightLeg)
	case k == KindCrossing, k == KindSingleSlip, k == KindDoubleSlip:
		return span(NorthWest, SouthEast)
	case k == KindTrackEnd:
		return span(Joint, Joint)
	}
	return nil
}

// Passage is one way through a node: the port that it leaves by, and the
// position that it needs, which is PositionUndefined if the node does not move.
type Passage struct {
	Out      Port
	Position Position
}

// Passages lists the ways through the kind for a train that comes in by a port.
// Where there are two, the node is facing. The caller must not change the list.
func (k Kind) Passages(in Port) []Passage {
	if k > KindSection || in > Joint {
		return nil
	}
	return passages[k][in]
}

var passages = func() (table [KindSection + 1][Joint + 1][]Passage) {
	connect := func(a, b Port, position Position, kinds ...Kind) {
		for _, k := range kinds {
			table[k][a] = append(table[k][a], Passage{b, position})
			table[k][b] = append(table[k][b], Passage{a, position})
		}
	}
	connect(West, East, PositionUndefined, KindLineTrack, KindInsulatedTrack, KindPlainTrack)
	connect(West, East, Left, KindDerailer)
	connect(Front, Back, PositionUndefined, KindMainSignal, KindShuntingSignal, KindProtectionSignal, KindVirtualSignal)
	connect(Tip, LeftLeg, Left, KindPoint)
	connect(Tip, RightLeg, Right, KindPoint)
	connect(NorthWest, SouthEast, PositionUndefined, KindCrossing)
	connect(SouthWest, NorthEast, PositionUndefined, KindCrossing)
	connect(NorthWest, SouthEast, Left, KindSingleSlip, KindDoubleSlip)
	connect(SouthWest, NorthEast, Left, KindSingleSlip, KindDoubleSlip)
	connect(NorthWest, NorthEast, Right, KindSingleSlip, KindDoubleSlip)
	connect(SouthWest, SouthEast, Right, KindDoubleSlip)
	return table
}()

// nameOf gives a value's name, and the zero value's for one out of range.
func nameOf[E ~uint8](value E, names []string) string {
	if int(value) >= len(names) {
		return names[0]
	}
	return names[value]
}
