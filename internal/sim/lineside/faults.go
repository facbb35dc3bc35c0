package lineside

import (
	"cmp"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
)

// Fault is equipment that has gone wrong.
type Fault struct {
	Node  *facts.Node
	Story string // follows the node's name
	Alarm string // the kind that catches it
	// Wait is how long after its report it becomes a fault.
	Wait time.Duration
	// Lasts tells whether it is still unsafe.
	Lasts func() bool
	Mend  func()
}

// FaultKind is one way for equipment to go wrong.
type FaultKind struct {
	Name string
	// Fits tells a station that has such equipment.
	Fits func(*facts.Station) bool
	// Strike returns nil if the traffic offers no chance now.
	Strike func(*Lineside) *Fault
}

// FaultKinds are the same in both railways.
var FaultKinds = []FaultKind{
	{"crossing-opens", Has(facts.KindLevelCrossing), (*Lineside).openRoad},
	{"crossing-slow", Has(facts.KindLevelCrossing), (*Lineside).jamBarriers},
	{"key-out", Has(facts.KindKeyLock), (*Lineside).stealKey},
	{"block-turns", Has(facts.KindLineBlock), (*Lineside).turnBlock},
	{"aspect-too-high", promises, (*Lineside).exaggerate},
}

// Has makes a test for stations with some kind of equipment that reports.
func Has(kind facts.Kind) func(*facts.Station) bool {
	return func(station *facts.Station) bool {
		return slices.ContainsFunc(station.Equipment, func(node *facts.Node) bool { return node.Kind == kind && node.Equipment.Control != facts.Passive })
	}
}

func promises(station *facts.Station) bool {
	return Has(facts.KindDistantSignal)(station) || slices.ContainsFunc(station.Routes, func(r *facts.Route) bool { return r.Speed != 0 || r.Start.Aspects > 2 })
}

// seize stops a device that suits from working by itself.
func (l *Lineside) seize(kind facts.Kind, suits func(*Device) bool) *Device {
	d, found := clock.PickWhere(l.dice, l.Devices, func(d *Device) bool { return d.Node.Kind == kind && !d.Stuck && suits(d) })
	if found {
		d.Stuck = true
	}
	return d
}

func always() bool { return true }

// openRoad lifts the barriers while a signal that relies on them shows proceed.
func (l *Lineside) openRoad() *Fault {
	endangers := func(d *Device) bool {
		return l.clearedFor(func(route *facts.Route) bool {
			return slices.ContainsFunc(route.LevelCrossings, func(c facts.Crossed) bool { return c.Node == d.Node && c.Covered })
		})
	}
	d := l.seize(facts.KindLevelCrossing, func(d *Device) bool { return d.Road == facts.RoadSecured && endangers(d) })
	if d == nil {
		return nil
	}
	l.SetRoad(d, facts.RoadOpen)
	return &Fault{Node: d.Node, Story: "opens behind a clear signal", Alarm: "crossing-unsecured", Lasts: always, Mend: func() { d.Stuck = false }}
}

func (l *Lineside) clearedFor(suits func(*facts.Route) bool) bool {
	return slices.ContainsFunc(l.station.Routes, func(route *facts.Route) bool {
		aspect, cleared := l.railway.Showing(route.Start)
		return cleared == route && aspect == facts.Proceed && suits(route)
	})
}

// defaultClosingTime is what the manual allows a crossing whose station gives no time.
const defaultClosingTime = time.Minute

func (l *Lineside) jamBarriers() *Fault {
	d := l.seize(facts.KindLevelCrossing, func(d *Device) bool { return d.Road == facts.RoadClosing })
	if d == nil {
		return nil
	}
	l.Report(d)
	return &Fault{Node: d.Node, Story: "jams as it closes", Alarm: "crossing-timeout", Wait: cmp.Or(d.Node.Equipment.ClosingTime, defaultClosingTime),
		Lasts: always, Mend: func() { d.Stuck = false }}
}

func (l *Lineside) stealKey() *Fault {
	d := l.seize(facts.KindKeyLock, func(d *Device) bool { return d.Key == facts.KeyHeld })
	if d == nil {
		return nil
	}
	l.SetKey(d, facts.KeyOut)
	return &Fault{Node: d.Node, Story: "gives up its key with no release", Alarm: "key-not-held", Lasts: always, Mend: func() {
		d.Stuck = false
		l.SetKey(d, facts.KeyHeld)
	}}
}

// turnBlock gives the direction away while an exit is cleared.
func (l *Lineside) turnBlock() *Fault {
	d := l.seize(facts.KindLineBlock, func(d *Device) bool {
		return d.Direction == facts.Outgoing && l.clearedFor(func(route *facts.Route) bool { return route.Block == d.Node })
	})
	if d == nil {
		return nil
	}
	d.Direction = facts.Incoming
	l.Report(d)
	return &Fault{Node: d.Node, Story: "gives its direction away under an exit", Alarm: "block-direction", Lasts: always, Mend: func() {
		d.Stuck, d.Direction = false, facts.Outgoing
		l.Report(d)
	}}
}

// exaggerate has a signal show green before a stop, or more speed than its route allows.
func (l *Lineside) exaggerate() *Fault {
	signal, found := clock.PickWhere(l.dice, slices.Concat(l.signals, l.station.Elements), func(signal *facts.Node) bool {
		return l.exaggeration(signal) != facts.Indication{}
	})
	if !found {
		return nil
	}
	l.lies[signal] = l.exaggeration(signal)
	l.restate(signal)
	return &Fault{Node: signal, Story: "shows " + l.lies[signal].String() + ", which promises too much", Alarm: "aspect-sequence",
		Lasts: func() bool { return l.overstates(signal) }, Mend: func() {
			delete(l.lies, signal)
			l.restate(signal)
		}}
}
