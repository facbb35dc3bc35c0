package facts

// Road is how a level crossing stands to the road.
type Road uint8

// The states of a level crossing.
const (
	RoadUndefined Road = iota
	RoadOpen
	RoadClosing // it warns, or its barriers are falling
	RoadSecured // closed, and proved clear where that is done
	RoadOpening
	RoadObstructed // closed, with something between the barriers
	RoadFailed
)

// RoadOf aggregates bits of which exactly one must be set.
func RoadOf(open, closing, secured, opening, obstructed, failed bool) Road {
	return oneOf[Road](open, closing, secured, opening, obstructed, failed)
}

func (s Road) String() string {
	return nameOf(s, []string{undefined, "open", "closing", "secured", "opening", "obstructed", "failed"})
}

// Sentence is what the ASD says.
func (s Road) Sentence() string { return "crossing is " + s.String() }

// Direction is which way a line block lets trains run, as seen from one end.
type Direction uint8

// The directions.
const (
	DirectionUndefined Direction = iota
	Outgoing                     // this end may send trains
	Incoming
	NoDirection // neither end holds it, as while it is handed over
)

// DirectionOf aggregates two bits of which at most one may be set.
func DirectionOf(outgoing, incoming bool) Direction {
	return byBits([]Direction{0: NoDirection, 0b01: Outgoing, 0b10: Incoming}, outgoing, incoming)
}

func (s Direction) String() string {
	return nameOf(s, []string{undefined, "outgoing", "incoming", "none"})
}

// Sentence is what the ASD says.
func (s Direction) Sentence() string { return "direction is " + s.String() }

// Key is where the key of a key lock is.
type Key uint8

// The states of a key.
const (
	KeyUndefined Key = iota
	KeyHeld          // locked in
	KeyReleased      // still in, but free to be taken
	KeyOut
)

// KeyOf aggregates bits of which exactly one must be set.
func KeyOf(held, released, out bool) Key { return oneOf[Key](held, released, out) }

func (s Key) String() string { return nameOf(s, []string{undefined, "held", "released", "out"}) }

// Sentence is what the ASD says.
func (s Key) Sentence() string { return "key is " + s.String() }

// oneOf numbers the one bit that is set, from 1. None or several are undefined.
func oneOf[S ~uint8](bits ...bool) (state S) {
	for i, set := range bits {
		switch {
		case set && state != 0:
			return 0
		case set:
			state = S(i + 1)
		}
	}
	return state
}
