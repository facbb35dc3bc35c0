package sim

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// stickSignal keeps a signal at proceed behind the train that it was cleared for.
func (s *saboteur) stickSignal() {
	var signal *device
	var victim *train
	if !s.seize(func() (found bool) {
		victim, found = clock.PickWhere(s.Dice, s.trains, func(t *train) bool {
			if len(t.routes) == 0 {
				return false
			}
			signal = s.field.devices[t.routes[0].Start]
			return signal != nil && signal.aspect.Permits() && signal.ordered.Permits()
		})
		return found
	}) {
		return
	}
	s.inject(injection{
		story:  fmt.Sprintf("%s sticks at %s after it was cleared for %s", signal.node.Name, signal.aspect, victim.name),
		wanted: alarmName{"proceed-without-consent", signal.node.Name},
		shows:  func(*messages.Input) bool { return s.primary.Disobeys(signal.node) },
	})
	signal.stuck = true
	s.judge.awaitOutcome(chancePatience)
	signal.stuck = false
	s.field.Show(signal.node, signal.ordered)
}

// throwUnderTrain derails a train, which stands until the point is back.
func (s *saboteur) throwUnderTrain() {
	var victim *train
	var under piece
	if !s.seize(func() (found bool) {
		victim, found = clock.PickWhere(s.Dice, s.trains, func(t *train) (found bool) {
			under, found = clock.PickWhere(s.Dice, t.body, func(p piece) bool { return p.Position.IsEnd() && p.section != nil && p.Node.KeyLock == nil })
			return found
		})
		return found && s.settled()
	}) {
		return
	}
	point := under.Node
	victim.derailed = true
	s.Sleep(s.settleTime())
	s.inject(injection{
		story:  fmt.Sprintf("%s moves under %s", point.Name, victim.name),
		wanted: alarmName{"moved-while-occupied", point.Name}, follows: alarmsOn("moved-while-locked", point),
		shows: statusOf(point, func(status *messages.Status) bool { return status.GetPosition() != nil }),
	})
	s.field.Drive(point, under.Position.Opposite())
	s.judge.awaitOutcome(s.settleTime())
	s.field.Drive(point, under.Position)
	s.Sleep(slowestThrow + s.settleTime())
	victim.derailed = false
}

// stickPoint jams a point that a route needs the other way.
func (s *saboteur) stickPoint() {
	row, claim, found := s.seizeSpare(func(_ *primary.Row, claim primary.Claim) bool { return s.liesWrong(claim) })
	if !found {
		return
	}
	point := s.field.devices[claim.Node]
	s.inject(injection{
		story:  fmt.Sprintf("%s jams on its way to %s for route %s", claim.Node.Name, claim.Node.PositionWord(claim.Position), row.Name),
		wanted: alarmName{"point-timeout", claim.Node.Name}, timeout: s.times.Point, lasts: s.unlessFollowed,
		shows: func(*messages.Input) bool { return s.primary.Driven(claim.Node) == claim.Position },
	})
	point.stuck = true
	set := s.setSpare(row)
	if set {
		s.judge.awaitOutcome(s.settleTime())
	}
	if point.stuck = false; point.position != point.target {
		s.field.Drive(claim.Node, point.target)
		s.Sleep(slowestThrow + s.settleTime())
	}
	if set {
		s.dropSpare(row)
	}
}

// loseDetection makes a section, point or signal of a cleared route report that it is not up to date.
func (s *saboteur) loseDetection() {
	row, claim, found := s.seizeSpare(func(_ *primary.Row, claim primary.Claim) bool {
		return claim.Use <= primary.Overlap && s.field.devices[claim.Node] != nil && claim.Node.KeyLock == nil
	})
	if !found || !s.setSpare(row) {
		return
	}
	s.Sleep(slowestThrow + s.settleTime())
	node := s.nodes[claim.Node.Name]
	s.inject(injection{
		story:  fmt.Sprintf("%s loses its detection while route %s is set", node.Name, row.Name),
		wanted: alarmName{"lost-detection", node.Name}, follows: s.lostWith(node), lasts: s.unlessFollowed,
		shows: statusOf(node, (*messages.Status).GetKazd),
	})
	s.field.setStale(node, true)
	s.judge.awaitOutcome(s.settleTime())
	s.field.setStale(node, false)
	s.Sleep(s.settleTime())
	s.dropSpare(row)
}

// lostWith lists the alarms for what becomes unknown together with a node.
func (s *saboteur) lostWith(node *facts.Node) []alarmName {
	names := alarmsOn("lost-detection", s.within(node)...)
	for _, section := range node.Sections {
		names = append(names, alarmsOn("lost-detection", s.within(section)...)...)
	}
	return names
}

// loseLink silences a field controller or the primary, while routes are set but no train is in one.
// All trains stand until the link is back.
func (s *saboteur) loseLink() {
	running := func(row *primary.Row) bool { return s.primary.State(row) == primary.Entered }
	quiet := func() bool { return s.settled() && !slices.ContainsFunc(s.primary.Set(), running) }
	if !s.seize(always) || !s.Await(2*chancePatience, quiet) {
		return
	}
	s.allStopped = true
	if s.Sleep(slowestThrow + s.settleTime()); !quiet() {
		return
	}
	l := clock.Pick(s.Dice, append([]*link{s.primaryLink}, s.field.controllers...))
	l.beat()
	l.down = true
	s.inject(injection{
		story:  "the link to " + l.source + " is lost",
		wanted: alarmName{"source-silent", l.source}, follows: s.followsSilence(l), timeout: s.times.Source,
		shows: func(last uint64) func(*messages.Input) bool {
			return func(in *messages.Input) bool { return in.GetSource() == l.source && in.GetSourceSequence() == last }
		}(l.sent),
	})
	s.judge.awaitOutcome(s.settleTime())
	l.down = false
	l.beat()
	l.reportAll()
}

// followsSilence lists what is true once Tappet knows nothing of a source's elements:
// set routes lose detection, and their signals, which the primary leaves as they are, lose their consent.
// If a timer releases something meanwhile, Tappet cannot see that it is free, or misses the primary's report.
func (s *saboteur) followsSilence(l *link) []alarmName {
	names := []alarmName{{"sequence-gap", l.source}}
	for _, row := range s.primary.Set() {
		for _, claim := range row.Claims {
			if d := s.field.devices[claim.Node]; d != nil && d.controller == l {
				names = append(names, s.lostWith(claim.Node)...)
			}
			if state := s.primary.State(row); state == primary.Arrived || state == primary.Cancelling && l == s.primaryLink {
				names = append(names, alarmsOn("locks-differ", claim.Node)...)
			}
		}
		for _, signal := range row.Signals {
			if s.field.devices[signal.Node].aspect.Permits() {
				names = append(names, alarmsOn("proceed-without-consent", signal.Node)...)
			}
		}
	}
	return names
}
