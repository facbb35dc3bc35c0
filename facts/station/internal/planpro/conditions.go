package planpro

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/internal/walk"
)

// readDependencies gives a route the key locks and level crossings that the topology does not show, or says why it cannot.
func (r *reader) readDependencies(p plannedRoute, route *facts.Route, way walk.Path, dependencies []*object) (fault string) {
	for _, step := range way {
		for _, crossing := range r.alwaysCovered[step.Node] {
			if !route.Shunting {
				draft.Secure(route, crossing)
			}
		}
	}
	for _, o := range dependencies {
		if reference := o.Find("ID_Schluesselsperre"); value(reference) != "" {
			lock := r.equipment[r.follow(reference, "Schluesselsperre")]
			if lock == nil {
				return "it depends on a key lock (Schluesselsperre) that is not in the file"
			}
			route.KeyLocks = appendNew(route.KeyLocks, lock)
		}
	}
	for _, reference := range p.route.All("Fstr_Zug", "ID_BUE_Einschaltung") {
		if crossing := r.equipment[r.follow(reference, "BUE_Einschaltung")]; crossing != nil {
			draft.Secure(route, crossing)
		} else if value(reference) != "" {
			return "its ID_BUE_Einschaltung leads to no level crossing of the file"
		}
	}
	return ""
}

// readSpeeds keeps what is below the line's speed, since only that is signalled.
func (r *reader) readSpeeds(p plannedRoute, route *facts.Route, way walk.Path) {
	if route.Shunting {
		return
	}
	const fastestSignalled = 160
	line := speedOf(p.path, "Fstr_V_Hg").Lower(fastestSignalled)
	restriction := func(speed facts.Speed) facts.Speed {
		if speed >= line {
			return 0
		}
		return speed
	}
	var lowest facts.Speed
	for _, step := range way {
		lowest = lowest.Lower(r.legSpeeds[step.Setting()])
	}
	area, _ := r.areaOf(p.path)
	for _, part := range area {
		if part.To-part.From > layout.Tolerance {
			lowest = lowest.Lower(r.slipSpeeds[part.edge])
		}
	}
	if planned := speedOf(p.route, "Fstr_V"); planned != 0 {
		lowest = planned
	}
	route.Speed = restriction(lowest)
	if route.Overlap != nil {
		route.Overlap.Speed = restriction(speedOf(r.follow(p.route.Find("ID_Fstr_DWeg"), "Fstr_DWeg"), "DWeg_V"))
	}
}

func speedOf(o *object, field string) facts.Speed {
	kmh, _ := number(o, field)
	return draft.Speed(kmh)
}

// noteSpeeds keeps those over a junction's legs: by position for a point, and by inner edge for a double slip.
func (r *reader) noteSpeeds(j *junction) {
	for _, a := range j.arms {
		if a.port != facts.LeftLeg && a.port != facts.RightLeg {
			continue
		}
		position, speed := facts.Left, speedOf(j.blades, "Geschwindigkeit_L")
		if a.port == facts.RightLeg {
			position, speed = facts.Right, speedOf(j.blades, "Geschwindigkeit_R")
		}
		if r.insideOf[a.edge] != nil {
			r.slipSpeeds[a.edge] = r.slipSpeeds[a.edge].Lower(speed)
		} else {
			r.legSpeeds[facts.Setting{Node: j.point, Position: position}] = speed
		}
	}
}

// barFixed keeps routes from the other position of a point or derailer that is out of use.
func (r *reader) barFixed(node *facts.Node, element *object) {
	fixed := []facts.Position{
		positions[keyword(element, "Weiche_Betriebsart")], derailerPositions[keyword(element, "Gleissperre_Betriebsart")],
		map[string]facts.Position{"stillgelegt_links": facts.Left, "stillgelegt_rechts": facts.Right}[keyword(element, "W_Kr_Gsp_Stellart")],
	}
	if i := slices.IndexFunc(fixed, facts.Position.IsEnd); i >= 0 {
		r.draft.BarSetting(facts.Setting{Node: node, Position: fixed[i].Opposite()},
			"needs "+node.Name+" "+fixed[i].Opposite().String()+", which the plan fixes "+fixed[i].String())
	}
}

// exclusions are those that a plan states beyond what its topology implies.
type exclusions struct {
	*reader
	routes   map[*object]*facts.Route
	from, to map[*facts.Node][]*facts.Route
}

func (r *reader) readExclusions(routes map[*object]*facts.Route, goalBars map[*facts.Route][]measure) {
	x := exclusions{r, routes, map[*facts.Node][]*facts.Route{}, map[*facts.Node][]*facts.Route{}}
	for _, route := range r.draft.Station.Routes {
		x.from[route.Start], x.to[route.Goal] = append(x.from[route.Start], route), append(x.to[route.Goal], route)
	}
	for _, o := range r.all("Fstr_Zug_Rangier") {
		x.special(o)
	}
	for _, route := range r.draft.Station.Routes {
		for _, m := range goalBars[route] {
			x.between([]*facts.Route{route}, ofSort(x.to[m.Node], true), m.entry)
		}
	}
	for _, o := range r.all("Signal") {
		signal := r.node(o)
		if through := keyword(o, "Durchfahrt"); through != "" && through != "erlaubt" {
			x.between(ofSort(x.to[signal], false), ofSort(x.from[signal], false), o)
		}
		x.island(o, "ID_ZgFahrt_Gleichzeitig_Verbot", false)
		x.island(o, "ID_RaFahrt_Gleichzeitig_Verbot", true)
	}
}

func ofSort(routes []*facts.Route, shunting bool) []*facts.Route {
	return slices.DeleteFunc(slices.Clone(routes), func(r *facts.Route) bool { return r.Shunting != shunting })
}

func (x exclusions) between(these, those []*facts.Route, cause *object) {
	for _, a := range these {
		for _, b := range those {
			x.draft.Exclude(a, b, cause.At())
		}
	}
}

func (x exclusions) special(o *object) {
	for _, reference := range o.All("ID_Fstr_Ausschluss_Besonders") {
		switch route, other := x.routes[o], x.follow(reference, "Fstr_Zug_Rangier"); {
		case route == nil || value(reference) == "":
		case other == nil:
			x.draft.Report(draft.Error, "unknown-route", reference.At(), []string{route.Name},
				"route %s excludes %s, which is no route of the file", route.Name, value(reference))
		case x.routes[other] != nil:
			x.draft.Exclude(route, x.routes[other], reference.At())
		}
	}
}

// island keeps movements from leaving a track by two of its signals at once.
func (x exclusions) island(o *object, field string, shunting bool) {
	for _, reference := range o.All("Signal_Fstr_Aus_Inselgleis", field) {
		named := x.follow(reference, "Gleis_Bezeichnung", "Signal")
		track, _ := x.areaOf(named)
		if !named.Is("Signal") && !x.standsOn(o, track) {
			x.draft.Skipped(draft.Warning, "exclusions for a track on which their signal does not stand (Signal_Fstr_Aus_Inselgleis)", reference.At())
			continue
		}
		for _, other := range x.all("Signal") {
			if other != o && (other == named || x.standsOn(other, track)) {
				x.between(ofSort(x.from[x.node(o)], shunting), x.leaving(other, o, shunting), reference)
			}
		}
	}
}

// leaving lists a signal's routes, unless they lead to the other signal, so that one movement takes both.
func (x exclusions) leaving(signal, other *object, shunting bool) []*facts.Route {
	inRow := func(first, second *object) bool {
		return slices.ContainsFunc(x.from[x.node(first)], func(r *facts.Route) bool { return r.Goal == x.node(second) })
	}
	if inRow(signal, other) || inRow(other, signal) {
		return nil
	}
	return ofSort(x.from[x.node(signal)], shunting)
}

func (x exclusions) standsOn(o *object, area []stretch) bool {
	return slices.ContainsFunc(x.spotsOf(o), func(s spot) bool {
		return slices.ContainsFunc(area, func(part stretch) bool {
			return part.edge == s.edge && part.From-layout.Tolerance <= s.position && s.position <= part.To+layout.Tolerance
		})
	})
}
