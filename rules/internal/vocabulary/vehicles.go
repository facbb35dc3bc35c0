package vocabulary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// Whereabouts is how sure Tappet is of a vehicle.
type Whereabouts uint8

// The whereabouts. In all but Seen the zone is reported free, or has no detection.
const (
	Seen       Whereabouts = iota // its section detects it
	Leaving                       // it has gone on, but the report may be a bob
	Straddling                    // its section is free, with the same train on both sides
	Missing                       // nothing accounts for it, but a report may be late
	Lost                          // nothing has accounted for it
	Hidden                        // it has run into track with no detection
)

// Vehicle is whatever is, or may be, in one zone. A long train is one in each of its sections, joined.
type Vehicle struct {
	Zone  facts.Element
	Is    Whereabouts
	Until time.Time // the end of Leaving, Straddling or Missing

	Way      *Boundary    // by which it came in, and so its direction; nil if that is not known
	Joined   bool         // to the vehicle in the zone that it came from
	Allowed  facts.Aspect // what the last signal that it passed showed
	Found    bool         // it was there when its section first reported
	Advanced bool         // its head was seen in the next section, and then was not
	Stray    bool         // it came from nowhere

	BlipUntil time.Time // before this, a stray may be no vehicle at all
	BobUntil  time.Time // before this, the practice says that it is none
	DropsAt   time.Time // before this, no relay can have dropped and picked up again
	ParksAt   time.Time // after this, it is taken to stand

	Suspect      *Boundary // a signal at stop that it may have passed
	Astray       *Turn     // a point whose other leg it seems to have taken
	AstrayAt     time.Time // when late reports no longer excuse that
	Unexpected   bool      // it appeared in a followed route, ahead of any train
	Acknowledged bool      // the operator knows that it is lost
}

func (v *Vehicle) String() string { return "vehicle in " + NameOf(v.Zone) }

// CameFrom is the zone that the vehicle came from; nil if that is not known.
func CameFrom(v *Vehicle) facts.Element {
	if v.Way == nil {
		return nil
	}
	return v.Way.From
}

// ZoneOf is where the vehicle is.
func ZoneOf(v *Vehicle) facts.Element { return v.Zone }

// Moved says, for one step, that a vehicle has gone from one zone to the next without being seen in both.
type Moved struct{ From, To facts.Element }

// Passing is a train that has passed a signal which the practice lets stay clear.
type Passing struct {
	Way   *Boundary
	Until time.Time // zero if it lasts to the last vehicle
}

// The words about vehicles.
var (
	IsSeen      = Test("is seen", func(v *Vehicle) bool { return v.Is == Seen })
	IsHidden    = Test("is hidden", func(v *Vehicle) bool { return v.Is == Hidden })
	IsJoined    = Test("is joined to the one behind", func(v *Vehicle) bool { return v.Joined })
	Unaccounted = Test("is lost or hidden", func(v *Vehicle) bool { return v.Is == Lost || v.Is == Hidden })
)

// VehicleIn matches the vehicle in a zone that another fact names.
func VehicleIn[O any](label string, other Var[O], zone func(O) facts.Element) Cond[*Vehicle] {
	return Equal(label, ZoneOf, other, zone)
}

// RunningOnFrom matches the vehicles that came from a zone, and are still joined to what is there.
func RunningOnFrom[O any](other Var[O], zone func(O) facts.Element) Cond[*Vehicle] {
	return And(IsJoined, Equal("came from there", CameFrom, other, zone))
}

// WhyOccupied is the state that a finding gives of a zone that counts as occupied.
func WhyOccupied(zone facts.Element) string {
	switch record := zone.Record(); {
	case !record.Presumed || record.Reported.Occupancy == facts.Occupied:
		return facts.Occupied.String()
	case IsSection(zone):
		return "occupied though reported free"
	}
	return "occupied though undetected"
}
