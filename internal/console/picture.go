package console

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/walk"
)

// picture is a station's diagram, and which of its parts belong to what.
type picture struct {
	parts  []diagram.Part
	byNode map[*facts.Node][]int
	// courses lists, for each route and for its overlap, the parts that a train runs over.
	courses map[use][]int
	plan    plan
}

type use struct {
	route *facts.Route
	role  facts.Role
}

// plan is what the page needs to know of a station, once.
type plan struct {
	Hash     string        `json:"hash"`
	Markup   string        `json:"markup"`
	Elements []planElement `json:"elements"`
	Routes   []planRoute   `json:"routes"`
}

type planElement struct {
	Name    string   `json:"name"`
	Word    string   `json:"word"`
	Kind    string   `json:"kind"`
	Parts   []int    `json:"parts"`
	Actions []action `json:"actions"`
}

type action struct {
	Label string `json:"label"`
	Line  string `json:"line"`
}

type planRoute struct {
	Name     string `json:"name"`
	Word     string `json:"word"`
	Start    string `json:"start"`
	Goal     string `json:"goal"`
	Shunting bool   `json:"shunting"`
	Parts    []int  `json:"parts"`
}

func newPicture(station *facts.Station) *picture {
	drawn := diagram.New(station)
	p := &picture{parts: drawn.Parts, byNode: map[*facts.Node][]int{}, courses: map[use][]int{}}
	for i, part := range drawn.Parts {
		p.byNode[part.Node] = append(p.byNode[part.Node], i)
		if part.Section != nil {
			p.byNode[part.Section] = append(p.byNode[part.Section], i)
		}
	}
	byName := station.NodesByName()
	nodes := slices.DeleteFunc(slices.Concat(station.Elements, station.Sections), func(n *facts.Node) bool { return byName[n.Name] != n })
	p.plan = plan{Markup: drawn.Markup(), Elements: mapped(nodes, p.planElement), Routes: mapped(station.Routes, p.planRoute)}
	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(p.plan) // a hash takes anything
	p.plan.Hash = fmt.Sprintf("%x", hash.Sum(nil))
	return p
}

func (p *picture) planElement(node *facts.Node) planElement {
	element := planElement{node.Name, journal.Quote(node.Name), node.Kind.String(), append([]int{}, p.byNode[node]...), []action{}}
	offer := func(label, verb string) {
		element.Actions = append(element.Actions, action{label, verb + " " + element.Word})
	}
	if node.Kind.Moves() {
		for _, position := range []facts.Position{facts.Left, facts.Right} {
			word := node.PositionWord(position)
			element.Actions = append(element.Actions, action{"Throw " + word, "throw " + element.Word + " " + journal.Quote(word)})
		}
	}
	pointwork := node.Kind.Moves() || node.Kind == facts.KindCrossing
	if pointwork || node.Kind.IsSignal() {
		offer("Lock", "lock")
		offer("Unlock", "unlock")
	}
	if pointwork || node.Kind.IsTrack() || node.Kind == facts.KindSection {
		offer("Block", "block")
		offer("Unblock", "unblock")
	}
	return element
}

func (p *picture) planRoute(route *facts.Route) planRoute {
	course, _ := walk.CourseOf(route) // a loaded station has no route that fails
	parts := p.partsAlong(course.Path)
	p.courses[use{route, facts.RoleRoute}], p.courses[use{route, facts.RoleOverlap}] = parts, p.partsAlong(course.Overlap)
	return planRoute{route.Name, journal.Quote(route.Name), route.Start.Name, route.Goal.Name, route.Shunting, parts}
}

// partsAlong leaves out the legs of a junction that the path does not use.
func (p *picture) partsAlong(path walk.Path) []int {
	parts := []int{}
	for _, step := range path {
		for _, i := range p.byNode[step.Node] {
			part := p.parts[i]
			onLeg := part.Port == 0 || part.Port == step.In || part.Port == step.Out
			if part.Shape != diagram.Symbol && onLeg && carries(part, step.Position) {
				parts = append(parts, i)
			}
		}
	}
	return parts
}

// carries tells whether trains can run over a part while its element lies in a position.
func carries(part diagram.Part, position facts.Position) bool {
	switch {
	case part.Shape == diagram.Curve, part.Shape == diagram.Blade && part.Port == facts.RightLeg:
		return position == facts.Right
	case part.Shape == diagram.Blade:
		return position == facts.Left
	}
	return true
}
