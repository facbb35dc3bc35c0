package vocabulary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// Customs are how the railway is worked: the practice, applied to the station.
type Customs struct {
	Follow  bool // a signal that clears with no command stands for the primary's request
	Signals map[*facts.Node]SignalCustom
	Routes  map[*facts.Route]RouteCustom
	From    map[*facts.Node]RouteCustom // for a way from a signal that the route table lacks
	Bobs    map[*facts.Node]time.Duration
}

// SignalCustom is what the practice says of a signal. The manual's page on practice explains each field.
type SignalCustom struct {
	Automatic, Permissive, AnnouncesOnly bool
	StaysClearFor                        time.Duration
	StaysClearToTail                     bool
	ApproachMetres                       float64
	ApproachSections                     []*facts.Node
}

// RouteCustom is what the practice says of a route.
type RouteCustom struct {
	Standing, OntoVehicles, CallingOn, TurningBack, FollowingTrains bool
	RefusedWhenOccupied, OverlapFromOccupancy                       bool
}

// CustomOf finds what the practice says of a route, in the table or not.
func (c Customs) CustomOf(route *facts.Route) RouteCustom {
	if custom, listed := c.Routes[route]; listed {
		return custom
	}
	return c.From[route.Start]
}

// These facts restate the customs so that rules can join on them. They never change.
type (
	// Following is there while Tappet follows every signal.
	Following struct{ Everywhere bool }

	// Working is how a signal is worked, if that is other than by command alone.
	Working struct {
		Signal        facts.Element
		Followed      bool // its clearing stands for a request
		AnnouncesOnly bool
		StaysClear    bool // behind the head of a train
	}
)

// WorkingOf matches how a signal is worked.
func WorkingOf[O facts.Element](signal Var[O]) Cond[*Working] {
	return Refers("is of the signal", workedSignal, signal)
}

func workedSignal(w *Working) facts.Element { return w.Signal }
