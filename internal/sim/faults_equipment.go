package sim

import (
	"fmt"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/lineside"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

func equipmentFaults() []faultKind {
	kinds := []faultKind{
		{"signal-over-open-crossing", (*saboteur).clearOverOpenCrossing, lineside.Has(facts.KindLevelCrossing)},
		{"signal-against-block", (*saboteur).clearAgainstBlock, lineside.Has(facts.KindLineBlock)},
	}
	for _, kind := range lineside.FaultKinds {
		kinds = append(kinds, faultKind{kind.Name, func(s *saboteur) { s.breakEquipment(kind) }, kind.Fits})
	}
	return kinds
}

// breakEquipment stops all trains, so that the fault stays as unsafe as it was.
func (s *saboteur) breakEquipment(kind lineside.FaultKind) {
	var fault *lineside.Fault
	if !s.seize(func() bool {
		if s.settled() {
			fault = kind.Strike(s.lineside)
		}
		return fault != nil
	}) {
		return
	}
	s.allStopped = true
	s.inject(injection{
		story:  fault.Node.Name + " " + fault.Story,
		wanted: alarmName{fault.Alarm, fault.Node.Name}, follows: unproved(fault.Node), timeout: fault.Wait,
		shows: statusOf(fault.Node, func(*messages.Status) bool { return true }), lasts: fault.Lasts,
	})
	s.judge.awaitOutcome(s.settleTime())
	fault.Mend()
	s.Await(chancePatience, func() bool {
		d := s.lineside.Of(fault.Node)
		return d == nil || d.Road == facts.RoadSecured || !s.field.Needs(fault.Node) || fault.Node.Kind != facts.KindLevelCrossing
	})
}

// unproved lists the alarms for the hand points that are unknown without a key.
func unproved(node *facts.Node) (names []alarmName) {
	if node.Equipment != nil {
		for _, proved := range node.Equipment.Proves {
			names = append(names, alarmsOn("lost-detection", proved.Node)...)
		}
	}
	return names
}

func (s *saboteur) clearOverOpenCrossing() {
	s.clearUngated(facts.KindLevelCrossing, "is open", func(d *lineside.Device) bool { return d.Road == facts.RoadOpen }, func(*lineside.Device, bool) {})
}

func (s *saboteur) clearAgainstBlock() {
	var line lineside.Line
	s.clearUngated(facts.KindLineBlock, "has a train", func(d *lineside.Device) bool { return s.lineside.Offer(d) }, func(d *lineside.Device, wrong bool) {
		if line.Leave(0); wrong {
			line = s.lineside.Enter(d)
		}
	})
}

// clearUngated has the primary overlook a piece of equipment that is not ready.
func (s *saboteur) clearUngated(kind facts.Kind, how string, suits func(*lineside.Device) bool, set func(d *lineside.Device, wrong bool)) {
	var gate *facts.Node
	row, _, found := s.seizeSpare(func(row *primary.Row, claim primary.Claim) (found bool) {
		if claim == row.Claims[0] {
			gate, found = clock.PickWhere(s.Dice, row.Gates(), func(gate *facts.Node) bool { return gate.Kind == kind && suits(s.lineside.Of(gate)) })
		}
		return found
	})
	if !found {
		return
	}
	d := s.lineside.Of(gate)
	d.Stuck = true
	set(d, true)
	s.Sleep(s.settleTime())
	var follows []alarmName
	for _, signal := range row.Signals {
		follows = append(follows, alarmsOn("proceed-without-consent", signal.Node)...)
	}
	s.inject(injection{
		story:  fmt.Sprintf("the primary clears %s for route %s while %s %s", row.Start.Name, row.Name, gate.Name, how),
		wanted: alarmName{"proceed-without-consent", row.Start.Name}, follows: follows, shows: clears(row.Start),
	})
	s.setDefects(primary.Defects{Overlooks: gate})
	if s.setSpare(row) {
		s.judge.awaitOutcome(strikeIn + s.settleTime())
		s.dropSpare(row)
	}
	s.setDefects(primary.Defects{})
	d.Stuck = false
	set(d, false)
}
