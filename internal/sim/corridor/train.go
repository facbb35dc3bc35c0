package corridor

import "time"

// class is a train's load, and so its direction and priority.
type class uint8

const (
	loaded class = iota // eastbound
	empty               // westbound
)

func (c class) String() string { return [...]string{"loaded", "empty"}[c] }

// heading is +1 for east and -1 for west.
func (c class) heading() int { return 1 - 2*int(c) }

// train is the model's record of a train, and the fact that the rules see.
type train struct {
	class class
	// head and tail differ while the train runs from one block into the next.
	head, tail *block
	waiting    bool // it stands at a signal

	number  int
	arrived time.Duration // at its yard
	due     time.Duration // of its next event, unless it is waiting
	course  []waypoint
}

// waypoint is where a train's head was at a time, and the kind of block in which it went on from there.
type waypoint struct {
	at   time.Duration
	mile float64
	on   blockKind
}

// ahead is the block straight ahead: at a siding, the main track.
func (t *train) ahead() *block { return t.head.next[t.class] }

// zonesTo counts the zones from t's head to a block. It is negative for one behind.
func (t *train) zonesTo(b *block) int { return (b.zone - t.head.zone) * t.class.heading() }

func (t *train) covers(b *block) bool { return t.head == b || t.tail == b }

func (t *train) coversZone(zone int) bool { return t.head.zone == zone || t.tail.zone == zone }

// entry is the mile at which the train enters a block.
func (t *train) entry(b *block) float64 {
	if t.class == loaded {
		return b.west
	}
	return b.east
}

// speed is the lowest that the track under the train allows.
func (t *train) speed(c *Config) float64 {
	switch {
	case t.head.kind == siding || t.tail.kind == siding:
		return c.SidingMPH
	case t.head != t.tail && (t.head.kind == main || t.tail.kind == main):
		return c.straightMPH()
	}
	return c.LineMPH
}
