package audit

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

// wrongTurn names the facing point at which the walk leaves the listed sections.
// Otherwise one wrong position would show only where the walk comes to grief.
func (a routeAudit) wrongTurn() {
	if !a.claims.Ordered {
		return
	}
	var turn walk.Step
	var current *facts.Node
	ahead := a.claims.Sections
	for _, step := range a.course.Path {
		for _, section := range step.Node.SectionsFrom(step.In) {
			if section == current {
				continue
			}
			if len(ahead) == 0 {
				return
			}
			if ahead[0].Node != section {
				a.blame(turn, current, ahead[0].Node)
				return
			}
			current, ahead = section, ahead[1:]
		}
		if step.Facing() {
			turn = step
		}
	}
}

// blame reports the turn if its other way leads from the current section into the listed one.
func (a routeAudit) blame(turn walk.Step, current, listed *facts.Node) {
	entry := slices.IndexFunc(a.claims.Points, func(l draft.Listed) bool { return l.Node == turn.Node })
	if entry < 0 {
		return
	}
	for _, way := range walk.Steps(facts.Place{Node: turn.Node, Port: turn.In}) {
		if way != turn && nextSection(way.Next(), current) == listed {
			a.report(draft.Error, "wrong-position", a.claims.Points[entry].At, "lists %s as %s, but needs it %s to go on to its section %s",
				turn.Node.Name, turn.Node.PositionWord(turn.Position), turn.Node.PositionWord(way.Position), listed.Name)
		}
	}
}

// nextSection is the first after the current one that a train must come to; nil if that is in doubt.
func nextSection(at facts.Place, current *facts.Node) *facts.Node {
	seen := map[facts.Place]bool{}
	for at.Node != nil && !seen[at] {
		seen[at] = true
		for _, section := range at.Node.SectionsFrom(at.Port) {
			if section != current {
				return section
			}
		}
		ways := walk.Steps(at)
		if len(ways) > 1 {
			break
		}
		at = ways[0].Next()
	}
	return nil
}
