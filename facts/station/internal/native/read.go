// Package native reads and writes Tappet's own station format, which docs/guides/stations.md describes.
package native

import (
	"maps"
	"regexp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/practice"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

const version = "1"

// Format is Tappet's YAML. A file without the version is recognised too, to be told what it lacks.
var Format = draft.Format{
	Name:   "Tappet YAML",
	Detect: regexp.MustCompile(`(?im)^[\s{]*["']?(tappet|elements)["']?\s*:`).Match,
	Read:   read,
}

type reader struct {
	*draft.Draft
	elements, sections, lineside map[string]*facts.Node
}

func read(in draft.Input) (*draft.Draft, error) {
	doc, err := yamldoc.Parse(in.Name, in.Data)
	if err != nil {
		return nil, err
	}
	root := doc.Root()
	checkVersion(root)
	top := root.Fields("tappet", "name", "sections", "elements", "links", "derive", "routes", "diagram", "practice")
	r := &reader{draft.New("Tappet YAML " + version), map[string]*facts.Node{}, map[string]*facts.Node{}, map[string]*facts.Node{}}
	r.Station.Name = top["name"].Text()
	if overlap := top["derive"].Fields("overlap")["overlap"]; !overlap.Missing() {
		r.OverlapLength = new(length(overlap))
	}
	// Each stage relies on those before it.
	for _, stage := range []func(){
		func() { r.readSections(top["sections"]) },
		func() { r.readElements(top["elements"]) },
		func() { r.readLinks(top["links"]) },
		func() { r.readRoutes(top["routes"]) },
		func() { r.Station.Practice = practice.Read(top["practice"]) },
		func() { r.Station.Hints = readHints(top["diagram"], r.Station) },
	} {
		if stage(); doc.Err() != nil {
			return nil, doc.Err()
		}
	}
	return r.Draft, r.checkJoined()
}

func checkVersion(root yamldoc.Value) {
	fields, _ := root.SomeFields("tappet")
	switch given := fields["tappet"]; {
	case given.Missing():
		root.Failf("the format's version is missing; begin the file with \"tappet: %s\"", version)
	case given.Text() != version:
		given.Failf("this is version %s of the station format, and this release reads version %s", given.Text(), version)
	}
}

func (r *reader) element(name yamldoc.Value) *facts.Node {
	if node := r.lineside[name.Text()]; node != nil {
		name.Failf("%s is a %s, which stands beside the track and cannot be named here", node.Name, node.Kind)
	}
	return find(name, "element", r.elements)
}

func (r *reader) section(name yamldoc.Value) *facts.Node { return find(name, "section", r.sections) }

// find looks a name up, and fails with a suggestion.
func find[T any](name yamldoc.Value, what string, known map[string]*T) *T {
	found := known[name.Text()]
	if found == nil && !name.Failed() {
		name.Failf("unknown %s %q%s", what, name.Text(), textfile.Suggest(name.Text(), slices.Collect(maps.Keys(known))))
	}
	return found
}

func length(v yamldoc.Value) float64 {
	metres := v.Number()
	if metres < 0 {
		v.Failf("a length cannot be negative")
	}
	return metres
}

// settings reads {POINT: POSITION, …}.
func (r *reader) settings(v yamldoc.Value) (settings []facts.Setting, listed []draft.Listed) {
	for _, entry := range v.Entries() {
		if node := r.element(entry.Key); node != nil {
			position := position(node, entry.Value)
			settings = append(settings, facts.Setting{Node: node, Position: position})
			listed = append(listed, draft.Listed{Node: node, Position: position, At: entry.Key.At()})
		}
	}
	return settings, listed
}

func position(node *facts.Node, word yamldoc.Value) facts.Position {
	words := []string{node.PositionWord(facts.Left), node.PositionWord(facts.Right)}
	position := node.ParsePosition(word.Text())
	if !node.Kind.Moves() {
		word.Failf("%s is a %s, which has no position", node.Name, node.Kind)
	} else if !position.IsEnd() {
		word.Failf("%s lies %s or %s, not %q%s", node.Name, words[0], words[1], word.Text(), textfile.Suggest(word.Text(), words))
	}
	return position
}
