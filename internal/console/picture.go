package console

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram"
	"github.com/tappet-rail/tappet/internal/diagram/panel"
	"github.com/tappet-rail/tappet/internal/journal"
)

// picture is a station's diagram, and what the page is told of it.
type picture struct {
	*panel.Panel
	plan plan
}

// plan is what the page needs to know of a station, once.
type plan struct {
	Hash           string        `json:"hash"`
	Markup         string        `json:"markup"`
	Magnifications []float64     `json:"magnifications"`
	Elements       []planElement `json:"elements"`
	Routes         []planRoute   `json:"routes"`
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
	// When is a class that one of the element's parts must have for the action to be offered.
	When string `json:"when,omitempty"`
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
	p := &picture{Panel: panel.New(station)}
	byName := station.NodesByName()
	nodes := slices.DeleteFunc(slices.Concat(station.Elements, station.Sections, station.Equipment), func(n *facts.Node) bool { return byName[n.Name] != n })
	p.plan = plan{Markup: p.Markup(), Magnifications: diagram.Magnifications, Elements: mapped(nodes, p.planElement), Routes: mapped(station.Routes, p.planRoute)}
	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(p.plan) // a hash takes anything
	p.plan.Hash = fmt.Sprintf("%x", hash.Sum(nil))
	return p
}

func (p *picture) planElement(node *facts.Node) planElement {
	element := planElement{node.Name, journal.Quote(node.Name), node.Kind.String(), append([]int{}, p.PartsOf(node)...), []action{}}
	offer := func(label, verb string) {
		element.Actions = append(element.Actions, action{Label: label, Line: verb + " " + element.Word})
	}
	if node.Kind.Moves() {
		for _, position := range []facts.Position{facts.Left, facts.Right} {
			word := node.PositionWord(position)
			element.Actions = append(element.Actions, action{Label: "Throw " + word, Line: "throw " + element.Word + " " + journal.Quote(word)})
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
	if node.Kind == facts.KindLineBlock {
		offer("Reset", "reset")
	}
	if node.Kind.Moves() {
		element.Actions = append(element.Actions, action{"Inspected", "inspected " + element.Word, "barred"})
	}
	if pointwork || node.Kind.IsTrack() || node.Kind == facts.KindSection {
		place := node
		if len(node.Sections) == 1 {
			place = node.Sections[0]
		}
		element.Actions = append(element.Actions, action{"Reset", "reset " + journal.Quote(place.Name), "lost"})
	}
	return element
}

func (p *picture) planRoute(route *facts.Route) planRoute {
	return planRoute{route.Name, journal.Quote(route.Name), route.Start.Name, route.Goal.Name, route.Shunting, p.PartsAlong(route)}
}
