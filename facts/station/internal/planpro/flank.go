package planpro

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/flank"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
	"github.com/tappet-rail/tappet/internal/walk"
)

// flankPlan hands the Fla_Schutz entries, which a plan has for each point, to the routes over those points.
type flankPlan struct {
	*reader
	entries  map[*object][]*object // by the W_Kr_Gsp_Element that asks
	spaces   map[*object][]*object // Fla_Freimelde_Zuordnung, by entry
	twoSided map[*object][]*object // Fla_Zwieschutz, by W_Kr_Gsp_Element
	shunting map[*object][]*object // Fstr_Rangier_Fla_Zuordnung, by route
	halvesOf map[*facts.Node][]*object
	faulty   map[*object]bool           // reported already
	goalBars map[*facts.Route][]measure // its protecting signals at which no shunting route may end
}

// measure is one protecting element, and the entry that names it.
type measure struct {
	facts.Setting
	entry *object
	at    walk.Step // what it protects
}

var positions = map[string]facts.Position{"links": facts.Left, "rechts": facts.Right}

func (r *reader) newFlankPlan() *flankPlan {
	f := &flankPlan{
		reader:   r,
		entries:  r.referring("Fla_Schutz", "ID_Anforderer_Element", "W_Kr_Gsp_Element"),
		spaces:   r.referring("Fla_Freimelde_Zuordnung", "ID_Fla_Schutz", "Fla_Schutz"),
		twoSided: r.referring("Fla_Zwieschutz", "ID_W_Element", "W_Kr_Gsp_Element"),
		shunting: r.referring("Fstr_Rangier_Fla_Zuordnung", "ID_Fstr_Rangier", "Fstr_Zug_Rangier"),
		halvesOf: map[*facts.Node][]*object{},
		goalBars: map[*facts.Route][]measure{},
		faulty:   map[*object]bool{},
	}
	for _, element := range r.all("W_Kr_Gsp_Element") {
		crossing := r.slipCrossings[r.unitOf(element)]
		if node := r.node(element); node != nil && node.Kind == facts.KindCrossing {
			crossing = node
		}
		f.halvesOf[crossing] = append(f.halvesOf[crossing], element)
	}
	r.draft.ListsFlank = len(r.all("Fla_Schutz")) > 0
	return f
}

// protect gives a train route the protection of all its points, and its overlap that of
// the locked ones. A shunting route has only what is assigned to it.
func (f *flankPlan) protect(p plannedRoute, route *facts.Route, claims *draft.Claims, way, locked walk.Path) {
	claims.FlankAt = map[*facts.Node]draft.Location{}
	var measures []measure
	for _, assignment := range f.shunting[p.route] {
		measures = f.expand(measures, f.follow(assignment.Child("ID_Fla_Schutz"), "Fla_Schutz"), walk.Step{}, map[*object]bool{})
	}
	if !route.Shunting {
		measures = append(f.measuresAlong(measures, way), f.byKeyLocks(route, way)...)
	}
	route.Flank = f.protections(route, f.untangled(measures, route.Decisions), claims)
	if route.Overlap != nil {
		held := slices.Concat(route.Decisions, route.Overlap.Decisions)
		route.Overlap.Flank = f.protections(route, f.untangled(f.measuresAlong(nil, locked), held), claims)
	}
}

// byKeyLocks searches the protection of hand points, which a plan secures with keys and not with entries.
func (f *flankPlan) byKeyLocks(route *facts.Route, way walk.Path) []measure {
	var measures []measure
	for _, step := range way {
		element := f.elementOf[step.Node]
		if !f.draft.ListsFlank || !workedByHand(element) || f.entries[element] != nil {
			continue
		}
		if _, err := walk.CourseOf(route); err != nil {
			break // loading reports it
		}
		for _, p := range flank.Search(route).Route {
			if p.For == step.Node && p.By.Kind != facts.KindTrackEnd {
				measures = append(measures, measure{facts.Setting{Node: p.By, Position: p.Position}, element, step})
				f.draft.Guessed(draft.Warning, "flank protections of hand points, from the topology", element.At())
			}
		}
	}
	return measures
}

func (f *flankPlan) measuresAlong(measures []measure, way walk.Path) []measure {
	for _, step := range way {
		switch step.Node.Kind {
		case facts.KindPoint:
			for _, entry := range f.entries[f.elementOf[step.Node]] {
				if positions[keyword(entry, "Fahrt_Ueber")] == step.Position {
					measures = f.expand(measures, entry, step, map[*object]bool{})
				}
			}
		case facts.KindCrossing: // its left and right name strands, so those entries count that lie off the route's own
			for _, half := range f.halvesOf[step.Node] {
				for _, entry := range f.entries[half] {
					found := f.expand(nil, entry, step, map[*object]bool{})
					measures = append(measures, slices.DeleteFunc(found, func(m measure) bool { return layout.FlankWay(step, m.Node) == nil })...)
				}
			}
		}
	}
	return measures
}

// expand appends an entry's protecting elements, following it where it passes the request on.
func (f *flankPlan) expand(measures []measure, entry *object, at walk.Step, seen map[*object]bool) []measure {
	if entry == nil || seen[entry] {
		return measures
	}
	seen[entry] = true
	for _, field := range []string{"ID_Fla_Weitergabe_L", "ID_Fla_Weitergabe_R", "ID_Fla_Signal", "ID_Fla_W_Gsp_Element"} {
		reference := entry.Find(field)
		target := f.follow(reference, "Signal", "W_Kr_Gsp_Element", "Fla_Schutz")
		switch {
		case value(reference) == "":
		case target.Is("Fla_Schutz"):
			measures = f.expand(measures, target, at, seen)
		case f.nodes[target] == nil:
			f.fault(entry, "its "+field+" is no signal, point, derailer or further entry of the file")
		default:
			measures = f.appendNodes(measures, f.nodes[target], entry, at)
		}
	}
	return measures
}

func (f *flankPlan) appendNodes(measures []measure, nodes []*facts.Node, entry *object, at walk.Step) []measure {
	for _, node := range nodes {
		m := measure{facts.Setting{Node: node}, entry, at}
		switch node.Kind {
		case facts.KindCrossing: // the halves of a crossing name each other, and nothing moves
			continue
		case facts.KindVirtualSignal:
			f.fault(entry, node.Name+" has no lamps, and protects nothing")
			continue
		case facts.KindDerailer:
			m.Position = facts.Right
		case facts.KindPoint:
			if m.Position = positions[keyword(entry, "Fla_W_Lage")]; !m.Position.IsEnd() {
				f.fault(entry, "it gives point "+node.Name+" no position (Fla_W_Lage)")
				continue
			}
		}
		measures = append(measures, m)
	}
	return measures
}

func (f *flankPlan) fault(entry *object, cause string) {
	if !f.faulty[entry] {
		f.faulty[entry] = true
		f.draft.Report(draft.Error, "broken-flank", entry.At(), nil, "flank entry %s: %s", idOf(entry), cause)
	}
}

// untangled follows a point's Fla_Zwieschutz where one route needs that point both ways.
func (f *flankPlan) untangled(measures []measure, held []facts.Setting) []measure {
	var result []measure
	for _, m := range measures {
		opposed := facts.Setting{Node: m.Node, Position: m.Position.Opposite()}
		plans := f.twoSided[f.elementOf[m.Node]]
		if plans == nil || !slices.Contains(held, opposed) && !slices.ContainsFunc(measures, func(o measure) bool { return o.Setting == opposed }) {
			result = append(result, m)
			continue
		}
		side := map[facts.Position]string{facts.Left: "L", facts.Right: "R"}[m.Position]
		switch keyword(plans[0], "Massnahme_"+side) {
		case "verschluss":
			result = append(result, m)
		case "verzicht":
		default:
			result = f.expand(result, f.follow(plans[0].Find("ID_Fla_Schutz_"+side), "Fla_Schutz"), m.at, map[*object]bool{})
		}
	}
	return result
}

// protections leaves what is protected, and the space between, to the search that
// follows loading, unless the plan wants sections free that the search would not find.
func (f *flankPlan) protections(route *facts.Route, measures []measure, claims *draft.Claims) []facts.Protection {
	var protections []facts.Protection
	seen := map[facts.Setting]bool{}
	for _, m := range measures {
		if xmltree.IsTrue(keyword(m.entry, "Fla_Signal_Zielsperrung")) {
			f.goalBars[route] = append(f.goalBars[route], m)
		}
		if seen[m.Setting] {
			continue
		}
		seen[m.Setting], claims.FlankAt[m.Node] = true, m.entry.At()
		var planned []*facts.Node
		for _, space := range f.spaces[m.entry] {
			section := f.node(f.follow(space.Child("ID_FMA_Anlage"), "FMA_Anlage"))
			if xmltree.IsTrue(keyword(space, "Fla_Raum_Freimeldung")) && f.layout.Uses(section) {
				planned = append(planned, section)
			}
		}
		protections = append(protections, layout.Protection(m.Setting, m.at, planned))
	}
	return protections
}

func (f *flankPlan) noteUnused() {
	for _, entry := range f.all("Fla_Schutz") {
		if f.follow(entry.Find("ID_Anforderer_Element"), "W_Kr_Gsp_Element") == nil {
			f.draft.Skipped(draft.Warning, "flank entries for something other than a point, such as a local control area", entry.At())
		}
	}
	for _, plan := range f.all("Fla_Zwieschutz") {
		if keyword(plan, "Zwieschutz_Art") == "echt" {
			f.draft.Skipped(draft.Warning, "substitutes for a point that two routes need opposite ways, so those routes conflict (Fla_Zwieschutz)", plan.At())
		}
	}
}
