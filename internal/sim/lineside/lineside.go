// Package lineside simulates what stands beside the track: level crossings, line blocks,
// key locks, and what signals promise of each other. Both simulated railways use it.
package lineside

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/messages"
)

// Railway is what the equipment can see of the rest.
type Railway interface {
	// Needs tells that a set route or a train needs a crossing closed, a line for an exit, or a key held.
	Needs(equipment *facts.Node) bool
	// Showing is a signal's aspect, and the route that it was last cleared for.
	Showing(signal *facts.Node) (facts.Aspect, *facts.Route)
	// Send has the node's controller report.
	Send(node *facts.Node, status *messages.Status)
	// Restate has a signal report again.
	Restate(signal *facts.Node)
}

// Device is one piece of equipment as it really is. Of its states, only that of its kind counts.
type Device struct {
	Node      *facts.Node
	Road      facts.Road
	Direction facts.Direction
	Trains    int // on a block's line
	Key       facts.Key
	Since     time.Duration // the road or the key has been so
	// Stuck keeps it from working by itself, so that a fault can set it.
	Stuck bool

	due time.Duration // when it next changes
}

// Lineside is all the equipment of a station.
type Lineside struct {
	Devices []*Device

	station  *facts.Station
	clock    *clock.Clock
	dice     clock.Dice
	railway  Railway
	byNode   map[*facts.Node]*Device
	signals  []*facts.Node // those that may promise something
	promised map[*facts.Node]facts.Indication
	lies     map[*facts.Node]facts.Indication
}

// New leaves crossings open, keys held and lines free.
func New(station *facts.Station, c *clock.Clock, dice clock.Dice, railway Railway) *Lineside {
	l := &Lineside{station: station, clock: c, dice: dice, railway: railway, byNode: map[*facts.Node]*Device{},
		promised: map[*facts.Node]facts.Indication{}, lies: map[*facts.Node]facts.Indication{}}
	for _, node := range station.Equipment {
		if node.Kind == facts.KindLevelCrossing && node.Equipment.Control == facts.Passive {
			continue
		}
		d := &Device{Node: node, Road: facts.RoadOpen, Key: facts.KeyHeld, Direction: facts.Outgoing}
		if node.Equipment.Opposite != nil && !node.Equipment.OneWay {
			d.Direction = facts.NoDirection
		}
		if l.Devices, l.byNode[node] = append(l.Devices, d), d; node.Kind == facts.KindDistantSignal {
			l.signals = append(l.signals, node)
		}
	}
	for _, node := range station.Elements {
		if node.Kind == facts.KindMainSignal && node.Aspects > 2 {
			l.signals = append(l.signals, node)
		}
	}
	return l
}

// Of is nil for what reports nothing.
func (l *Lineside) Of(node *facts.Node) *Device { return l.byNode[node] }

// cycle is how often the equipment looks at the railway.
const cycle = time.Second

// Run keeps the equipment working.
func (l *Lineside) Run() {
	if len(l.Devices) == 0 {
		return
	}
	for _, d := range l.Devices {
		switch {
		case d.Stuck:
		case d.Node.Kind == facts.KindLevelCrossing:
			l.workCrossing(d)
		case d.Node.Kind == facts.KindLineBlock:
			l.workBlock(d)
		}
	}
	l.clock.After(cycle, l.Run)
}

// Report sends a device's state.
func (l *Lineside) Report(d *Device) {
	status := &messages.Status{Element: d.Node.Name}
	switch d.Node.Kind {
	case facts.KindLevelCrossing:
		status.Road = &messages.RoadBits{Open: d.Road == facts.RoadOpen, Closing: d.Road == facts.RoadClosing, Secured: d.Road == facts.RoadSecured,
			Opening: d.Road == facts.RoadOpening, Failed: d.Road == facts.RoadFailed}
	case facts.KindLineBlock:
		status.Direction = &messages.DirectionBits{Outgoing: d.Direction == facts.Outgoing, Incoming: d.Direction == facts.Incoming}
		status.Occupancy = &messages.OccupancyBits{Free: d.Trains == 0, Occupied: d.Trains > 0}
	case facts.KindKeyLock:
		status.Key = &messages.KeyBits{Held: d.Key == facts.KeyHeld, Released: d.Key == facts.KeyReleased, Out: d.Key == facts.KeyOut}
	default:
		status.Aspect, status.Lamps = l.Refine(d.Node, &messages.AspectBits{Proceed: true}), &messages.LampBits{}
	}
	l.railway.Send(d.Node, status)
}

// SetRoad moves a crossing's barriers.
func (l *Lineside) SetRoad(d *Device, road facts.Road) {
	d.Road, d.Since = road, l.clock.Now
	l.Report(d)
}

// SetKey moves a key.
func (l *Lineside) SetKey(d *Device, key facts.Key) {
	d.Key, d.Since = key, l.clock.Now
	l.Report(d)
}

// Barriers take these times, unless the station allows them less.
const (
	quickestClosing, slowestClosing = 12 * time.Second, 25 * time.Second
	openingTime                     = 6 * time.Second
	// A crossing stays closed for a moment after the last need, so that the reports of that come first.
	afterTrain = 3 * time.Second
)

func (l *Lineside) workCrossing(d *Device) {
	now, needed := l.clock.Now, l.railway.Needs(d.Node)
	switch {
	case needed && (d.Road == facts.RoadOpen || d.Road == facts.RoadOpening):
		closing := l.dice.Between(quickestClosing, slowestClosing)
		if allowed := d.Node.Equipment.ClosingTime; allowed > 0 {
			closing = min(closing, allowed/2)
		}
		d.due = now + closing
		l.SetRoad(d, facts.RoadClosing)
	case needed && d.Road == facts.RoadSecured:
		d.due = now + afterTrain
	case now < d.due:
	case d.Road == facts.RoadClosing:
		d.due = now + afterTrain
		l.SetRoad(d, facts.RoadSecured)
	case d.Road == facts.RoadSecured:
		d.due = now + openingTime
		l.SetRoad(d, facts.RoadOpening)
	case d.Road == facts.RoadOpening:
		l.SetRoad(d, facts.RoadOpen)
	}
}

// CrossingsAt lists the working level crossings that lie in a section, or on an element without detection.
func (l *Lineside) CrossingsAt(element, section *facts.Node) (crossings []*Device) {
	for _, d := range l.Devices {
		if d.Node.Kind == facts.KindLevelCrossing && d.Spans(element, section) {
			crossings = append(crossings, d)
		}
	}
	return crossings
}

// Spans tells whether a crossing lies in a section, which may be nil, or else on an element.
func (d *Device) Spans(element, section *facts.Node) bool {
	if section == nil {
		return slices.Contains(d.Node.Equipment.On, element)
	}
	return slices.Contains(d.Node.Equipment.Island, section)
}
