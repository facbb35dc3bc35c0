// Package conflict works out which routes the topology keeps apart: the pairs
// that the rules of docs/reference/routes.md refuse, whichever of the two is set first.
package conflict

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

type role uint8

const (
	inRoute role = iota
	inOverlap
	inFlank
)

// hold is one route's claim on an element or section.
type hold struct {
	route    int
	node     *facts.Node
	role     role
	position facts.Position
	// yields marks an overlap that can do with the point as another overlap has it.
	yields bool
}

// Index finds the routes that meet.
type Index struct {
	routes []*facts.Route
	of     [][]hold
	on     map[*facts.Node][]hold
	met    []Meeting // by route; zero between calls of Meetings
}

// NewIndex indexes routes by their place in courses.
func NewIndex(courses []walk.Course) *Index {
	x := &Index{on: map[*facts.Node][]hold{}, met: make([]Meeting, len(courses))}
	for i, course := range courses {
		holds := holdsOf(i, course)
		x.routes, x.of = append(x.routes, course.Route), append(x.of, holds)
		for _, h := range holds {
			x.on[h.node] = append(x.on[h.node], h)
		}
	}
	return x
}

// holdsOf lists sections first, since they make the plainest cause.
func holdsOf(route int, course walk.Course) []hold {
	var holds []hold
	add := func(s facts.Setting, role role, yields bool) {
		holds = append(holds, hold{route, s.Node, role, s.Position, yields})
		if partner := s.Partner(); partner.Node != nil {
			holds = append(holds, hold{route, partner.Node, inFlank, partner.Position, false})
		}
	}
	runOver := func(path walk.Path, role role) {
		for _, section := range path.Sections() {
			add(facts.Setting{Node: section}, role, false)
		}
		for _, step := range path {
			if kind := step.Node.Kind; !kind.IsSignal() && kind != facts.KindVirtualSignal && kind != facts.KindTrackEnd {
				add(step.Setting(), role, !step.Facing() && !step.Node.MovableFrog)
			}
		}
	}
	runOver(course.Path, inRoute)
	runOver(course.Overlap, inOverlap)
	for _, signal := range course.Cleared() {
		add(facts.Setting{Node: signal}, inRoute, false)
	}
	for _, protection := range course.Flank() {
		add(facts.Setting{Node: protection.By, Position: protection.Position}, inFlank, false)
	}
	return holds
}

// Meeting is how a route stands to another that keeps it out in at least one order.
type Meeting struct {
	Other int
	// Mutual is true if each keeps the other out. Only that is a conflict.
	Mutual           bool
	weWait, theyWait bool
	ours, theirs     hold
}

// Meetings lists those of one route, in the order of the other routes.
func (x *Index) Meetings(route int) []Meeting {
	var others []int
	for _, ours := range x.of[route] {
		for _, theirs := range x.on[ours.node] {
			m := &x.met[theirs.route]
			if m.Mutual || theirs.route == route {
				continue
			}
			weWait, theyWait := x.refuses(theirs, ours), x.refuses(ours, theirs)
			if (weWait || theyWait) && !m.weWait && !m.theyWait {
				m.Other, m.ours, m.theirs = theirs.route, ours, theirs
				others = append(others, theirs.route)
			}
			m.weWait, m.theyWait = m.weWait || weWait, m.theyWait || theyWait
			m.Mutual = m.weWait && m.theyWait
		}
	}
	slices.Sort(others)
	meetings := make([]Meeting, len(others))
	for i, other := range others {
		meetings[i], x.met[other] = x.met[other], Meeting{}
	}
	return meetings
}

// refuses tells whether a hold that is there keeps out one that is asked for.
func (x *Index) refuses(held, asked hold) bool {
	disagree := held.position != asked.position
	switch {
	case held.role == inFlank && asked.role == inFlank:
		return disagree
	case held.role == inFlank || asked.role == inFlank:
		return disagree || held.node.Kind.IsSignal()
	case held.role == inOverlap && asked.role == inOverlap:
		return disagree && !asked.yields
	case held.role == inOverlap:
		return disagree || !runsThrough(x.routes[held.route], x.routes[asked.route])
	case asked.role == inOverlap:
		return disagree || !runsThrough(x.routes[asked.route], x.routes[held.route])
	}
	return true
}

func runsThrough(entry, exit *facts.Route) bool {
	return entry.Goal == exit.Start && !entry.Shunting && !exit.Shunting
}

// Cause says why the two meet, to follow "routes a and b".
func (m Meeting) Cause() string {
	node := m.ours.node
	switch {
	case m.ours.role == inRoute && m.theirs.role == inRoute && node.Kind == facts.KindSection:
		return "share the section " + node.Name
	case m.ours.position != m.theirs.position:
		return fmt.Sprintf("need %s in different positions", node.Name)
	case m.ours.role == inRoute && m.theirs.role == inRoute:
		return "share " + node.Name
	case node.Kind.IsSignal():
		return fmt.Sprintf("need %s at stop and cleared", node.Name)
	}
	return fmt.Sprintf("share %s, as route and as overlap", node.Name)
}
