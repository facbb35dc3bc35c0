package facts

import "time"

// Equipment stands beside the track: a level crossing, one end of a line block, a
// key lock or a distant signal. It has no ports, so no walk meets it. A route
// lists the equipment that it depends on.
type Equipment struct {
	// On are the elements at which it stands: those that a level crossing's road
	// crosses, the goals of the exits onto a line block, and the track beside a
	// distant signal or a key lock.
	On []*Node
	// Signals are those that cover a level crossing, or that a distant signal
	// announces. If a crossing that signals control lists none, it is covered by
	// the signal of every route that runs over it.
	Signals []*Node

	// The rest is for one kind each.

	Control     CrossingControl
	Island      []*Node       // the sections in which a level crossing lies
	ClosingTime time.Duration // that a level crossing may take to be secured; 0 for the default
	LongestShut time.Duration // that it may bar the road; 0 for the default

	Opposite *Node // the line block's other end, if the station has it. It names this one in turn
	OneWay   bool  // this end always holds the direction

	Proves []Setting // the hand points and derailers that lie so while the key is held
}

// CrossingControl is what closes a level crossing.
type CrossingControl uint8

// The controls. Only the first bears on a consent.
const (
	BySignal CrossingControl = iota // it is secured before the signals that cover it clear
	ByTrain                         // trains switch it on
	Passive                         // it has only signs, and reports nothing
)

func (c CrossingControl) String() string { return nameOf(c, []string{"signal", "train", "none"}) }

// Crossed is a level crossing on a route.
type Crossed struct {
	Node      *Node
	InOverlap bool // the route itself stops short of it
	Beyond    bool // so does the overlap: it lies on the line, and the route's signal is the last before it
	Covered   bool // the route's consent needs it secured
}

// Closing is a level crossing.
type Closing interface {
	Element
	Road() Road
}

// Directing is one end of a line block.
type Directing interface {
	Element
	Direction() Direction
	Line() FreeOccupied
}

// Keeping is a key lock.
type Keeping interface {
	Element
	Key() Key
}

// Announcing is a signal that may tell of the next one: a distant, main or protection signal.
type Announcing interface {
	Element
	Aspect() Aspect
	Indication() Indication
}

type (
	levelCrossing struct{ element }
	lineBlock     struct{ element }
	keyLock       struct{ element }
	distantSignal struct{ element }
)

func (e *levelCrossing) Road() Road             { return e.State().Road }
func (e *lineBlock) Direction() Direction       { return e.State().Direction }
func (e *lineBlock) Line() FreeOccupied         { return e.State().Occupancy }
func (e *keyLock) Key() Key                     { return e.State().Key }
func (e *distantSignal) Aspect() Aspect         { return e.State().Aspect }
func (e *distantSignal) Indication() Indication { return e.State().Indication }
func (e *trainSignal) Indication() Indication   { return e.State().Indication }

// AllClear reports an element as [Record.ReportAllClear] does, and knows equipment too: a
// crossing is open, a key is held, and a distant signal warns of a stop. A line is free, and
// its direction is outgoing unless the station has both ends, when neither holds it.
func AllClear(e Element, source string) {
	node, record := e.Node(), e.Record()
	record.ReportAllClear(node.Kind.Groups(), source)
	state := &record.Reported
	if node.Kind.IsEquipment() {
		state.Position = PositionUndefined
	}
	switch node.Kind {
	case KindLevelCrossing:
		state.Road = RoadOpen
	case KindKeyLock:
		state.Key = KeyHeld
	case KindDistantSignal:
		state.Aspect, state.Indication.Colour = Proceed, Yellow
	case KindLineBlock:
		if state.Direction = Outgoing; node.Equipment.Opposite != nil && !node.Equipment.OneWay {
			state.Direction = NoDirection
		}
	}
	if node.KeyLock != nil {
		state.Position = Decision(node.KeyLock.Equipment.Proves, node)
	}
}
