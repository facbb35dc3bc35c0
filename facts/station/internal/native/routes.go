package native

import (
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

// search stands in place of a route's list of flank protection.
const search = "search"

func (r *reader) readRoutes(all yamldoc.Value) {
	r.HasRouteTable = !all.Missing()
	entries := all.Entries()
	routes := map[string]*facts.Route{}
	for _, entry := range entries {
		route := &facts.Route{Name: entry.Key.Text()}
		routes[route.Name] = route
		r.AddRoute(route, entry.Key.At())
	}
	for i, entry := range entries {
		f := entry.Value.Fields("from", "to", "id", "shunting", "points", "overlap", "flank", "sections", "conflicts", "excludes", "speed", "keys", "secures")
		if !required(entry.Key, f, "from", "to") {
			return
		}
		route := r.Station.Routes[i]
		r.readRoute(route, f)
		claims := r.Claims[route]
		r.ListsConflicts = r.ListsConflicts || f["conflicts"].Given()
		for _, key := range []string{"conflicts", "excludes"} {
			for _, name := range f[key].List() {
				claims.Conflicts = append(claims.Conflicts, draft.ListedRoute{Route: find(name, "route", routes), At: name.At(), Intended: key == "excludes"})
			}
		}
	}
}

func (r *reader) readRoute(route *facts.Route, f fields) {
	claims := r.Claims[route]
	route.SourceID, route.Shunting = f["id"].Text(), f["shunting"].Bool()
	route.Speed = speed(f["speed"])
	for _, name := range f["keys"].List() {
		route.KeyLocks = append(route.KeyLocks, r.equipment(name, facts.KindKeyLock))
	}
	for _, name := range f["secures"].List() {
		draft.Secure(route, r.equipment(name, facts.KindLevelCrossing))
	}
	route.Start, route.Goal = r.element(f["from"]), r.element(f["to"])
	route.Decisions, claims.Points = r.settings(f["points"])
	if f["sections"].Given() {
		claims.Sections, claims.Ordered = []draft.Listed{}, true
	}
	for _, name := range f["sections"].List() {
		claims.Sections = append(claims.Sections, draft.Listed{Node: r.section(name), At: name.At()})
	}
	if flank := f["flank"]; flank.IsText() && flank.Keyword() == search {
		claims.SearchFlank = true
	} else {
		route.Flank = r.readFlank(flank, claims)
	}
	if !f["overlap"].Missing() {
		route.Overlap = r.readOverlap(f["overlap"], claims)
	}
}

func (r *reader) readOverlap(v yamldoc.Value, claims *draft.Claims) *facts.Overlap {
	f := fields{"to": v}
	if v.IsMapping() {
		f = v.Fields("to", "points", "flank", "release", "speed")
	}
	if !required(v, f, "to") {
		return nil
	}
	overlap := &facts.Overlap{End: r.element(f["to"])}
	overlap.Decisions, claims.OverlapPoints = r.settings(f["points"])
	if flank := f["flank"]; !flank.Missing() && (claims.SearchFlank || flank.IsText() && flank.Keyword() == search) {
		flank.Failf("\"flank: search\" stands on the route, and covers its overlap too")
	}
	overlap.Flank = r.readFlank(f["flank"], claims)
	overlap.Release, overlap.Speed = duration(f["release"]), speed(f["speed"])
	return overlap
}

func (r *reader) readFlank(all yamldoc.Value, claims *draft.Claims) []facts.Protection {
	r.ListsFlank = r.ListsFlank || all.Given()
	var flank []facts.Protection
	for _, item := range all.List() {
		f := fields{"by": item}
		if item.IsMapping() {
			f = item.Fields("by", "position", "for", "space")
		}
		if !required(item, f, "by") || r.element(f["by"]) == nil {
			return nil
		}
		protection := facts.Protection{By: r.element(f["by"])}
		if !f["position"].Missing() {
			protection.Position = position(protection.By, f["position"])
		} else if protection.By.Kind.Moves() {
			item.Failf("%s needs a position: {by: %s, position: …}", protection.By.Name, protection.By.Name)
		}
		if !f["for"].Missing() {
			protection.For = r.element(f["for"])
		}
		if !f["space"].Missing() {
			protection.Space = []*facts.Node{}
		}
		for _, name := range f["space"].List() {
			protection.Space = append(protection.Space, r.section(name))
		}
		if claims.FlankAt == nil {
			claims.FlankAt = map[*facts.Node]draft.Location{}
		}
		claims.FlankAt[protection.By] = item.At()
		flank = append(flank, protection)
	}
	return flank
}
