// Package primary is the simulator's primary channel: a procedural interlocking
// that works from a route table, as the manual describes it.
//
// It shares nothing with the rules but the station's data and the messages.
// Two channels that share code share faults.
package primary

import (
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Times are the primary's timers.
type Times struct {
	Confirm, Approach, Overlap time.Duration
	// Scale turns a time of the station file into simulated time.
	Scale func(time.Duration) time.Duration
}

// Outside is what the primary drives and whom it tells.
type Outside interface {
	Drive(point *facts.Node, to facts.Position)
	Show(signal *facts.Node, aspect facts.Aspect)
	Report(*messages.Input)
}

// Defects make the primary misbehave. Call ReportChanges after changing them.
type Defects struct {
	Grants    *Row        // is admitted whatever is set, and then only reserved
	Overlooks *facts.Node // is neither thrown nor checked
	Releases  *facts.Node // this section, with its elements, is let go whatever holds it
}

// Interlocking is the primary.
type Interlocking struct {
	Table   []*Row
	Defects Defects

	station *facts.Station
	nodes   map[string]*facts.Node
	rows    map[string]*Row
	times   Times
	outside Outside

	now, lastTimer time.Duration

	plant   map[*facts.Node]*element
	routes  []*route
	pending map[*Row]pending
	ready   map[*facts.Node]bool // equipment
	touched []*facts.Node        // whose report or aspect may have changed
}

// element is what the primary knows of an element or section.
type element struct {
	occupancy       facts.FreeOccupied
	position        facts.Position
	aspect          facts.Aspect
	locked, blocked bool
	holds           []*hold

	driven   facts.Position // where it is going, until it is there
	shown    facts.Aspect
	route    *facts.Route
	reported locks
}

// New starts with everything unknown.
func New(station *facts.Station, times Times, outside Outside) (*Interlocking, error) {
	table, err := NewTable(station)
	if err != nil {
		return nil, err
	}
	x := &Interlocking{Table: table, station: station, nodes: station.NodesByName(), rows: map[string]*Row{},
		times: times, outside: outside, plant: map[*facts.Node]*element{}, pending: map[*Row]pending{}, ready: map[*facts.Node]bool{}}
	for _, row := range table {
		x.rows[row.Name] = row
	}
	for _, nodes := range [][]*facts.Node{station.Elements, station.Sections} {
		for _, node := range nodes {
			x.plant[node] = &element{shown: facts.Stop}
		}
	}
	return x, nil
}

// Hear takes a notification from the field, or a command.
func (x *Interlocking) Hear(now time.Duration, in *messages.Input) {
	x.Pass(now)
	switch {
	case in.GetStatus() != nil:
		x.hearStatus(in.GetStatus())
	case in.GetCommand() != nil:
		if accepted, answers := x.obey(in.GetCommand()); answers {
			verdict := &messages.PrimaryVerdict{CommandId: in.GetId(), Accepted: accepted}
			x.outside.Report(&messages.Input{Body: &messages.Input_PrimaryVerdict{PrimaryVerdict: verdict}})
		}
	default:
		return
	}
	x.Work()
}

// Pass lets time go on.
func (x *Interlocking) Pass(now time.Duration) {
	x.now = now
	for _, r := range x.routes {
		if r.timer != 0 && r.timer <= now {
			x.Work()
			return
		}
	}
}

func (x *Interlocking) hearStatus(status *messages.Status) {
	node := x.nodes[status.GetElement()]
	if node.Kind.IsEquipment() {
		x.hearEquipment(node, status)
		return
	}
	e := x.plant[node]
	x.abortPending(node)
	if bits := status.GetPosition(); bits != nil || status.GetKazd() {
		if e.position = facts.PositionOf(bits.GetLeft(), bits.GetRight(), bits.GetTrailed()); status.GetKazd() {
			e.position = facts.PositionUndefined
		}
		if e.position == e.driven {
			e.driven = facts.PositionUndefined
		}
	}
	if bits := status.GetAspect(); bits != nil || status.GetKazd() {
		if e.aspect = facts.AspectOf(bits.GetStop(), bits.GetProceed(), bits.GetShunt(), bits.GetSubsidiary()); status.GetKazd() {
			e.aspect = facts.AspectUndefined
		}
	}
	if bits := status.GetOccupancy(); bits != nil || status.GetKazd() {
		sections := node.Sections
		if node.Kind == facts.KindSection {
			sections = []*facts.Node{node}
		}
		for _, section := range sections {
			x.hearOccupancy(section, facts.OccupancyOf(bits.GetFree(), bits.GetOccupied()))
		}
	}
}

// Free tells sections that were last reported free.
func (x *Interlocking) Free(sections ...*facts.Node) bool {
	for _, section := range sections {
		if x.plant[section].occupancy != facts.Free {
			return false
		}
	}
	return true
}

// Work does whatever has become possible or necessary, and reports what changed.
func (x *Interlocking) Work() {
	for i := len(x.routes) - 1; i >= 0; i-- { // backwards, since a route may go
		x.releaseBehind(x.routes[i])
	}
	for _, r := range x.routes {
		x.setPoints(r)
		x.clearSignals(r)
	}
	x.reportTouched()
}
