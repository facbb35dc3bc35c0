package planpro

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
	"github.com/tappet-rail/tappet/internal/walk"
)

// overlapPlan traces each Fstr_DWeg once, however many routes use it.
type overlapPlan struct {
	*reader
	entries map[*object][]*object // Fstr_DWeg_W_Kr, by Fstr_DWeg
	ways    map[overlapKey]walk.Path
	locked  map[*facts.Route]walk.Path
}

type overlapKey struct {
	overlap *object
	goal    *facts.Node
}

func (r *reader) newOverlapPlan() *overlapPlan {
	users := r.referring("Fstr_Zug_Rangier", "ID_Fstr_DWeg", "Fstr_DWeg")
	for _, o := range r.all("Fstr_DWeg") {
		if users[o] == nil {
			r.draft.Skipped(draft.Info, "overlaps that no route uses, such as the danger point distances of entry signals", o.At())
		}
	}
	return &overlapPlan{
		reader:  r,
		entries: r.referring("Fstr_DWeg_W_Kr", "ID_Fstr_DWeg", "Fstr_DWeg"),
		ways:    map[overlapKey]walk.Path{},
		locked:  map[*facts.Route]walk.Path{},
	}
}

func (r *reader) overlapPath(overlap *object) *object {
	return r.follow(overlap.Child("ID_Fstr_Fahrweg"), "Fstr_Fahrweg")
}

// cutAtOverlapEnds is for a plan without detection. With it, an overlap takes whole sections anyway.
func (r *reader) cutAtOverlapEnds() {
	if len(r.all("FMA_Anlage")) > 0 {
		return
	}
	for _, o := range r.all("Fstr_DWeg") {
		area, _ := r.areaOf(r.overlapPath(o))
		for _, part := range area {
			r.edges[part.edge].Cut(part.From)
			r.edges[part.edge].Cut(part.To)
		}
	}
}

// attach gives a route its overlap, or says why it cannot.
func (o *overlapPlan) attach(p plannedRoute, route *facts.Route) (fault string) {
	reference := p.route.Find("ID_Fstr_DWeg")
	if value(reference) == "" {
		return ""
	}
	overlap := o.follow(reference, "Fstr_DWeg")
	if o.overlapPath(overlap) == nil {
		return "its overlap (Fstr_DWeg), or that overlap's path, is not in the file"
	}
	key := overlapKey{overlap, route.Goal}
	way, known := o.ways[key]
	if !known {
		way = o.monitoredPart(overlap, route, o.withListedPoint(overlap, o.trace(overlap, route.Goal)))
		o.ways[key] = way
		o.checkEntries(overlap, route, way)
	}
	if len(way) == 0 {
		if o.node(o.located(o.overlapPath(overlap).Child("ID_Start"))) != o.node(p.goal) {
			return "its overlap does not begin at " + route.Goal.Name
		}
		o.draft.Skipped(draft.Warning, "overlaps of no length", p.route.At())
		return ""
	}
	seconds, _ := number(overlap, "Aufloesung_Verzoegerung")
	const aDay = 24 * 60 * 60
	route.Overlap = &facts.Overlap{
		End:       way[len(way)-1].Node,
		Decisions: way.Settings(),
		Release:   time.Duration(min(max(seconds, 0), aDay)) * time.Second,
	}
	for _, step := range way {
		if xmltree.IsTrue(keyword(o.entryFor(overlap, step.Node), "Element_Verschluss")) {
			o.locked[route] = append(o.locked[route], step)
		}
	}
	return ""
}

// lockedSteps lists the points of a route's overlap that are planned to be locked.
func (o *overlapPlan) lockedSteps(route *facts.Route) walk.Path { return o.locked[route] }

// trace goes on from the goal for as long as the stored area does.
func (o *overlapPlan) trace(overlap *object, goal *facts.Node) walk.Path {
	area, _ := o.areaOf(o.overlapPath(overlap))
	covered := func(node *facts.Node) bool {
		piece, isTrack := o.layout.Piece(node)
		return slices.ContainsFunc(area, func(part stretch) bool {
			if !isTrack {
				return slices.Contains(o.insideOf[part.edge], node) && part.To-part.From > layout.Tolerance
			}
			shared := min(part.To, piece.To) - max(part.From, piece.From)
			return o.edges[part.edge] == piece.Edge && shared >= min(layout.Tolerance, piece.To-piece.From)
		})
	}
	seen := map[*facts.Node]bool{goal: true}
	var longest func(at facts.Place) walk.Path // in reverse, and ending with a covered node
	longest = func(at facts.Place) walk.Path {
		if _, isTrack := o.layout.Piece(at.Node); at.Node == nil || seen[at.Node] || isTrack && !covered(at.Node) {
			return nil
		}
		seen[at.Node] = true
		var best walk.Path
		for _, step := range walk.Steps(at) {
			if rest := longest(step.Next()); len(rest) >= len(best) && (rest != nil || covered(at.Node) && !step.Facing()) {
				best = slices.Concat(rest, walk.Path{step})
			}
		}
		return best
	}
	way := longest(goal.Beyond(facts.Back))
	slices.Reverse(way)
	return way
}

// withListedPoint takes in a listed point at whose blades the stored area stops. Those of
// a double slip lie at the far end of the point that they make, so the area never covers it.
func (o *overlapPlan) withListedPoint(overlap *object, way walk.Path) walk.Path {
	if len(way) == 0 {
		return way
	}
	if next := walk.Steps(way[len(way)-1].Next()); len(next) == 1 && o.entryFor(overlap, next[0].Node) != nil {
		return append(way, next[0])
	}
	return way
}

// monitoredPart ends an overlap with the last section that the plan wants free.
// An overlap that ends at a fouling mark reaches a few metres into the section of
// the point there, and is planned so that routes over that point stay possible.
func (o *overlapPlan) monitoredPart(overlap *object, route *facts.Route, way walk.Path) walk.Path {
	var monitored []*facts.Node
	for _, reference := range overlap.All("ID_FMA_Anlage_Freimeldung") {
		monitored = append(monitored, o.nodes[o.follow(reference, "FMA_Anlage", "Gleis_Abschnitt")]...)
	}
	for i, step := range slices.Backward(way) {
		if slices.ContainsFunc(step.Node.Sections, func(s *facts.Node) bool { return slices.Contains(monitored, s) }) {
			if slices.ContainsFunc(way[i+1:], func(s walk.Step) bool { return s.Node.Kind.Moves() }) {
				return way
			}
			return way[:i+1]
		}
	}
	if monitored != nil && way != nil {
		o.draft.Report(draft.Warning, "overlap-section", overlap.At(), []string{route.Name},
			"overlap %s ends in section %s by its ID_FMA_Anlage_Freimeldung, but does not run through it", o.describe(overlap), monitored[0].Name)
	}
	return way
}

func (o *overlapPlan) describe(overlap *object) string {
	return value(overlap.Find("Bezeichnung_Fstr_DWeg")) + " of " + o.endName(o.located(o.overlapPath(overlap).Child("ID_Start")))
}

func (o *overlapPlan) entryFor(overlap *object, node *facts.Node) *object {
	for _, entry := range o.entries[overlap] {
		if slices.Contains(o.nodes[o.follow(entry.Child("ID_W_Kr_Gsp_Element"), "W_Kr_Gsp_Element")], node) {
			return entry
		}
	}
	return nil
}

// checkEntries holds an overlap's list of points against its path.
func (o *overlapPlan) checkEntries(overlap *object, route *facts.Route, way walk.Path) {
	onPath := map[*object]bool{}
	for _, step := range way {
		entry := o.entryFor(overlap, step.Node)
		onPath[entry] = true
		if entry == nil && step.Node.Kind == facts.KindPoint && len(o.entries) > 0 {
			o.draft.Report(draft.Error, "missing-point", overlap.At(), []string{route.Name},
				"overlap %s runs over point %s, and has no Fstr_DWeg_W_Kr for it", o.describe(overlap), step.Node.Name)
		}
	}
	for _, entry := range o.entries[overlap] {
		if !onPath[entry] {
			o.draft.Skipped(draft.Warning, "points that an overlap lists and does not run over (Fstr_DWeg_W_Kr)", entry.At())
		}
	}
}
