package audit

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

func topology(d *draft.Draft, courses []walk.Course) {
	inPart := parts(d.Station.Elements)
	// Routes run over what is used. They only rely on what is in use: sections, and flank protection.
	used, inUse := map[*facts.Node]bool{}, map[*facts.Node]bool{}
	for _, course := range courses {
		used[course.Route.Start] = true
		for _, step := range course.Whole() {
			used[step.Node] = true
		}
		for _, section := range slices.Concat(course.Whole().Sections(), course.Route.Approach()) {
			inUse[section] = true
		}
		for _, protection := range course.Flank() {
			inUse[protection.By] = true
		}
	}
	// A train reaches whatever it can run to from a route, and reverse.
	served := map[int]bool{}
	for node := range used {
		served[inPart[node]] = true
	}
	if len(courses) == 0 {
		served[largest(inPart, d.Station.Elements)] = true
	}
	covered := map[*facts.Node]bool{}
	for _, node := range d.Station.Elements {
		for _, section := range node.Sections {
			covered[section] = true
		}
		switch at := d.Where[node]; {
		case node.Kind == facts.KindTrackEnd:
		case !served[inPart[node]]:
			d.Report(draft.Warning, "unreachable", at, nil, "the %s %s is not connected to the rest of the station", node.Kind, node.Name)
			d.Mark(node)
		case len(courses) > 0 && !used[node] && !inUse[node] && isIdle(node, inUse):
			d.Report(draft.Info, "unreachable", at, nil, "no route or overlap reaches the %s %s", node.Kind, node.Name)
			d.Mark(node)
		}
		if used[node] && draft.Detectable(node.Kind) && len(node.Sections) == 0 {
			d.Report(draft.Warning, "undetected", d.Where[node], nil, "routes run over the %s %s, which lies in no detection section", node.Kind, node.Name)
		}
	}
	for _, section := range d.Station.Sections {
		if !covered[section] {
			d.Report(draft.Warning, "unreachable", d.Where[section], nil, "the section %s covers no element", section.Name)
		}
	}
}

// isIdle leaves out what a route is not expected to reach: plain track, and the unused legs in a section that routes use.
func isIdle(node *facts.Node, inUse map[*facts.Node]bool) bool {
	if node.Kind.IsTrack() {
		return len(node.Sections) > 0 && !slices.ContainsFunc(node.Sections, func(section *facts.Node) bool { return inUse[section] })
	}
	return node.Kind != facts.KindVirtualSignal
}

// parts numbers the pieces of a station that no track joins, from 1.
func parts(elements []*facts.Node) map[*facts.Node]int {
	inPart := map[*facts.Node]int{}
	for i, first := range elements {
		if inPart[first] != 0 {
			continue
		}
		inPart[first] = i + 1
		for queue := []*facts.Node{first}; len(queue) > 0; queue = queue[1:] {
			for _, port := range queue[0].Kind.Ports() {
				if next := queue[0].Beyond(port).Node; inPart[next] == 0 {
					inPart[next] = i + 1
					queue = append(queue, next)
				}
			}
		}
	}
	return inPart
}

func largest(inPart map[*facts.Node]int, elements []*facts.Node) int {
	size, best := map[int]int{}, 0
	for _, node := range elements {
		if size[inPart[node]]++; size[inPart[node]] > size[best] {
			best = inPart[node]
		}
	}
	return best
}
