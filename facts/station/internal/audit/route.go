package audit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

type routeAudit struct {
	draft  *draft.Draft
	course walk.Course
	claims *draft.Claims
}

// report's message follows "route NAME". Without a place of its own, it takes the route's.
func (a routeAudit) report(severity draft.Severity, kind string, at draft.Location, format string, args ...any) {
	name := a.course.Route.Name
	a.draft.Report(severity, kind, cmp.Or(at, a.claims.At), []string{name}, "route %s "+format, append([]any{name}, args...)...)
}

func (a routeAudit) sections() {
	walked := a.course.Path.Sections()
	if len(walked) == 0 {
		a.report(draft.Warning, "undetected", a.claims.At, "has no detection section, so its signal can never get consent")
	}
	if !a.compare(draft.Error, "runs over", "section", a.claims.Sections, walked) || !a.claims.Ordered {
		return
	}
	listed := slices.CompactFunc(slices.Clone(a.claims.Sections), func(x, y draft.Listed) bool { return x.Node == y.Node })
	if a.claims.Sections != nil && !slices.EqualFunc(listed, walked, func(l draft.Listed, section *facts.Node) bool { return l.Node == section }) {
		a.report(draft.Error, "wrong-section", a.claims.At, "lists its sections out of order; it runs over %s", nameList(walked))
	}
}

func (a routeAudit) elements() {
	var tracks []*facts.Node
	for _, step := range a.course.Path {
		if step.Node.Kind.IsTrack() {
			tracks = append(tracks, step.Node)
		}
	}
	a.compare(draft.Error, "runs over", "track", a.claims.Tracks, tracks)
	signals := a.course.Cleared()
	if goal := a.course.Route.Goal; goal.Kind.IsSignal() {
		signals = append(signals, goal)
	}
	a.compare(draft.Warning, "uses", "signal", a.claims.Signals, signals)
}

// compare reports where a list and the walk differ, order aside, and tells whether they agree.
func (a routeAudit) compare(severity draft.Severity, verb, noun string, listed []draft.Listed, walked []*facts.Node) bool {
	if listed == nil {
		return true
	}
	before := len(a.draft.Findings)
	inList, inWalk := map[*facts.Node]bool{}, map[*facts.Node]bool{}
	for _, node := range walked {
		inWalk[node] = true
	}
	for _, entry := range listed {
		if inList[entry.Node] = true; !inWalk[entry.Node] {
			a.report(severity, "wrong-"+noun, entry.At, "lists the %s %s, but does not use it", noun, entry.Node.Name)
			a.draft.Mark(a.course.Route.Start, entry.Node)
		}
	}
	for _, node := range walked {
		if !inList[node] {
			inList[node] = true
			a.report(severity, "missing-"+noun, a.claims.At, "%s the %s %s, but does not list it", verb, noun, node.Name)
			a.draft.Mark(a.course.Route.Start, node)
		}
	}
	return len(a.draft.Findings) == before
}

func (a routeAudit) points() {
	needed := a.course.Whole().Positions()
	for _, protection := range a.course.Flank() {
		if setting := (facts.Setting{Node: protection.By, Position: protection.Position}); needed.Allow(setting) {
			needed.Set(setting)
		}
	}
	listed := map[*facts.Node]bool{}
	for _, entry := range slices.Concat(a.claims.Points, a.claims.OverlapPoints) {
		node := entry.Node
		listed[node] = true
		switch position, held := needed[node]; {
		case !held:
			a.report(draft.Warning, "needless-position", entry.At, "lists a position for %s, but does not run over it, so Tappet does not hold it", node.Name)
		case !entry.Position.IsEnd():
			a.report(draft.Error, "missing-position", entry.At, "lists %s without a valid position; it needs it %s", node.Name, node.PositionWord(position))
		case entry.Position != position:
			a.report(draft.Error, "wrong-position", entry.At, "lists %s as %s, but needs it %s", node.Name, node.PositionWord(entry.Position), node.PositionWord(position))
		}
	}
	for _, setting := range a.course.Path.Settings() {
		if a.claims.AllPoints && !listed[setting.Node] {
			a.report(draft.Error, "missing-position", a.claims.At, "needs %s %s, but does not list it", setting.Node.Name, setting.Node.PositionWord(setting.Position))
		}
	}
}

func nameList(nodes []*facts.Node) string {
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = node.Name
	}
	return strings.Join(names, ", ")
}
