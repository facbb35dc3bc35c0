package sim

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/messages"
)

const (
	quickestThrow = 2 * time.Second
	slowestThrow  = 6 * time.Second
	slowestLamp   = 300 * time.Millisecond
)

// device is a section, point or signal as it really is.
type device struct {
	node       *facts.Node
	controller *link
	stale      bool

	vehicles int // pieces of track in the section that have one on them

	position facts.Position
	target   facts.Position

	aspect, ordered facts.Aspect
	changedAt       time.Duration

	stuck bool // a point does not arrive, a signal does not change
}

// field is the equipment on the ground, shared out between two controllers.
type field struct {
	world       *world
	devices     map[*facts.Node]*device
	controllers []*link
}

func newField(w *world) *field {
	f := &field{world: w, devices: map[*facts.Node]*device{}}
	for _, name := range []string{"field-1", "field-2"} {
		controller := &link{world: w, source: name}
		controller.reportAll = func() { f.reportAll(controller) }
		f.controllers = append(f.controllers, controller)
	}
	for _, node := range f.nodes() {
		d := &device{node: node, controller: clock.Pick(w.Dice, f.controllers), position: facts.Left, aspect: facts.Stop, ordered: facts.Stop}
		if partner := f.devices[node.Coupled]; partner != nil && node.CoupledOpposite {
			d.position = partner.position.Opposite()
		}
		if node.KeyLock != nil {
			d.position = facts.Decision(node.KeyLock.Equipment.Proves, node)
		}
		if len(node.Sections) == 1 && node.Sections[0].Name == node.Name {
			d.controller = f.devices[node.Sections[0]].controller
		}
		d.target, f.devices[node] = d.position, d
	}
	return f
}

func (f *field) nodes() []*facts.Node {
	return slices.DeleteFunc(slices.Concat(f.world.station.Sections, f.world.station.Elements), func(node *facts.Node) bool {
		return node.Kind != facts.KindSection && !node.Kind.Moves() && !node.Kind.IsSignal()
	})
}

func (f *field) reportAll(controller *link) {
	for _, node := range f.nodes() {
		if d := f.devices[node]; d.controller == controller && node.KeyLock == nil { // a hand point has only its key
			d.report()
		}
	}
	if controller == f.controllers[0] {
		for _, d := range f.world.lineside.Devices {
			f.world.lineside.Report(d)
		}
	}
}

func (d *device) report() {
	status := &messages.Status{Element: d.node.Name, Kazd: d.stale}
	switch kind := d.node.Kind; {
	case d.stale:
	case kind.Moves():
		status.Position = &messages.PositionBits{Left: d.position == facts.Left, Right: d.position == facts.Right}
	case kind.IsSignal():
		status.Aspect = d.controller.world.lineside.Refine(d.node,
			&messages.AspectBits{Stop: d.aspect == facts.Stop, Proceed: d.aspect == facts.Proceed, Shunt: d.aspect == facts.Shunt})
		status.Lamps = &messages.LampBits{}
	default:
		status.Occupancy = &messages.OccupancyBits{Free: d.vehicles == 0, Occupied: d.vehicles > 0}
	}
	d.controller.sendStatus(status)
}

// setStale also covers an element and a section that share a name, and so a notification.
// An element's sections are in doubt with it, and are reported anew.
func (f *field) setStale(node *facts.Node, stale bool) {
	named := f.world.nodes[node.Name]
	for _, n := range append(slices.Clone(named.Sections), named) {
		if d := f.devices[n]; d != nil {
			d.stale = stale && n.Name == node.Name
			if d.stale || !stale {
				d.report()
			}
		}
	}
}

func (f *field) free(section *facts.Node) bool { return f.devices[section].vehicles == 0 }

// addVehicles takes 1 or -1, and a nil section for track without detection.
func (f *field) addVehicles(section *facts.Node, n int) {
	if d := f.devices[section]; d != nil {
		if d.vehicles += n; d.vehicles == max(n, 0) {
			d.report()
		}
	}
}

// Drive starts a point machine.
func (f *field) Drive(point *facts.Node, to facts.Position) {
	d, w := f.devices[point], f.world
	if d.target = to; d.position != facts.InMotion {
		d.position = facts.InMotion
		d.report()
	}
	w.After(w.Between(quickestThrow, slowestThrow), func() {
		if d.target == to && !d.stuck && d.position != to {
			d.position = to
			d.report()
		}
	})
}

// Show switches a signal's lamps.
func (f *field) Show(signal *facts.Node, aspect facts.Aspect) {
	d, w := f.devices[signal], f.world
	d.ordered = aspect
	w.After(w.Between(0, slowestLamp), func() {
		if !d.stuck && d.aspect != d.ordered {
			d.aspect, d.changedAt = d.ordered, w.Now
			d.report()
			w.lineside.FollowSignals()
		}
	})
}

// Report carries the primary's messages.
func (f *field) Report(in *messages.Input) {
	if in.GetPrimaryVerdict() == nil || !f.world.config.Follow {
		f.world.primaryLink.send(in)
	}
}
