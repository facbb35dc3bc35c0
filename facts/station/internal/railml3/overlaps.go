package railml3

import (
	"errors"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
	"github.com/tappet-rail/tappet/internal/walk"
)

// overlapsByRoute gives each route the overlaps that its exit names, or else those that name it,
// or else those that name no route and are tied to its goal.
// A reference that dangles is listed as nil.
func (r *reader) overlapsByRoute() map[*element][]*element {
	overlaps, atGoal, used := map[*element][]*element{}, map[*element][]*element{}, map[*element]bool{}
	for _, overlap := range r.all("overlap") {
		if goal := r.target(r.follow(overlap.Child("relatedToTrackAsset"))); goal != nil && overlap.Child("activeForApproachRoute") == nil {
			atGoal[goal] = append(atGoal[goal], overlap)
		}
		for _, reference := range overlap.All("activeForApproachRoute") {
			overlaps[r.follow(reference)] = append(overlaps[r.follow(reference)], overlap)
		}
	}
	for _, route := range r.all("route") {
		exit := route.Child("routeExit")
		references := slices.Concat(exit.All("hasOverlap"), r.follow(exit.Child("refersTo")).All("hasOverlap"))
		if len(references) > 0 {
			overlaps[route] = nil
		}
		for _, reference := range references {
			overlaps[route] = append(overlaps[route], r.follow(reference))
		}
		if overlaps[route] == nil && !r.isShunting(route) {
			overlaps[route] = atGoal[r.target(exit)]
		}
		for _, overlap := range overlaps[route] {
			used[overlap] = true
		}
	}
	for _, overlap := range r.all("overlap") {
		if !used[overlap] {
			r.draft.Skipped(draft.Warning, "overlaps that no route uses", overlap.At())
		}
	}
	return overlaps
}

// extent is all that a file says about how far an overlap goes. The overlap takes in every one of them.
type extent struct {
	*reader
	sections, settings []draft.Listed
	limits             []spot
	length             float64
	seen               map[*facts.Node]bool
}

func (r *reader) attachOverlap(route *facts.Route, claims *draft.Claims, overlaps []*element) error {
	if len(overlaps) == 0 || route.Goal.Kind == facts.KindTrackEnd {
		return nil
	}
	overlap := overlaps[0]
	if !overlap.Is("overlap") {
		return errors.New("has an overlap that is not in the file")
	}
	for range overlaps[1:] {
		r.draft.Skipped(draft.Warning, "alternative overlaps; a route gets its first", claims.At)
	}
	settings, err := r.listedSettings(overlap.All("requiresSwitchInPosition", "relatedSwitchAndPosition"))
	if err != nil {
		return err
	}
	x := &extent{reader: r, sections: r.listedSections(overlap, route), settings: settings, seen: map[*facts.Node]bool{route.Goal: true}}
	x.length, _ = xmltree.Number(overlap.Attr("length"))
	for _, reference := range overlap.All("isLimitedBy") {
		x.limits = append(x.limits, r.spotsOf(r.target(r.follow(reference)))...)
	}
	way := x.trace(route.Goal.Beyond(facts.Back), 0)
	slices.Reverse(way)
	if len(way) == 0 {
		r.draft.Report(draft.Error, "broken-overlap", overlap.At(), []string{route.Name},
			"route %s has no overlap, since nothing that %s lists lies beyond %s", route.Name, r.label(overlap), route.Goal.Name)
		return nil
	}
	route.Overlap = &facts.Overlap{End: way[len(way)-1].Node, Decisions: way.Settings()}
	for _, timer := range overlap.All("overlapRelease", "overlapReleaseTimer") {
		route.Overlap.Release = max(route.Overlap.Release, xmltree.Duration(timer.Attr("timerValue")))
	}
	x.check(route, claims, way, overlap.At())
	return nil
}

// trace gives the way on from a place, in reverse, up to the last node that belongs to the overlap.
func (x *extent) trace(at facts.Place, covered float64) walk.Path {
	const farthest = 2000 // metres
	const mostNodes = 200
	if at.Node == nil || at.Node.Kind == facts.KindTrackEnd || x.seen[at.Node] || covered > farthest || len(x.seen) > mostNodes {
		return nil
	}
	x.seen[at.Node] = true
	steps := walk.Steps(at)
	if listed, ok := find(x.settings, at.Node); ok && len(steps) > 1 && hasSides(at.Node) && listed.Position.IsEnd() {
		steps = slices.DeleteFunc(steps, func(step walk.Step) bool { return step.Position != listed.Position })
	}
	piece, _ := x.layout.Piece(at.Node)
	var best walk.Path
	for _, step := range steps {
		rest := x.trace(step.Next(), covered+piece.To-piece.From)
		if len(rest) >= len(best) && (rest != nil || x.belongs(step, piece, covered)) {
			best = slices.Concat(rest, walk.Path{step})
		}
	}
	return best
}

func (x *extent) belongs(step walk.Step, piece layout.Piece, covered float64) bool {
	if _, listed := find(x.settings, step.Node); listed && (step.Facing() || covered <= x.length) || covered < x.length {
		return true
	}
	for _, section := range step.Node.Sections {
		if _, listed := find(x.sections, section); listed {
			return true
		}
	}
	return slices.ContainsFunc(x.limits, func(limit spot) bool { // a limit where the track begins belongs to what lies before
		into := limit.position - piece.From
		if step.In == facts.East {
			into = piece.To - limit.position
		}
		return limit.edge == piece.Edge && layout.Tolerance < into && into <= piece.To-piece.From+layout.Tolerance ||
			x.begins(step.Next(), limit)
	})
}

// begins tells whether a track starts at a limit.
func (x *extent) begins(at facts.Place, limit spot) bool {
	piece, isTrack := x.layout.Piece(at.Node)
	start := piece.From
	if at.Port == facts.East {
		start = piece.To
	}
	return isTrack && limit.edge == piece.Edge && max(start-limit.position, limit.position-start) <= layout.Tolerance
}

// check holds the overlap's lists against its way. A switch off the way protects its flank.
func (x *extent) check(route *facts.Route, claims *draft.Claims, way walk.Path, at draft.Location) {
	x.checkFacing(route, way, x.settings, at)
	for _, listed := range x.settings {
		switch runsOver := slices.ContainsFunc(way, func(s walk.Step) bool { return s.Node == listed.Node }); {
		case !hasSides(listed.Node):
		case runsOver || !listed.Position.IsEnd():
			claims.OverlapPoints = append(claims.OverlapPoints, listed)
		default:
			route.Overlap.Flank = append(route.Overlap.Flank, facts.Protection{By: listed.Node, Position: listed.Position})
			claims.FlankAt[listed.Node] = listed.At
		}
	}
	for _, listed := range x.sections {
		if !slices.Contains(way.Sections(), listed.Node) && !x.layout.RunsOverStubOf(way, listed.Node) {
			x.draft.Report(draft.Error, "wrong-section", listed.At, []string{route.Name},
				"route %s lists the section %s in its overlap, which does not run over it", route.Name, listed.Node.Name)
		}
	}
}
