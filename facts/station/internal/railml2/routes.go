package railml2

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Routes and areas are the Norwegian extension of railML 2.4.

// readAreas makes the sections: those that the file declares, and one for each other stretch between joints.
func (r *reader) readAreas(areas []*xmltree.Element) {
	var sections []layout.Limited
	for _, e := range areas {
		if e.Keyword("type") != "tracksection" {
			severity := draft.Warning
			if e.Keyword("type") == "project" {
				severity = draft.Info
			}
			r.draft.Skipped(severity, fmt.Sprintf("areas of the type %.40q", e.Attr("type")), e.At())
			continue
		}
		limited := layout.Limited{Section: r.add(facts.KindSection, e)}
		for _, limit := range e.All("isLimitedBy") {
			limited.Limits = append(limited.Limits, limit.Attr("ref"))
		}
		sections = append(sections, limited)
	}
	if sections == nil {
		r.layout.DetectBetweenJoints()
		return
	}
	x := r.layout.Areas()
	unplaced, loose := x.Place(sections)
	for _, limited := range loose {
		r.draft.Guessed(draft.Warning, "extents of sections that their limits do not close, or that lie over others", r.byID[limited.Section.SourceID].At())
	}
	for _, limited := range unplaced {
		r.draft.Report(draft.Error, "broken-section", r.byID[limited.Section.SourceID].At(), nil, "the limits of section %s enclose no track of its own", limited.Section.Name)
	}
	r.layout.DetectRest(x.Rest())
}

func (r *reader) readRoutes(declared []*xmltree.Element) error {
	if len(declared) > draft.MaxRoutes {
		return declared[draft.MaxRoutes].At().Errorf("more than the limit of %d routes", draft.MaxRoutes)
	}
	for _, e := range declared {
		route, claims := &facts.Route{Name: r.nameOf(e), SourceID: e.Attr("id")}, &draft.Claims{At: e.At(), SearchFlank: true}
		if state := outOfUse(e); state != "" {
			r.draft.HasRouteTable = true
			r.draft.Skipped(draft.Warning, "routes that are out of use", e.At())
		} else if err := r.readRoute(e, route, claims); err != nil {
			r.draft.Report(draft.Error, draft.BrokenRoute, e.At(), []string{route.Name}, "route %s %v", route.Name, err)
			r.draft.Mark(r.node(e.Attr("entryRef")), r.node(e.Attr("exitRef")))
		} else {
			claims.SearchFlank = !route.Shunting
			*r.draft.AddRoute(route, e.At()) = *claims
		}
	}
	return nil
}

func (r *reader) readRoute(e *xmltree.Element, route *facts.Route, claims *draft.Claims) (err error) {
	start, goal := r.layout.StartAt(r.node(e.Attr("entryRef"))), r.node(e.Attr("exitRef"))
	switch {
	case start == nil || start.Beyond(facts.Back).Node == nil:
		return fmt.Errorf("has the entryRef %q, which is no signal of the station", e.Attr("entryRef"))
	case goal == nil:
		return fmt.Errorf("has the exitRef %q, which is no signal or track end of the station", e.Attr("exitRef"))
	}
	if claims.Points, err = r.listedSettings(e.All("switchAndPosition")); err != nil {
		return err
	}
	way, arrival := layout.Way(start.Beyond(facts.Back), goal, costOf(claims.Points))
	if arrival.Node == nil {
		return fmt.Errorf("has no way from %s to %s", start.Name, goal.Name)
	}
	route.Start, route.Goal, route.Decisions = start, r.layout.GoalAt(arrival), way.Settings()
	route.Shunting = start.Kind == facts.KindShuntingSignal
	kmh, _ := xmltree.Number(e.Attr("proceedSpeed"))
	route.Speed = draft.Speed(kmh)
	if e.Attr("overlapEndRef") == "" || goal.Kind == facts.KindTrackEnd {
		return nil
	}
	if claims.OverlapPoints, err = r.listedSettings(e.All("overlapSwitchAndPosition")); err != nil {
		return err
	}
	return r.readOverlap(e, route, claims)
}

// readOverlap goes from the goal up to the element that the file names.
func (r *reader) readOverlap(e *xmltree.Element, route *facts.Route, claims *draft.Claims) error {
	from, cost := route.Goal.Beyond(facts.Back), costOf(claims.OverlapPoints)
	var way walk.Path
	var arrival facts.Place
	if end := r.node(e.Attr("overlapEndRef")); end != nil && len(end.Kind.Ports()) > 0 {
		way, arrival = layout.Way(from, end, cost)
	} else if s, known := r.spot[e.Attr("overlapEndRef")]; known {
		for _, track := range r.layout.Tracks(s.track.Edge, layout.Span{From: s.position, To: s.position}) {
			if to, at := layout.Way(from, track, cost); at.Node != nil && (way == nil || len(to) < len(way)) {
				to = append(to, walk.Steps(at)[0])
				way, arrival = to, at
			}
		}
	}
	switch {
	case arrival.Node == nil:
		return errors.New("has an overlapEndRef that does not lie beyond " + route.Goal.Name)
	case len(way) == 0:
		r.draft.Skipped(draft.Warning, "overlaps of no length", e.At())
	default:
		route.Overlap = &facts.Overlap{End: way[len(way)-1].Node, Decisions: way.Settings(), Release: xmltree.Duration(e.Attr("overlapValidityTime"))}
	}
	return nil
}

func (r *reader) listedSettings(pairs []*xmltree.Element) ([]draft.Listed, error) {
	var listed []draft.Listed
	for _, pair := range pairs {
		e := r.byID[pair.Attr("switchRef")]
		if node := r.nodes[e]; node == nil || !node.Kind.Moves() && node.Kind != facts.KindCrossing {
			return nil, fmt.Errorf("needs a position of %q, which is no switch of the station", pair.Attr("switchRef"))
		}
		course := pair.Keyword("switchPosition")
		position := r.positionOf(e, course)
		if kind := r.nodes[e].Kind; kind == facts.KindSingleSlip || kind == facts.KindDoubleSlip {
			position = cmp.Or(map[string]facts.Position{"straight": facts.Left}[course], facts.Right)
		}
		if position.IsEnd() {
			listed = append(listed, draft.Listed{Node: r.nodes[e], Position: position, At: pair.At()})
		}
	}
	return listed, nil
}

// costOf prefers the listed positions, and then a way that passes no signal. The audit reports a departure.
func costOf(settings []draft.Listed) func(walk.Step) int {
	const passedSignal, wrongPosition = 100, 10 * layout.FromBehind
	return func(step walk.Step) int {
		switch {
		case slices.ContainsFunc(settings, func(l draft.Listed) bool { return l.Node == step.Node && l.Position != step.Position }):
			return wrongPosition
		case step.In == facts.Front:
			return passedSignal
		}
		return 1
	}
}
