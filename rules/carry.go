package rules

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/snapshots"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// RestrictionKind says what a [Restriction] forbids.
type RestrictionKind string

// The kinds of restriction.
const (
	RestrictionBlock       RestrictionKind = "block"
	RestrictionLock        RestrictionKind = "lock"
	RestrictionBar         RestrictionKind = "bar"
	RestrictionLostVehicle RestrictionKind = "lost vehicle"
	RestrictionRoute       RestrictionKind = "route"
	RestrictionFault       RestrictionKind = "fault"
)

// Restriction is something that a channel forbids or holds, by name. It keeps its
// meaning when the station, the conditions, the practice or the times change.
type Restriction struct {
	Kind RestrictionKind
	// Name is that of an element, a section or a route; for a fault, "tappet".
	Name string
	// Cause says why a point is barred, or what the fault was.
	Cause string

	// route is how it was held. Without that it is held in full, and never cleared.
	route *vocabulary.FormerRoute
}

func (r Restriction) String() string { return string(r.Kind) + " " + r.Name }

// RestrictionsIn reads a snapshot of this or any earlier release, without its station. Faults come last.
func RestrictionsIn(snapshot []byte) ([]Restriction, error) {
	var saved savedChannel
	if err := json.Unmarshal(snapshot, &saved); err != nil {
		return nil, fmt.Errorf("snapshot: %w", err)
	}
	if saved.Format < 1 || saved.Format > snapshotFormat {
		return nil, fmt.Errorf("snapshot: format %d is not known; this release reads formats 1 to %d", saved.Format, snapshotFormat)
	}
	former, err := snapshots.ReadFormer(saved.Facts)
	if err != nil {
		return nil, fmt.Errorf("snapshot: %w", err)
	}
	said, err := decodeOutputs(saved.Ledger)
	if err != nil {
		return nil, fmt.Errorf("snapshot: %w", err)
	}
	var all []Restriction
	add := func(kind RestrictionKind, names []string, causes map[string]string) {
		for _, name := range names {
			all = append(all, Restriction{Kind: kind, Name: name, Cause: causes[name]})
		}
	}
	add(RestrictionBlock, former.Blocks, nil)
	add(RestrictionLock, former.Locks, nil)
	add(RestrictionBar, slices.Sorted(maps.Keys(former.Bars)), former.Bars)
	add(RestrictionLostVehicle, former.Lost, nil)
	for _, route := range former.Routes {
		all = append(all, Restriction{Kind: RestrictionRoute, Name: route.Name, route: route})
	}
	for _, output := range said {
		if alarm := output.GetAlarm(); alarm.GetKind() == vocabulary.InputFaultAlarm || alarm.GetKind() == vocabulary.InternalFault {
			all = append(all, Restriction{Kind: RestrictionFault, Name: vocabulary.Self, Cause: alarm.GetCause()})
		}
	}
	return all, nil
}

// CarryOver puts another channel's restriction in force here, at a time in Unix nanoseconds. It returns
// what Tappet says to that. If the station has no place for all of it, whole is false, and an operator should decide.
func (c *Channel) CarryOver(restriction Restriction, unixNano int64) (outputs []*messages.Output, whole bool) {
	in := &messages.Input{TimeUnixNano: unixNano, Body: &messages.Input_Tick{Tick: &messages.Tick{}}}
	if restriction.Kind == RestrictionFault {
		in.Body = &messages.Input_Fault{Fault: &messages.Fault{Cause: restriction.Cause}}
		return c.Step(in), true
	}
	if outputs = c.Step(in); c.halted {
		return outputs, false
	}
	carrying := &vocabulary.Carrying{}
	if restriction.Kind == RestrictionRoute {
		c.requestFormerRoute(restriction, carrying)
	} else {
		carrying.Whole = c.mark(restriction)
	}
	c.desk.Outputs = nil
	_, err := c.session.Fire()
	c.note(err)
	said := c.desk.Outputs
	if c.failure != nil {
		said = c.halt(in)
	}
	for _, output := range said {
		c.ledger.enter(output)
	}
	return append(outputs, said...), carrying.Whole && !c.halted
}

// mark reports false if no element of that name can bear the restriction.
func (c *Channel) mark(restriction Restriction) bool {
	element := c.desk.ByName[restriction.Name]
	if element == nil {
		return false
	}
	_, running := element.(facts.Running)
	_, lockable := element.(facts.SingleLocking)
	node, marked := element.Node(), []*facts.Node{element.Node()}
	var set func(*facts.Record)
	switch kind := restriction.Kind; {
	case kind == RestrictionBlock && running:
		set = func(r *facts.Record) { r.Blocked = true }
	case kind == RestrictionLock && lockable:
		set = func(r *facts.Record) { r.Locked = true }
	case kind == RestrictionBar && node.Kind.Moves():
		set = func(r *facts.Record) { r.Barred = cmp.Or(restriction.Cause, vocabulary.PointTrailed) }
	case kind == RestrictionLostVehicle && node.Kind == facts.KindLineBlock:
		c.insert(&vocabulary.Despatch{Block: element})
		return true
	case kind == RestrictionLostVehicle:
		marked, set = vocabulary.ZonesOf(node), func(r *facts.Record) { r.Presumed = true }
	default:
		return false
	}
	for _, node := range marked {
		set(c.desk.Of(node).Record())
		c.note(c.session.Modify(c.desk.Of(node)))
	}
	return len(marked) > 0
}

func (c *Channel) requestFormerRoute(restriction Restriction, carrying *vocabulary.Carrying) {
	carrying.Former = cmp.Or(restriction.route, &vocabulary.FormerRoute{Name: restriction.Name, Locked: true})
	route := c.desk.RoutesByName[restriction.Name]
	if way := carrying.Former.Way; way != nil {
		route = c.unlistedRoute(restriction.Name, way)
	}
	if route == nil {
		return
	}
	carrying.Ticket = c.desk.NextTicket()
	c.insert(&vocabulary.Request{Ticket: carrying.Ticket, Verb: messages.Verb_VERB_ROUTE, Subject: route.Name, Route: route, Silent: true, Answered: true})
	c.insert(carrying)
}

// unlistedRoute is nil if the station lacks one of the way's names.
func (c *Channel) unlistedRoute(name string, way *vocabulary.FormerWay) *facts.Route {
	known := true
	node := func(name string) *facts.Node {
		if element := c.desk.ByName[name]; element != nil {
			return element.Node()
		}
		known = false
		return nil
	}
	route := &facts.Route{Name: name, Shunting: way.Shunting, Start: node(way.Start), Goal: node(way.Goal)}
	for _, decision := range way.Decisions {
		route.Decisions = append(route.Decisions, facts.Setting{Node: node(decision.Node), Position: decision.Position})
	}
	if !known || !route.Start.Kind.IsSignal() {
		return nil
	}
	return route
}
