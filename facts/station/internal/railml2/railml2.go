// Package railml2 reads the infrastructure of railML 2.x.
package railml2

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// Format reads railML 2. It takes any railML, so railML 3 is tried before it.
var Format = draft.Format{Name: "railML 2", Detect: detect, Read: read}

func detect(head []byte) bool {
	root := xmltree.Root(head)
	return root.Is("railml") || root.Is("infrastructure")
}

type reader struct {
	draft       *draft.Draft
	layout      *layout.Layout
	spots       map[string]facts.Spot // by the id of what is drawn
	bearers     map[[2]string]int     // by kind of element and name
	connections []connection
	crossings   map[string]*facts.Node // by the ids of their connections

	byID      map[string]*xmltree.Element
	nodes     map[*xmltree.Element]*facts.Node
	spot      map[string]located             // of joints and equipment, by id
	through   map[*facts.Node]facts.Position // in which a point continues its own track
	lineside  []located                      // equipment, to be placed once the tracks are laid
	locked    []*xmltree.Element             // switches and derailers with a lockRef
	roads     map[string][]located           // level crossings, by name
	routeEnds map[string]bool                // the ids at which declared routes begin or end
}

// track is a railML track, whose positions need not start at 0.
type track struct {
	*layout.Edge
	begin float64
}

func read(in draft.Input) (*draft.Draft, error) {
	root, err := xmltree.Parse(in, func(name string) bool { return name == "timetable" || name == "rollingstock" })
	if err != nil {
		return nil, err
	}
	infrastructure := root
	if !root.Is("infrastructure") {
		infrastructure = root.Child("infrastructure")
	}
	tracks := infrastructure.All("tracks", "track")
	if len(tracks) == 0 {
		return nil, root.At().Errorf("no track: railML 2 has them in <infrastructure><tracks>, and a timetable or rolling stock file has none")
	}
	d := draft.New("railML " + cmp.Or(root.Attr("version"), "2"))
	d.Station.Name = infrastructure.Attr("name")
	r := &reader{draft: d, layout: layout.New(d), spots: spotsOf(root), bearers: countBearers(infrastructure), crossings: map[string]*facts.Node{},
		byID: map[string]*xmltree.Element{}, nodes: map[*xmltree.Element]*facts.Node{}, spot: map[string]located{},
		through: map[*facts.Node]facts.Position{}, roads: map[string][]located{}, routeEnds: map[string]bool{}}
	routes := infrastructure.All("routes", "route")
	for _, route := range routes {
		r.routeEnds[route.Attr("entryRef")], r.routeEnds[route.Attr("exitRef")] = true, true
	}
	delete(r.routeEnds, "")
	for _, element := range tracks {
		if err := r.readTrack(element); err != nil {
			return nil, err
		}
	}
	if err := r.connect(); err != nil {
		return nil, err
	}
	if err := r.layout.Lay(); err != nil {
		return nil, err
	}
	r.readAreas(infrastructure.All("areas", "area"))
	r.layout.Settle()
	r.readEquipment()
	if err := r.readRoutes(routes); err != nil {
		return nil, err
	}
	Table.NoteUnknown(d, infrastructure)
	r.layout.Finish()
	return d, nil
}

// nameOf passes over a name that many elements share, such as "V." on every switch.
func (r *reader) nameOf(e *xmltree.Element) string {
	const mostBearers = 2
	for _, name := range []string{e.Attr("name"), e.Attr("code")} {
		if name != "" && r.bearers[[2]string{e.Name(), name}] <= mostBearers {
			return name
		}
	}
	return cmp.Or(e.Attr("id"), e.Attr("name"))
}

func countBearers(infrastructure *xmltree.Element) map[[2]string]int {
	bearers := map[[2]string]int{}
	infrastructure.Walk(func(e *xmltree.Element) {
		for _, name := range slices.Compact([]string{e.Attr("name"), e.Attr("code")}) {
			bearers[[2]string{e.Name(), name}]++
		}
	})
	return bearers
}

func (r *reader) add(kind facts.Kind, e *xmltree.Element) *facts.Node {
	return r.keep(e, r.layout.Add(kind, r.nameOf(e), e.Attr("id"), e.At()))
}

func (r *reader) keep(e *xmltree.Element, node *facts.Node) *facts.Node {
	if r.nodes[e] == nil && e.Attr("lockRef") != "" && node.Kind.Moves() {
		r.locked = append(r.locked, e)
	}
	if r.nodes[e] = node; e.Attr("id") != "" {
		r.byID[e.Attr("id")] = e
	}
	return node
}

// node is what was made of the element with an id; nil if nothing was.
func (r *reader) node(id string) *facts.Node { return r.nodes[r.byID[id]] }

func (r *reader) readTrack(element *xmltree.Element) error {
	topology := element.Child("trackTopology")
	begin, _ := xmltree.Number(topology.Child("trackBegin").Attr("pos"))
	end, ok := xmltree.Number(topology.Child("trackEnd").Attr("pos"))
	if !ok || end < begin {
		return element.At().Errorf("track %s needs a trackEnd with a pos at or beyond that of its trackBegin", r.nameOf(element))
	}
	edge := &layout.Edge{Name: cmp.Or(r.nameOf(element), "track"), ID: element.Attr("id"), Length: end - begin, At: element.At()}
	t := track{r.layout.AddEdge(edge), begin}
	r.readEnd(t.Terminal(layout.Start), topology.Child("trackBegin"))
	r.readEnd(t.Terminal(layout.Finish), topology.Child("trackEnd"))

	r.readState(t, element)
	var err error
	element.Walk(func(e *xmltree.Element) {
		if err == nil {
			err = r.readLocated(t, e)
			r.readState(t, e)
		}
		if spot, drawn := r.spots[e.Attr("id")]; drawn && !e.Is("signal") { // a signal is drawn beside its track
			if position, ok := xmltree.Number(e.Attr("pos")); ok {
				edge.Course = append(edge.Course, layout.Mark{Position: position - begin, Spot: spot})
			}
		}
	})
	slices.SortStableFunc(edge.Course, func(a, b layout.Mark) int { return cmp.Compare(a.Position, b.Position) })
	return err
}

// unread lists what bears on an interlocking, or might be thought to, and has no place in a station.
var unread = map[string]struct {
	what     string
	severity draft.Severity
}{
	"balise":                 {"balises", draft.Info},
	"trainprotectionelement": {"train protection elements", draft.Info},
}

func (r *reader) readLocated(t track, e *xmltree.Element) error {
	var place func(track, float64, *xmltree.Element) error
	switch name := strings.ToLower(e.Name()); name {
	case "switch":
		place = r.readSwitch
	case "crossing":
		place = r.readCrossing
	case "signal":
		r.readSignal(t, e)
		return nil
	case "derailer":
		place = r.readDerailer
	case "platformedge":
		from, _ := xmltree.Number(e.Attr("pos"))
		length, _ := xmltree.Number(e.Attr("length"))
		t.MarkPlatform(layout.Span{From: from - t.begin, To: from - t.begin + length})
		return nil
	case "traindetector", "trackcircuitborder":
		r.locate(t, e, "broken-detector", r.readJoint)
		return nil
	case "levelcrossing", "lock":
		if e.Attr("id") != "" || e.Attr("pos") != "" { // a signal has a child of that name too
			r.locate(t, e, map[string]string{"levelcrossing": "broken-crossing", "lock": "broken-lock"}[name], r.placeLater)
		}
		return nil
	default:
		if u, known := unread[name]; known {
			r.draft.Skipped(u.severity, u.what, e.At())
		}
		return nil
	}
	position, err := t.positionOf(e)
	if err != nil {
		return e.At().Errorf("%s %s: %w", e.Name(), r.nameOf(e), err)
	}
	return place(t, position, e)
}

// locate places what the track does not depend on. If it is off the track, that is an error, and the rest is read.
func (r *reader) locate(t track, e *xmltree.Element, finding string, place func(located)) {
	position, err := t.positionOf(e)
	if err != nil {
		r.leaveOut(t, e, finding, err)
		return
	}
	r.spot[e.Attr("id")] = located{e, t, position}
	place(located{e, t, position})
}

func (r *reader) leaveOut(t track, e *xmltree.Element, finding string, cause error) {
	r.draft.Report(draft.Error, finding, e.At(), nil, "%s %s is left out, since %v", e.Name(), r.nameOf(e), cause)
	position, _ := xmltree.Number(e.Attr("pos"))
	r.layout.MarkFinding(t.Edge, position-t.begin)
}

func (r *reader) placeLater(e located) { r.lineside = append(r.lineside, e) }

func (t track) positionOf(e *xmltree.Element) (float64, error) {
	position, ok := xmltree.Number(e.Attr("pos"))
	if !ok || !t.Holds(position-t.begin) {
		return 0, fmt.Errorf("its pos %q is not on track %s (%g to %g)", e.Attr("pos"), t.Name, t.begin, t.begin+t.Length)
	}
	return position - t.begin, nil
}

// spotsOf reads the first schematic drawing. Geographic coordinates are of no use for a diagram.
func spotsOf(root *xmltree.Element) map[string]facts.Spot {
	spots := map[string]facts.Spot{}
	root.Find("visualization").Walk(func(e *xmltree.Element) {
		x, hasX := xmltree.Number(e.Child("position").Attr("x"))
		y, hasY := xmltree.Number(e.Child("position").Attr("y"))
		if e.Is("trackElementVis") && e.Attr("ref") != "" && hasX && hasY {
			spots[e.Attr("ref")] = facts.Spot{X: x, Y: y}
		}
	})
	return spots
}
