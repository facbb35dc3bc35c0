package vocabulary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// The kinds of alarm about equipment.
const (
	CrossingUnsecured = "crossing-unsecured"
	CrossingFaulty    = "crossing-faulty"
	CrossingTimeout   = "crossing-timeout"
	BlockDirection    = "block-direction"
	BlockMissedTrain  = "block-missed-train"
	KeyNotHeld        = "key-not-held"
	AspectSequence    = "aspect-sequence"
)

// Site says that equipment bears on an element or section. It restates the station, and never changes.
type Site struct{ Equipment, At facts.Element }

// Reliance is a set route's need of a level crossing, a line block or a key lock. It lasts as long as it is true.
type Reliance struct {
	Route     *SetRoute
	Equipment facts.Element
}

// Spell times how long a level crossing has been closing, or has been shut for no train.
type Spell struct {
	Crossing facts.Element
	Road     facts.Road
	Until    time.Time
}

// Traverse is a vehicle's stay in a section in which a level crossing lies.
type Traverse struct {
	Crossing, Section facts.Element
	From              facts.Element // the zone that it came from; nil if that is not known
	Open              bool          // the crossing has been open all the while, and no alarm has said so
}

// Despatch is a train that has been sent onto a line block. It lasts until the train is reported back and its route has gone.
type Despatch struct {
	Block        facts.Element
	Command      facts.Ticket // that set its route
	OnLine, Back bool         // the line has been reported occupied; and then free
}

// OutOnLineOf matches the trains that have not been reported back to the line block that a command names.
func OutOnLineOf(command Var[*Request]) Cond[*Despatch] {
	return Relate("is out on the line of that block", command, func(d *Despatch, q *Request) bool { return !d.Back && d.Block == q.Element })
}

// Proof is a hand point whose key is held.
type Proof struct{ Lock, Point facts.Element }

// Outlook is a facing point, a main signal or a track end to which a train would come from a signal, as the points lie.
type Outlook struct {
	Signal, At facts.Element
	In         facts.Port
}

// FourAspects is a signal that has shown double yellow, and whose green so promises more.
type FourAspects struct{ Signal facts.Element }
