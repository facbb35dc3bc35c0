package routes

import (
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// requestWay asks for the route that a cleared signal gives, as the points lie.
func requestWay(f *Firing, signal facts.AnySignal, first bool) {
	d, start := DeskOf(f), signal.Node()
	shunting := signal.Aspect() == facts.Shunt || start.Kind == facts.KindShuntingSignal
	route := listedWay(d, start, shunting)
	if route == nil {
		route = unlistedWay(d, start, shunting)
	}
	if route == nil || !d.Customs.Follow && !d.Customs.Signals[start].Automatic && !d.Customs.CustomOf(route).Standing {
		return
	}
	passes, rests := []*facts.Node{start}, d.Customs.Signals[start].Automatic
	trace(d.Plant, start, route.Decisions, func(at facts.Place, _ facts.Passage) bool {
		rests = rests && at.Node.Kind.Groups()&facts.InterlockGroup == 0
		if at.Port == facts.Front && at.Node != route.Goal {
			passes = append(passes, at.Node)
		}
		return at.Node != route.Goal || at.Port == facts.Back
	})
	Submit(f, Request{Verb: messages.Verb_VERB_ROUTE, Route: route, Holder: ByPrimary, Followed: true, Passes: passes, Rests: rests,
		Lenient: true, Trusting: true, MayWait: first, OnSight: signal.Aspect() == facts.Subsidiary})
}

// listedWay finds the route of the table that fits the points. Of several it takes
// one of the aspect's kind, then the shortest, then the one with the least against its overlap.
func listedWay(d *Desk, start *facts.Node, shunting bool) (best *facts.Route) {
	var least []int
	for _, route := range d.RoutesFrom[start] {
		if slices.ContainsFunc(route.Decisions, func(s facts.Setting) bool { return d.Of(s.Node).State().Position != s.Position }) {
			continue
		}
		if route.Shunting != shunting && (!shunting || !d.Customs.CustomOf(route).CallingOn) {
			continue
		}
		if rank := rankOf(d.Plant, route, shunting); best == nil || slices.Compare(rank, least) < 0 {
			best, least = route, rank
		}
	}
	return best
}

func rankOf(p *Plant, route *facts.Route, shunting bool) []int {
	otherKind, length, against := 0, 0, 0
	if route.Shunting != shunting {
		otherKind = 1
	}
	trace(p, route.Start, route.Decisions, func(at facts.Place, _ facts.Passage) bool {
		length++
		return at.Node != route.Goal || at.Port == facts.Back
	})
	if route.Overlap != nil {
		trace(p, route.Goal, route.Overlap.Decisions, func(at facts.Place, way facts.Passage) bool {
			occupied := func(section *facts.Node) bool { return p.Of(section).State().Occupancy == facts.Occupied }
			if p.Of(at.Node).State().Position != way.Position || slices.ContainsFunc(at.Node.Sections, occupied) {
				against++
			}
			return at.Node != route.Overlap.End
		})
	}
	return []int{otherKind, length, against}
}

// unlistedWay follows the points to the next signal that can stop the movement, to a track end,
// or to a facing point that is not detected. Such a way has no overlap and no flank protection.
func unlistedWay(d *Desk, start *facts.Node, shunting bool) *facts.Route {
	route, seen := &facts.Route{Start: start, Shunting: shunting}, map[facts.Place]bool{}
	for at := start.Beyond(facts.Back); at.Node != nil && !seen[at]; {
		seen[at] = true
		node, ways := at.Node, at.Node.Kind.Passages(at.Port)
		stops := at.Port == facts.Front && node.Kind.IsSignal() && !d.Customs.Signals[node].AnnouncesOnly && (shunting || node.Kind == facts.KindMainSignal)
		lies := slices.IndexFunc(ways, func(way facts.Passage) bool { return len(ways) == 1 || way.Position == d.Of(node).State().Position })
		if stops || lies < 0 {
			route.Name, route.Goal = start.Name+"-"+node.Name, node
			return route
		}
		if len(ways) > 1 {
			route.Decisions = append(route.Decisions, facts.Setting{Node: node, Position: ways[lies].Position})
		}
		at = node.Beyond(ways[lies].Out)
	}
	return nil
}
