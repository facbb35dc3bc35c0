// Package railml3 reads the infrastructure and interlocking of railML 3.1 and 3.2.
package railml3

import (
	"cmp"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// Format reads railML 3.
var Format = draft.Format{Name: "railML 3", Detect: detect, Read: read}

type element = xmltree.Element

func versionOf(root *element) string { return cmp.Or(root.Attr("version"), root.Version("/schemas/")) }

func detect(head []byte) bool {
	root := xmltree.Root(head)
	version := versionOf(root)
	return root.Is("railML") && strings.HasPrefix(version, "3") || root.Name() == "railML" && version == ""
}

// reader holds what has been made so far, by the element that it was made from.
type reader struct {
	*document
	draft  *draft.Draft
	layout *layout.Layout

	edges     map[*element]*layout.Edge   // by netElement
	nodes     map[*element]*facts.Node    // by infrastructure and interlocking elements alike
	slipMates map[*facts.Node]*facts.Node // the other point of a slip with two drives
	distants  []*element                  // to be placed once the tracks are laid
	detected  bool                        // the file's tvdSections make sense, so routes are held to those that they list
}

func read(in draft.Input) (*draft.Draft, error) {
	root, err := xmltree.Parse(in, func(name string) bool { return name == "timetable" || name == "rollingstock" })
	if err != nil {
		return nil, err
	}
	version := versionOf(root)
	d := draft.New("railML " + cmp.Or(version, "3"))
	if version != "3.1" && version != "3.2" {
		d.Guessed(draft.Warning, "versions: the file is read as railML 3.2", root.At())
	}
	d.Station.Name = root.Child("metadata", "title").Text()
	r := &reader{document: newDocument(root), draft: d, layout: layout.New(d),
		edges: map[*element]*layout.Edge{}, nodes: map[*element]*facts.Node{}, slipMates: map[*facts.Node]*facts.Node{}}
	for _, step := range []func() error{
		r.readEdges, r.readJunctions, r.readEnds, r.readSignals, r.readDerailers, r.readPlatforms, r.readDetection, r.readEquipment, r.readStates, r.readRoutes,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.noteSkipped()
	r.layout.Finish()
	r.readJunctionSpots()
	return d, nil
}

// add makes a node of an infrastructure element.
func (r *reader) add(kind facts.Kind, e *element) *facts.Node {
	node := r.layout.Add(kind, r.label(e), e.Attr("id"), e.At())
	r.nodes[e] = node
	for _, control := range r.controls[e] {
		r.nodes[control] = node
	}
	return node
}

// node is what a reference leads to; nil if that is not part of the station.
func (r *reader) node(reference *element) *facts.Node { return r.nodes[r.follow(reference)] }
