package railml2

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// connection is a <connection>, and the place that it stands for.
type connection struct {
	*xmltree.Element
	terminal layout.Terminal
}

func (r *reader) readEnd(terminal layout.Terminal, end *xmltree.Element) {
	if link := end.Child("connection"); link != nil {
		r.connections = append(r.connections, connection{link, terminal})
	} else if mark := cmp.Or(end.Child("bufferStop"), end.Child("openEnd"), end.Child("macroscopicNode")); mark != nil {
		name := cmp.Or(r.nameOf(mark), mark.Attr("ocpRef"), r.nameOf(end))
		r.keep(end, r.keep(mark, r.layout.End(terminal, name, cmp.Or(mark.Attr("id"), end.Attr("id")), !mark.Is("bufferStop"), mark.At())))
	}
}

// readSwitch makes a point for each branch, so a three-way switch is two.
// A course is seen from the tip, whichever way the track runs.
func (r *reader) readSwitch(t track, position float64, e *xmltree.Element) error {
	branches := e.All("connection")
	if len(branches) == 0 {
		return e.At().Errorf("switch %s has no connection", r.nameOf(e))
	}
	if len(branches) > 1 {
		r.draft.Guessed(draft.Warning, "orders of the blades in three-way switches", e.At())
	}
	for _, link := range branches {
		branch, through := facts.LeftLeg, facts.RightLeg
		switch course, continues := link.Keyword("course"), e.Keyword("trackContinueCourse"); {
		case course == "right", course != "left" && continues == "left":
			branch, through = through, branch
		case course != "left" && continues != "right":
			r.draft.Guessed(draft.Warning, "left and right of switches that give no course", e.At())
		}
		point := r.add(facts.KindPoint, e)
		r.readBranch(point, branch, link)
		switch orientation := link.Keyword("orientation"); orientation {
		case "outgoing":
			t.Put(position, point, facts.Tip, through)
		case "incoming":
			t.Put(position, point, through, facts.Tip)
		default:
			return link.At().Errorf("switch %s has the orientation %q, so it is not known which way it faces; it must be incoming or outgoing", r.nameOf(e), orientation)
		}
		r.connections = append(r.connections, connection{link, layout.Port(point, branch)})
	}
	return nil
}

// readBranch reads what limits the way over a switch's branch.
func (r *reader) readBranch(point *facts.Node, branch facts.Port, link *xmltree.Element) {
	turned := facts.Setting{Node: point, Position: layout.Admitting(facts.Place{Node: point, Port: branch})}
	r.through[point] = turned.Position.Opposite()
	if kmh, given := xmltree.Number(link.Attr("maxSpeed")); given {
		r.draft.Speeds[turned] = draft.Speed(kmh)
	}
	if link.Keyword("passable") == "false" {
		r.draft.BarSetting(turned, "takes the branch of "+point.Name+", which is not passable")
	}
}

// curveLeadsIn tells a single slip whose curve joins the incoming connection to the track's end.
// That connection is passable, and the other is not.
func (r *reader) curveLeadsIn(e *xmltree.Element) bool {
	var curved []string
	for _, link := range e.All("connection") {
		if link.Keyword("course") != "straight" && link.Keyword("passable") != "false" {
			curved = append(curved, link.Keyword("orientation"))
		}
	}
	if len(curved) != 1 {
		r.draft.Guessed(draft.Warning, "sides of the curves of single slips: from the track's begin to the outgoing connection", e.At())
	}
	return len(curved) == 1 && curved[0] == "incoming"
}

// readCrossing runs the track from NorthWest to SouthEast, and the other from SouthWest to NorthEast.
func (r *reader) readCrossing(t track, position float64, e *xmltree.Element) error {
	links := e.All("connection")
	for _, link := range links {
		if crossing := r.crossings[link.Attr("ref")]; crossing != nil && r.runsThrough(crossing, links) {
			// Both tracks run through, and each has an element for the one crossing.
			r.connections = slices.DeleteFunc(r.connections, func(c connection) bool { return c.terminal.Place.Node == crossing })
			t.Put(position, crossing, facts.SouthWest, facts.NorthEast)
			return nil
		}
	}
	kind := facts.KindCrossing
	switch e.Keyword("type") {
	case "doubleswitchcrossing":
		kind = facts.KindDoubleSlip
	case "simpleswitchcrossing":
		kind = facts.KindSingleSlip
	}
	crossing := r.add(kind, e)
	own, ports := []facts.Port{facts.NorthWest, facts.SouthEast}, []facts.Port{facts.SouthWest, facts.NorthEast}
	if kind == facts.KindSingleSlip && r.curveLeadsIn(e) { // turned half round
		slices.Reverse(own)
		slices.Reverse(ports)
	}
	t.Put(position, crossing, own[0], own[1])
	if len(links) > 2 { // the track's own ends are listed too
		links = slices.DeleteFunc(links, func(link *xmltree.Element) bool { return link.Keyword("course") == "straight" })
	}
	if len(links) != len(ports) {
		return e.At().Errorf("crossing %s has %d connections to other tracks, and needs one incoming and one outgoing", r.nameOf(e), len(links))
	}
	first, second := links[0].Keyword("orientation"), links[1].Keyword("orientation")
	if first == "outgoing" || second == "incoming" {
		slices.Reverse(ports)
	}
	if first == second && kind != facts.KindCrossing {
		return e.At().Errorf("slip %s needs one incoming and one outgoing connection", r.nameOf(e))
	}
	for i, link := range links {
		r.connections = append(r.connections, connection{link, layout.Port(crossing, ports[i])})
		if id := link.Attr("id"); id != "" {
			r.crossings[id] = crossing
		}
	}
	return nil
}

// runsThrough tells whether every connection leads to the crossing, and claims it for that one track.
func (r *reader) runsThrough(crossing *facts.Node, links []*xmltree.Element) bool {
	if slices.ContainsFunc(links, func(link *xmltree.Element) bool { return r.crossings[link.Attr("ref")] != crossing }) {
		return false
	}
	for id, known := range r.crossings {
		if known == crossing {
			delete(r.crossings, id)
		}
	}
	return true
}

func (r *reader) connect() error {
	byID := map[string]connection{}
	for _, c := range r.connections {
		if known, taken := byID[c.Attr("id")]; taken && c.Attr("id") != "" {
			return c.At().Errorf("connection %s has the id of the one in line %d", c.Attr("id"), known.At().Line)
		}
		byID[c.Attr("id")] = c
	}
	delete(byID, "")
	partners := map[*xmltree.Element]*xmltree.Element{}
	for _, c := range r.connections {
		other, known := byID[c.Attr("ref")]
		if !known || partners[c.Element] == other.Element {
			continue
		}
		if !r.layout.Connect(c.terminal, other.terminal) {
			return c.At().Errorf("connection %s refers to %s, but one of the two is connected elsewhere", c.Attr("id"), c.Attr("ref"))
		}
		partners[other.Element] = c.Element
	}
	for _, c := range r.connections {
		if !r.layout.Connected(c.terminal) {
			r.layout.End(c.terminal, cmp.Or(c.Attr("ref"), c.Attr("id")), c.Attr("id"), true, c.At())
			r.draft.Guessed(draft.Warning, "open ends, where a connection refers to nothing in the file", c.At())
		}
	}
	return nil
}
