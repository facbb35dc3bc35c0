package swtbahn

import (
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

// maxSuggestions bounds the work for a table that belongs to another layout.
const maxSuggestions = 100

var routeKeys = []string{"id", "source", "destination", "path", "points", "conflicts", "signals", "sections", "orientation", "length"}

// table reads interlocking_table.yml. What is wrong with an entry becomes a
// finding, so that one audit shows all the holes of a table edited by hand.
type table struct {
	*layout
	routes      map[string]*facts.Route // nil for one that is left out
	suggestions int
}

func (l *layout) readTable(in draft.Input) error {
	doc, err := yamldoc.Parse(in.Name, in.Data)
	if err != nil {
		return err
	}
	t := &table{layout: l, routes: map[string]*facts.Route{}}
	top := doc.Root().Fields("interlocking-table")
	l.draft.ListsConflicts = true
	var conflicts []yamldoc.Value
	for _, entry := range top["interlocking-table"].List() {
		f, others := entry.SomeFields(routeKeys...)
		if f["id"].Missing() {
			entry.Failf("this route has no id")
		}
		if doc.Err() != nil {
			return doc.Err()
		}
		for _, key := range others {
			t.draft.Report(draft.Warning, "unknown-key", key.At(), []string{f["id"].Text()}, "route %s has the key %q, which is not read%s",
				f["id"].Text(), key.Text(), textfile.Suggest(key.Text(), routeKeys))
		}
		if t.readRoute(f) {
			conflicts = append(conflicts, f["conflicts"])
		}
	}
	for i, route := range l.draft.Station.Routes {
		t.readConflicts(route, conflicts[i])
	}
	return doc.Err()
}

func (t *table) readRoute(f map[string]yamldoc.Value) (added bool) {
	name, at := f["id"].Text(), f["id"].At()
	broken := func(format string, args ...any) bool {
		t.draft.Report(draft.Error, draft.BrokenRoute, at, []string{name}, "route %s "+format, append([]any{name}, args...)...)
		return false
	}
	if _, twice := t.routes[name]; twice {
		return broken("has the id of an earlier route")
	}
	t.routes[name] = nil
	for _, key := range []string{"source", "destination"} {
		if given := f[key].Text(); given == "" {
			return broken("has no %s", key)
		} else if t.nodes[given] == nil {
			return broken("has the %s %q, which is not in the layout%s", key, given, t.suggest(given))
		}
	}
	route := &facts.Route{Name: name, Start: t.nodes[f["source"].Text()], Goal: t.nodes[f["destination"].Text()]}
	route.Shunting = route.Start.Kind == facts.KindShuntingSignal
	t.routes[name] = route
	claims := t.draft.AddRoute(route, at)
	claims.Ordered, claims.AllPoints = true, true
	claims.Sections = slices.DeleteFunc(t.list(route, f["path"]), func(l draft.Listed) bool { return l.Node.Kind != facts.KindSection })
	if f["sections"].Given() {
		claims.Tracks = t.list(route, f["sections"])
	}
	if f["signals"].Given() {
		claims.Signals = t.list(route, f["signals"])
	}
	for _, item := range f["points"].List() {
		if node := t.listed(route, idOf(item)); node != nil {
			listed := draft.Listed{Node: node, At: item.At()}
			if item.IsMapping() {
				fields, _ := item.SomeFields("position")
				listed.Position = node.ParsePosition(fields["position"].Keyword())
			}
			claims.Points = append(claims.Points, listed)
			route.Decisions = append(route.Decisions, facts.Setting{Node: node, Position: listed.Position})
		}
	}
	return true
}

// idOf reads an item of a list, written "- id: NAME" or just "- NAME".
func idOf(item yamldoc.Value) yamldoc.Value {
	if !item.IsMapping() {
		return item
	}
	fields, _ := item.SomeFields("id")
	if fields["id"].Missing() {
		item.Failf("this item has no id")
		return item
	}
	return fields["id"]
}

// list is never nil, since an empty list claims something too.
func (t *table) list(route *facts.Route, all yamldoc.Value) []draft.Listed {
	listed := []draft.Listed{}
	for _, item := range all.List() {
		if node := t.listed(route, idOf(item)); node != nil {
			listed = append(listed, draft.Listed{Node: node, At: item.At()})
		}
	}
	return listed
}

func (t *table) listed(route *facts.Route, name yamldoc.Value) *facts.Node {
	node := t.nodes[name.Text()]
	if d := t.byName[name.Text()]; node == nil && (d == nil || !holdsNoTrain(d)) {
		t.draft.Report(draft.Error, "unknown-name", name.At(), []string{route.Name}, "route %s lists %q, which is not in the layout%s",
			route.Name, name.Text(), t.suggest(name.Text()))
	}
	return node
}

func (t *table) suggest(name string) string {
	if t.suggestions++; t.suggestions > maxSuggestions || t.byName[name] != nil {
		return ""
	}
	return textfile.Suggest(name, slices.Collect(maps.Keys(t.nodes)))
}

func (t *table) readConflicts(route *facts.Route, all yamldoc.Value) {
	claims := t.draft.Claims[route]
	for _, item := range all.List() {
		name := idOf(item).Text()
		if other, known := t.routes[name]; !known {
			t.draft.Report(draft.Warning, "unknown-name", item.At(), []string{route.Name}, "route %s lists a conflict with %q, which is not in the table", route.Name, name)
		} else if other != nil {
			claims.Conflicts = append(claims.Conflicts, draft.ListedRoute{Route: other, At: item.At()})
		}
	}
}
