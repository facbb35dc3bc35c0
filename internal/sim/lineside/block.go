package lineside

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
)

// handOver is how long neither end holds the direction.
const handOver = 3 * time.Second

// workBlock fetches the direction for an exit, once the line is free and the other end does not need it.
func (l *Lineside) workBlock(d *Device) {
	other := l.byNode[d.Node.Equipment.Opposite]
	switch {
	case d.Direction == facts.Outgoing, d.Trains > 0, l.clock.Now < d.due, !l.railway.Needs(d.Node):
	case other != nil && other.Direction == facts.Outgoing && (other.Node.Equipment.OneWay || l.railway.Needs(other.Node)):
	case d.Direction == facts.Incoming:
		l.direct(d, facts.NoDirection, facts.NoDirection)
	default:
		l.direct(d, facts.Outgoing, facts.Incoming)
	}
}

func (l *Lineside) direct(d *Device, here, there facts.Direction) {
	d.Direction, d.due = here, l.clock.Now+handOver
	l.Report(d)
	if other := l.byNode[d.Node.Equipment.Opposite]; other != nil {
		other.Direction, other.due = there, d.due
		l.Report(other)
	}
}

// BlockAt finds the line block whose exits end at one of some elements.
func (l *Lineside) BlockAt(elements ...*facts.Node) *Device {
	for _, d := range l.Devices {
		if d.Node.Kind == facts.KindLineBlock && slices.ContainsFunc(d.Node.Equipment.On, func(on *facts.Node) bool { return slices.Contains(elements, on) }) {
			return d
		}
	}
	return nil
}

// Offer has the neighbour ask for a line, and tells whether he has it and may send a train. A nil line is always his.
func (l *Lineside) Offer(d *Device) bool {
	switch {
	case d == nil:
		return true
	case d.Stuck, d.Trains > 0, d.Node.Equipment.OneWay, d.Node.Equipment.Opposite != nil, l.railway.Needs(d.Node):
		return false
	case d.Direction != facts.Incoming:
		l.direct(d, facts.Incoming, facts.Outgoing)
	}
	return true
}

// Line is a train's hold on a line block. The zero Line holds none.
type Line struct {
	of     *Lineside
	device *Device
}

// Enter puts a train on a line, which may be nil.
func (l *Lineside) Enter(d *Device) Line {
	line := Line{l, d}
	line.add(1)
	return line
}

// Leave reports the train back, once it has had the time to clear the line.
func (line *Line) Leave(after time.Duration) {
	if left := *line; left.device != nil {
		line.of.clock.After(after, func() { left.add(-1) })
	}
	*line = Line{}
}

// Held tells a train that is on a line.
func (line Line) Held() bool { return line.device != nil }

func (line Line) add(trains int) {
	if line.device == nil {
		return
	}
	for _, d := range []*Device{line.device, line.of.byNode[line.device.Node.Equipment.Opposite]} {
		if d != nil {
			d.Trains += trains
			line.of.Report(d)
		}
	}
}
