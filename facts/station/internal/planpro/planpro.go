// Package planpro reads PlanPro 1.9 and 1.10, the planning format of Deutsche Bahn.
package planpro

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// Format reads .ppxml and .planpro files.
var Format = draft.Format{Name: "PlanPro", Detect: detect, Read: read}

const rootName = "PlanPro_Schnittstelle"

func detect(head []byte) bool {
	root := xmltree.Root(head)
	if xmltree.IsZip(head) { // content.xml need not come first
		return !root.Is("railml") && !root.Is("infrastructure") && !isWorkbook(head)
	}
	return root.Is(rootName)
}

func isWorkbook(head []byte) bool {
	return bytes.Contains(head, []byte("[Content_Types].xml")) || bytes.Contains(head, []byte("xl/worksheets/"))
}

// reader holds what has been made so far, by the object that it was made from.
type reader struct {
	*plan
	draft  *draft.Draft
	layout *layout.Layout

	edges     map[*object]*layout.Edge
	insideOf  map[*object][]*facts.Node // the two points of a double slip, by its inner edges
	nodes     map[*object][]*facts.Node // elements and sections
	elementOf map[*facts.Node]*object   // the W_Kr_Gsp_Element of a point or derailer

	equipment     map[*object]*facts.Node       // and the level crossing of each BUE_Einschaltung
	alwaysCovered map[*facts.Node][]*facts.Node // level crossings, by their tracks
	legSpeeds     map[facts.Setting]facts.Speed
	slipSpeeds    map[*object]facts.Speed // by the inner edges of double slips

	slipCrossings map[*object]*facts.Node // by the W_Kr_Anlage of a single slip
	markerNames   map[*object]string      // what a Markanter_Punkt calls the place that it marks
}

func read(in draft.Input) (*draft.Draft, error) {
	root, err := xmltree.Parse(in, unneeded)
	if err != nil {
		return nil, err
	}
	if !root.Is(rootName) {
		return nil, root.At().Errorf("the document is <%s>, not PlanPro's <%s>", root.Name(), rootName)
	}
	version := versionOf(root)
	d := draft.New(strings.TrimSpace("PlanPro " + version))
	if version != "1.9" && version != "1.10" {
		d.Guessed(draft.Warning, "versions: the file is read as PlanPro 1.10", root.At())
	}
	d.Station.Name = cmp.Or(value(root.Find("Bezeichnung_Unteranlage")), value(root.Find("Bezeichnung_Anlage")))
	objects, err := newPlan(root)
	if err != nil {
		return nil, err
	}
	r := &reader{
		plan: objects, draft: d, layout: layout.New(d),
		edges:     map[*object]*layout.Edge{},
		insideOf:  map[*object][]*facts.Node{},
		nodes:     map[*object][]*facts.Node{},
		elementOf: map[*facts.Node]*object{},

		equipment:     map[*object]*facts.Node{},
		alwaysCovered: map[*facts.Node][]*facts.Node{},
		legSpeeds:     map[facts.Setting]facts.Speed{},
		slipSpeeds:    map[*object]facts.Speed{},

		slipCrossings: map[*object]*facts.Node{},
		markerNames:   map[*object]string{},
	}
	routes := r.plannedRoutes()
	for _, step := range []func() error{r.readEdges, r.readJunctions, r.readCrossings, r.readDerailers} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.readSignals(routes)
	r.readSections()
	r.cutAtOverlapEnds()
	if err := r.layout.Lay(); err != nil {
		return nil, err
	}
	r.layout.SpreadCovers()
	r.layout.Settle()
	r.coupleComponents()
	r.readFouling()
	r.readLevelCrossings()
	r.readBlocks(routes)
	r.readKeyLocks()
	r.readDistants()
	if err := r.readRoutes(routes); err != nil {
		return nil, err
	}
	r.noteSkipped()
	r.layout.Finish()
	return d, nil
}

// unneeded tells the bulk of a file that says nothing about the interlocking.
func unneeded(name string) bool {
	switch name {
	case "LST_Zustand_Start", "LST_Objekte_Planungsbereich", "Anhang", "GEO_Kante", "GEO_Knoten", "GEO_Punkt", "Basis_Objekt_Allg":
		return true
	}
	return false
}

func versionOf(root *xmltree.Element) string {
	parts := strings.Split(root.Version("/PlanPro/"), ".")
	return strings.Join(parts[:min(len(parts), 2)], ".")
}

// node is the first node made from an object; nil if there is none.
func (r *reader) node(o *object) *facts.Node {
	if nodes := r.nodes[o]; len(nodes) > 0 {
		return nodes[0]
	}
	return nil
}
