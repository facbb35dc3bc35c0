package practice

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// Applied is a practice on one station. What it lacks has no custom.
type Applied struct {
	Signals map[*facts.Node]Signal
	Routes  map[*facts.Route]Route
	From    map[*facts.Node]Route // for a way from a signal that the route table lacks
	Bobs    map[*facts.Node]time.Duration
}

// Apply finds what each custom names. It fails for a pattern that matches nothing.
func Apply(station *facts.Station, p facts.Practice) (Applied, error) {
	a := Applied{map[*facts.Node]Signal{}, map[*facts.Route]Route{}, map[*facts.Node]Route{}, map[*facts.Node]time.Duration{}}
	if len(p) == 0 {
		return a, nil
	}
	n := namesOf(station)
	for _, custom := range p {
		if err := a.take(n, custom); err != nil {
			return a, fmt.Errorf("%s: %s: %w", custom.Place, custom.Key, err)
		}
	}
	return a, nil
}

// names are what a station has for patterns to match.
type names struct {
	station           *facts.Station
	signals, sections map[string]*facts.Node
	routes            map[string]*facts.Route
	protects          map[*facts.Node]*facts.Route // a route whose flank the signal protects
}

func namesOf(station *facts.Station) names {
	n := names{station, map[string]*facts.Node{}, map[string]*facts.Node{}, map[string]*facts.Route{}, map[*facts.Node]*facts.Route{}}
	for _, node := range station.Elements {
		if node.Kind.IsSignal() || node.Kind == facts.KindVirtualSignal {
			n.signals[node.Name] = node
		}
	}
	for _, node := range station.Sections {
		n.sections[node.Name] = node
	}
	for _, route := range station.Routes {
		n.routes[route.Name] = route
		flank := route.Flank
		if route.Overlap != nil {
			flank = slices.Concat(flank, route.Overlap.Flank)
		}
		for _, protection := range flank {
			n.protects[protection.By] = route
		}
	}
	return n
}

func (a Applied) take(n names, custom facts.Custom) error {
	k, known := keyNamed(custom.Key)
	if !known {
		return errors.New("there is no such key" + textfile.Suggest(custom.Key, keyNames()))
	}
	matches, err := matcher(custom.Pattern)
	if err != nil {
		return err
	}
	var found []error // one for each match
	what, candidates := "signal", namesIn(n.signals)
	switch {
	case k.signal != nil:
		for _, signal := range matching(n.signals, matches) {
			found = append(found, change(a.Signals, signal, func(s *Signal) error {
				if err := k.signal(s, custom.Values, n.sections); err != nil || n.protects[signal] == nil || !s.Permissive && !s.AnnouncesOnly {
					return err
				}
				return fmt.Errorf("%s protects the flank of %s, so it must hold trains", signal.Name, n.protects[signal].Name)
			}))
		}
	case k.route != nil:
		what, candidates = "route or signal", append(candidates, namesIn(n.routes)...)
		set := func(r *Route) error { return k.route(r, custom.Values) }
		for _, signal := range matching(n.signals, matches) {
			found = append(found, change(a.From, signal, set))
		}
		for _, route := range n.station.Routes {
			if matches(route.Name) || matches(route.Start.Name) {
				found = append(found, change(a.Routes, route, set))
			}
		}
	default:
		what, candidates = "section", namesIn(n.sections)
		for _, section := range matching(n.sections, matches) {
			found = append(found, change(a.Bobs, section, func(bob *time.Duration) error { return k.section(bob, custom.Values) }))
		}
	}
	if len(found) == 0 {
		return fmt.Errorf("%q matches no %s%s", custom.Pattern, what, textfile.Suggest(strings.Trim(custom.Pattern, "*"), candidates))
	}
	if i := slices.IndexFunc(found, func(err error) bool { return err != nil }); i >= 0 {
		return found[i]
	}
	return nil
}

func change[K comparable, V any](entries map[K]V, key K, set func(*V) error) error {
	value := entries[key]
	err := set(&value)
	entries[key] = value
	return err
}

func matcher(pattern string) (func(name string) bool, error) {
	if !strings.ContainsAny(pattern, "*?") {
		return func(name string) bool { return name == pattern }, nil
	}
	wild := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern))
	compiled, err := regexp.Compile("(?s)^" + wild + "$")
	if err != nil {
		return nil, fmt.Errorf("%q is no pattern: %w", pattern, err)
	}
	return compiled.MatchString, nil
}

func matching(nodes map[string]*facts.Node, matches func(string) bool) (found []*facts.Node) {
	for name, node := range nodes {
		if matches(name) {
			found = append(found, node)
		}
	}
	slices.SortFunc(found, func(a, b *facts.Node) int { return strings.Compare(a.Name, b.Name) })
	return found
}

func namesIn[V any](named map[string]V) []string { return slices.Collect(maps.Keys(named)) }
