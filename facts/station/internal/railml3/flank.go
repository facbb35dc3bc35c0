package railml3

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

// requirements are what a route's routeRelations demand.
type requirements struct {
	settings []draft.Listed // of switches and derailers
	signals  []draft.Listed // at stop
	vacant   []draft.Listed
}

func (r *reader) requirements(e *element, route *facts.Route) (requirements, error) {
	var required requirements
	for _, reference := range e.All("additionalRelation") {
		relation := r.follow(reference)
		if relation == nil {
			return required, fmt.Errorf("has the additionalRelation %q, which is not in the file", reference.Attr("ref"))
		}
		settings, err := r.listedSettings(slices.Concat(
			relation.All("requiredSwitchPosition", "relatedSwitchAndPosition"),
			relation.All("requiredDerailerPosition", "relatedDerailerAndPosition")))
		if err != nil {
			return required, err
		}
		if err := r.requireEquipment(relation, route); err != nil {
			return required, err
		}
		required.settings = append(required.settings, settings...)
		for _, pair := range relation.All("requiredSignalAspect", "relatedSignalAndAspect") {
			signal, aspect := r.node(pair.Child("refersToSignal")), r.follow(pair.Child("showsAspect")).Keyword("genericAspect")
			if signal == nil || !signal.Kind.IsSignal() || aspect != "closed" && aspect != "" || pair.True("isNegated") {
				r.draft.Skipped(draft.Warning, "aspects that a route requires, other than stop at a signal with lamps", pair.At())
				continue
			}
			required.signals = append(required.signals, draft.Listed{Node: signal, At: pair.At()})
		}
		for _, pair := range relation.All("requiredSectionState", "relatedSectionAndVacancy") {
			section := r.node(pair.Child("refersToSection"))
			if !requiresVacant(pair) || !r.detected || section == nil || section.Kind != facts.KindSection || !r.layout.Uses(section) {
				r.draft.Skipped(draft.Warning, "states of sections that a route requires, other than vacant", pair.At())
				continue
			}
			required.vacant = append(required.vacant, draft.Listed{Node: section, At: pair.At()})
		}
		for _, kind := range []string{"requiredCrossingPosition", "requiredDetectorState"} {
			for _, state := range relation.All(kind) {
				r.draft.Skipped(draft.Warning, "states of crossings and detectors that a route requires", state.At())
			}
		}
	}
	for _, pair := range e.All("switchPositionInDepartureTrack") {
		r.draft.Skipped(draft.Warning, "positions of switches in front of a route's start", pair.At())
	}
	return required, nil
}

func requiresVacant(pair *element) bool {
	if pair.True("isNegated") {
		return pair.Keyword("inState") == "occupied"
	}
	return pair.Keyword("inState") == "vacant"
}

// protect takes the positions of what the route does not run over, and the signals at stop, for flank protection.
func (r *reader) protect(route *facts.Route, claims *draft.Claims, way walk.Path, settings []draft.Listed, required requirements) {
	overlap, _ := walk.Overlap(route) // loading reports one that fails
	whole := slices.Concat(way, overlap)
	var flank []draft.Listed
	for _, listed := range settings {
		switch runsOver := slices.ContainsFunc(whole, func(s walk.Step) bool { return s.Node == listed.Node }); {
		case !hasSides(listed.Node) && !runsOver:
			r.draft.Skipped(draft.Warning, "flank protection by slips with one drive", listed.At)
		case !hasSides(listed.Node):
		case runsOver || !listed.Position.IsEnd():
			claims.Points = append(claims.Points, listed)
		default:
			flank = append(flank, listed)
		}
	}
	vacant := slices.DeleteFunc(required.vacant, func(l draft.Listed) bool { return slices.Contains(whole.Sections(), l.Node) })
	var space []*facts.Node
	for _, listed := range vacant {
		space = append(space, listed.Node)
	}
	for _, listed := range slices.Concat(flank, required.signals) {
		r.draft.ListsFlank, claims.FlankAt[listed.Node] = true, listed.At
		route.Flank = append(route.Flank, facts.Protection{By: listed.Node, Position: listed.Position})
	}
	switch {
	case space == nil:
	case route.Flank == nil:
		r.draft.Skipped(draft.Warning, "sections that a route without flank protection requires vacant", vacant[0].At)
	default: // the file does not say which protection they belong to, so they last as long as the route
		first := route.Flank[0]
		first.Space = space
		route.Flank = append(route.Flank, first)
	}
}
