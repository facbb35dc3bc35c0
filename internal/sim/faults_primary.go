package sim

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

func (s *saboteur) grantConflict() {
	if s.config.Follow {
		s.clearConflict()
		return
	}
	var row *primary.Row
	conflicts := func(row *primary.Row) bool {
		start := s.field.devices[row.Start] // if that were clear, a cancel would have to wait for the approach-locking time
		return s.primary.State(row) == primary.Unset && s.desk.refused(row) && start != nil && start.ordered == facts.Stop
	}
	if !s.seize(func() (found bool) {
		row, found = clock.PickWhere(s.Dice, s.primary.Table, conflicts)
		return found && s.settled()
	}) {
		return
	}
	s.allStopped = true // or one might run into the wrong route, which then could not be cancelled
	if s.Sleep(s.settleTime()); !conflicts(row) {
		return
	}
	_, other := s.primary.Admits(row)
	var follows []alarmName
	for _, claim := range row.Claims {
		follows = append(follows, alarmsOn("locks-differ", claim.Node)...)
	}
	s.inject(injection{
		story:  fmt.Sprintf("the primary grants route %s although %s is set", row.Name, other.Name),
		wanted: alarmName{"primary-accepted", row.Name}, follows: follows,
		shows: func(in *messages.Input) bool { return in.GetPrimaryVerdict().GetAccepted() },
	})
	s.setDefects(primary.Defects{Grants: row})
	s.desk.give(forRoute(messages.Verb_VERB_ROUTE, row))
	s.judge.awaitOutcome(s.settleTime())
	s.dropSpare(row)
	s.setDefects(primary.Defects{})
}

// clearConflict is the same for a Tappet that sees only signals: a second one clears into a route that is set.
func (s *saboteur) clearConflict() {
	var row, other *primary.Row
	meets := func(set *primary.Row) bool {
		return set.Start != row.Start && s.primary.Clear(set) && s.field.devices[set.Start] != nil && s.field.devices[set.Start].aspect.Permits() &&
			slices.ContainsFunc(set.Way, func(p primary.Pass) bool { return len(p.Node.Sections) > 0 && row.RunsOver(p.Node) })
	}
	conflicts := func(candidate *primary.Row) (found bool) {
		signal := s.field.devices[candidate.Start]
		if row = candidate; signal == nil || signal.ordered != facts.Stop || slices.ContainsFunc(row.Way, s.liesOtherwise) {
			return false
		}
		other, found = clock.PickWhere(s.Dice, s.primary.Set(), meets)
		return found && !other.RunsOver(row.Start)
	}
	if !s.seize(func() bool {
		_, found := clock.PickWhere(s.Dice, s.primary.Table, conflicts)
		return found && s.settled()
	}) {
		return
	}
	s.allStopped = true
	if s.Sleep(s.settleTime()); !conflicts(row) {
		return
	}
	follows := alarmsOn("proceed-without-consent", other.Start)
	for _, signal := range other.Signals {
		follows = append(follows, alarmsOn("proceed-without-consent", signal.Node)...)
	}
	s.inject(injection{
		story:  fmt.Sprintf("the primary clears %s for route %s although %s is set", row.Start.Name, row.Name, other.Name),
		wanted: alarmName{"proceed-without-consent", row.Start.Name}, follows: follows, shows: clears(row.Start),
	})
	s.field.Show(row.Start, facts.Proceed)
	s.judge.awaitOutcome(s.settleTime())
	s.field.Show(row.Start, facts.Stop)
}

func (s *saboteur) liesOtherwise(pass primary.Pass) bool {
	return pass.Position.IsEnd() && s.field.devices[pass.Node].position != pass.Position
}

// canTakeWagon tells a section where a stray wagon keeps no point from moving.
func (s *saboteur) canTakeWagon(row *primary.Row, section *facts.Node) bool {
	return section.Kind == facts.KindSection && s.secluded(section) && !slices.ContainsFunc(row.Claims, func(claim primary.Claim) bool {
		if !claim.Position.IsEnd() || s.field.devices[claim.Node].position == claim.Position {
			return false
		}
		hinders := func(point *facts.Node) bool {
			return point != nil && (slices.Contains(point.Sections, section) ||
				slices.ContainsFunc(point.Fouling, func(fouling facts.Fouling) bool { return fouling.Section == section }))
		}
		return hinders(claim.Node) || hinders(claim.Node.Coupled)
	})
}

func (s *saboteur) liesWrong(claim primary.Claim) bool {
	return claim.Position.IsEnd() && s.field.devices[claim.Node].position == claim.Position.Opposite() && s.desk.atRest(claim.Node)
}

func (s *saboteur) clearOverVehicle() {
	s.clearWrongly("over a wagon in", func(row *primary.Row, claim primary.Claim) bool {
		return claim.Use == primary.Running && s.canTakeWagon(row, claim.Node)
	})
}

func (s *saboteur) clearOverWrongPoint() {
	s.clearWrongly("without throwing", func(_ *primary.Row, claim primary.Claim) bool {
		return claim.Use == primary.Running && s.liesWrong(claim)
	})
}

func (s *saboteur) clearWithoutFlank() {
	s.clearWrongly("with its flank open at", func(row *primary.Row, claim primary.Claim) bool {
		return claim.Use == primary.Flank && s.liesWrong(claim) || claim.Use == primary.Space && s.canTakeWagon(row, claim.Node)
	})
}

// clearWrongly has the primary overlook a point that lies wrong, or a section in which a wagon is put.
func (s *saboteur) clearWrongly(how string, suits func(*primary.Row, primary.Claim) bool) {
	row, claim, found := s.seizeSpare(suits)
	if !found {
		return
	}
	var wagon []piece
	var follows []alarmName
	if claim.Node.Kind == facts.KindSection {
		wagon = []piece{{section: claim.Node}}
		s.putOn(wagon)
	} else {
		follows = alarmsOn("point-timeout", claim.Node, claim.Node.Coupled)
	}
	for _, signal := range row.Signals {
		follows = append(follows, alarmsOn("proceed-without-consent", signal.Node)...)
	}
	s.inject(injection{
		story:  fmt.Sprintf("the primary clears %s for route %s %s %s", row.Start.Name, row.Name, how, claim.Node.Name),
		wanted: alarmName{"proceed-without-consent", row.Start.Name}, follows: follows,
		shows: clears(row.Start),
	})
	s.setDefects(primary.Defects{Overlooks: claim.Node})
	if s.setSpare(row) {
		s.judge.awaitOutcome(slowestThrow + s.settleTime())
		s.dropSpare(row)
	}
	s.setDefects(primary.Defects{})
	s.desk.takeAway(wagon)
}

// releaseEarly lets go of a section in front of a train, so far ahead that the train cannot clear it within the grace time.
func (s *saboteur) releaseEarly() {
	var section *facts.Node
	var victim *train
	if !s.seize(func() (found bool) {
		victim, found = clock.PickWhere(s.Dice, s.trains, func(t *train) bool {
			section = s.lockedAhead(t)
			return section != nil
		})
		return found && s.settled()
	}) {
		return
	}
	s.inject(injection{
		story:  fmt.Sprintf("the primary releases %s in front of %s", section.Name, victim.name),
		wanted: alarmName{"locks-differ", section.Name}, follows: alarmsOn("locks-differ", s.within(section)...),
		lasts: s.unlessFollowed,
		shows: statusOf(section, func(status *messages.Status) bool {
			usage := status.GetRouteUsage()
			return usage != nil && !usage.GetTrainRoute() && !usage.GetShuntingRoute()
		}),
	})
	s.setDefects(primary.Defects{Releases: section})
	s.judge.awaitOutcome(s.settleTime())
	s.setDefects(primary.Defects{})
}

func (s *saboteur) lockedAhead(t *train) *facts.Node {
	if len(t.used) == 0 {
		return nil
	}
	row := t.used[len(t.used)-1]
	distance, needed := t.length, t.speed*(s.times.Grace+s.settleTime()).Seconds()
	for _, p := range t.ahead {
		if p.Node == row.Goal || s.primary.State(row) != primary.Entered {
			break
		}
		if p.section != nil && distance > needed && s.field.free(p.section) {
			return p.section
		}
		distance += p.length
	}
	return nil
}
