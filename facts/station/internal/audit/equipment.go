package audit

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

func (a routeAudit) equipment() {
	route := a.course.Route
	for _, crossed := range route.LevelCrossings {
		if crossed.Node.Equipment.Control == facts.BySignal && !crossed.Covered && !crossed.InOverlap && !route.Shunting {
			a.report(draft.Warning, "uncovered-crossing", a.claims.At,
				"runs over the level crossing %s, but %s is not among the signals that cover it", crossed.Node.Name, route.Start.Name)
			a.draft.Mark(crossed.Node)
		}
	}
	for _, setting := range a.course.Whole().Settings() {
		if lock := setting.Node.KeyLock; lock != nil && !route.Shunting && !slices.Contains(lock.Equipment.Proves, setting) {
			a.report(draft.Warning, "hand-point", a.claims.At, "needs %s, but the key lock %s holds it the other way", describe(setting), lock.Name)
			a.draft.Mark(setting.Node)
		}
	}
}

// idleBlocks reports a line block that gates nothing, which is likely to name the wrong goal.
func idleBlocks(d *draft.Draft) {
	used := map[*facts.Node]bool{}
	for _, route := range d.Station.Routes {
		used[route.Block] = true
	}
	for _, node := range d.Station.Equipment {
		if node.Kind == facts.KindLineBlock && !used[node] {
			d.Report(draft.Warning, "unreachable", d.Where[node], nil, "no train route leads onto the line block %s", node.Name)
		}
	}
}

// hidingPlace is the length in metres beyond which undetected track at a goal is no mere stub.
const hidingPlace = 50

// blindGoals reports each track at which routes end, and on which a vehicle could stand unseen.
func blindGoals(d *draft.Draft, courses []walk.Course) {
	reported := map[*facts.Node]bool{}
	for _, course := range courses {
		track := blindEnd(course.Path)
		if track == nil || course.Route.Goal.Open || reported[track] || len(course.Path.Sections()) == 0 {
			continue
		}
		reported[track] = true
		d.Report(draft.Warning, "undetected", d.Where[track], []string{course.Route.Name},
			"route %s ends on the track %s, which has no detection, so a vehicle that stays there is not seen", course.Route.Name, track.Name)
		d.Mark(track)
	}
}

func blindEnd(path walk.Path) (track *facts.Node) {
	length := 0.0
	for _, step := range slices.Backward(path) {
		if len(step.Node.Sections) > 0 {
			break
		}
		if !step.Node.Kind.IsTrack() {
			continue
		}
		if length += step.Node.Length; step.Node.Length == 0 || length > hidingPlace {
			return step.Node
		}
	}
	return nil
}

// markRest gives each finding that has no mark the node that it stands at in the file, or else the start of its routes.
func markRest(d *draft.Draft) {
	nodeAt, starts := map[draft.Location]*facts.Node{}, map[string]*facts.Node{}
	for _, node := range slices.Concat(d.Station.Sections, d.Station.Elements, d.Station.Equipment) {
		nodeAt[d.Where[node]] = node
	}
	for _, route := range slices.Concat(d.Station.Routes, d.LeftOut) {
		starts[route.Name] = route.Start
	}
	for i := range d.Findings {
		f := &d.Findings[i]
		if len(f.Nodes) > 0 {
			continue
		}
		for _, name := range f.Routes {
			if start := starts[name]; start != nil && !slices.Contains(f.Nodes, start) {
				f.Nodes = append(f.Nodes, start)
			}
		}
		if node := nodeAt[f.At]; node != nil && f.Nodes == nil {
			f.Nodes = []*facts.Node{node}
		}
	}
}
