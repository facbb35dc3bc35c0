package planpro

import (
	"cmp"
	"strings"

	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// object is a child of a state's Container.
type object = xmltree.Element

// plan indexes the objects of the state to be read.
type plan struct {
	objects []*object // in the order of the file
	byID    map[string]*object
	byKind  map[string][]*object
}

// newPlan takes the target states of a planning file, one for each trade, or the only state of a state file.
func newPlan(root *xmltree.Element) (*plan, error) {
	p := &plan{byID: map[string]*object{}, byKind: map[string][]*object{}}
	var containers []*xmltree.Element
	root.Walk(func(e *xmltree.Element) {
		if e.Is("LST_Zustand_Ziel") || e.Is("LST_Zustand") {
			containers = append(containers, e.All("Container")...)
		}
	})
	for _, container := range containers {
		for _, o := range container.Children() {
			// Some exporters give one id to objects of two kinds, so the kind is part of the key.
			kind, id := strings.ToLower(o.Name()), strings.ToLower(idOf(o))
			if id != "" && p.byID[kind+" "+id] != nil {
				continue
			}
			p.objects, p.byKind[kind] = append(p.objects, o), append(p.byKind[kind], o)
			if id != "" {
				p.byID[kind+" "+id] = o
			}
		}
	}
	if len(p.all("TOP_Kante")) == 0 {
		return nil, root.At().Errorf("the target state (LST_Zustand_Ziel) has no track (TOP_Kante)")
	}
	return p, nil
}

func (p *plan) all(kind string) []*object { return p.byKind[strings.ToLower(kind)] }

// follow resolves a reference to an object of one of the kinds; nil if there is none.
func (p *plan) follow(reference *xmltree.Element, kinds ...string) *object {
	for _, kind := range kinds {
		if o := p.byID[strings.ToLower(kind+" "+value(reference))]; o != nil {
			return o
		}
	}
	return nil
}

// referring groups the objects of a kind by the object that a field of theirs refers to.
func (p *plan) referring(kind, field, target string) map[*object][]*object {
	groups := map[*object][]*object{}
	for _, o := range p.all(kind) {
		if to := p.follow(o.Find(field), target); to != nil {
			groups[to] = append(groups[to], o)
		}
	}
	return groups
}

// value is the content of a field.
func value(field *xmltree.Element) string { return field.Child("Wert").Text() }

// keyword is the content of the first field of a name at any depth, in lower
// case. Versions differ in how they group fields more than in their names.
func keyword(o *object, field string) string { return strings.ToLower(value(o.Find(field))) }

func number(o *object, field string) (float64, bool) { return xmltree.Number(value(o.Find(field))) }

func idOf(o *object) string { return value(o.Child("Identitaet")) }

// nameOf is the name that the tables of a plan use; "" if the object has none.
func nameOf(o *object) string {
	names := o.Child("Bezeichnung")
	field := func(name string) string { return value(names.Child(name)) }
	return cmp.Or(field("Bezeichnung_Tabelle"), field("Bezeichnung_Lageplan_Lang"), field("Bezeichnung_Aussenanlage"),
		field("Bezeichnung_Markanter_Punkt"), field("Kennzahl")+field("Oertlicher_Elementname"), field("Bezeichnung_Lageplan_Kurz"))
}

// label is an object's name, or else a word and the end of its id.
func label(o *object, word string) string { return cmp.Or(nameOf(o), shortName(word, idOf(o))) }

func shortName(word, id string) string {
	runes := []rune(id)
	return word + "-" + string(runes[max(len(runes)-5, 0):])
}

// spot is a place on an edge.
type spot struct {
	edge      *object
	position  float64
	direction string // in, gegen, beide or none
	aside     float64
}

// spotsOf lists where an object stands, leaving out places that are on no edge.
func (p *plan) spotsOf(o *object) []spot {
	var spots []spot
	for _, place := range o.All("Punkt_Objekt_TOP_Kante") {
		edge := p.follow(place.Child("ID_TOP_Kante"), "TOP_Kante")
		if position, ok := number(place, "Abstand"); ok && edge != nil {
			aside, _ := number(place, "Seitlicher_Abstand")
			spots = append(spots, spot{edge, position, keyword(place, "Wirkrichtung"), aside})
		}
	}
	return spots
}

// stretch is a part of an area.
type stretch struct {
	edge *object
	layout.Span
}

// areaOf lists what an object covers, and tells whether every part could be read.
func (p *plan) areaOf(o *object) (area []stretch, whole bool) {
	parts := o.All("Bereich_Objekt_Teilbereich")
	for _, part := range parts {
		edge := p.follow(part.Child("ID_TOP_Kante"), "TOP_Kante")
		a, hasA := number(part, "Begrenzung_A")
		b, hasB := number(part, "Begrenzung_B")
		if edge != nil && hasA && hasB {
			area = append(area, stretch{edge, layout.Span{From: min(a, b), To: max(a, b)}})
		}
	}
	return area, len(area) == len(parts)
}
