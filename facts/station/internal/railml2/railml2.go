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
	r := &reader{draft: d, layout: layout.New(d), spots: spotsOf(root), bearers: countBearers(infrastructure), crossings: map[string]*facts.Node{}}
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
	r.layout.DetectBetweenJoints()
	r.layout.Settle()
	for _, route := range infrastructure.All("routes", "route") {
		d.Skipped(draft.Warning, "routes of a national extension, in favour of derived ones", route.At())
	}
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
	return r.layout.Add(kind, r.nameOf(e), e.Attr("id"), e.At())
}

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

	var err error
	element.Walk(func(e *xmltree.Element) {
		if err == nil {
			err = r.readLocated(t, e)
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
	"levelcrossing":          {"level crossings", draft.Warning},
	"lock":                   {"key locks", draft.Warning},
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
		place = r.readJoint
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
