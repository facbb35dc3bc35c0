// Package flank finds what keeps other vehicles off the side of a route.
//
// The search runs outwards from every unused leg of the points and crossings of
// a route and its overlap, to a signal that faces the vehicles, a derailer, or a
// point that can turn them away. It passes on through everything else.
package flank

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Result is the protection of a route and of its overlap.
type Result struct {
	Route, Overlap []facts.Protection
	Gaps           []Gap
	// Idle are declared protections that keep no vehicle away.
	Idle []facts.Protection
	// Short are declared protections, each with the part of its space that no entry of the route lists.
	Short []facts.Protection
}

// Gap is a way by which vehicles can reach the flank.
type Gap struct {
	For       *facts.Node
	InOverlap bool
	// Through would close the gap if it were declared. Nothing can if it is an
	// open track end, or the crossing For itself, over which a closed loop runs.
	Through facts.Setting
}

// Search finds the nearest protection, whatever the route declares. The route must be one that can be walked.
func Search(r *facts.Route) Result {
	s := newSearch(r)
	s.run()
	return s.result
}

// Trace holds the protection that a route declares against its flanks. The
// result has each declared entry once for every point that it protects, with
// the space between; an entry that states its space stays as it is.
func Trace(r *facts.Route) Result {
	s := newSearch(r)
	s.declared = map[facts.Setting]bool{}
	for _, p := range s.course.Flank() {
		if setting := settingOf(p); s.positions.Allow(setting) {
			s.declared[setting] = true
			s.positions.Set(setting)
		}
	}
	s.run()
	traced := Result{Gaps: s.result.Gaps, Short: s.short()}
	traced.Route = s.complete(r.Flank, s.course.Path, &traced.Idle)
	if r.Overlap != nil {
		traced.Overlap = s.complete(r.Overlap.Flank, s.course.Overlap, &traced.Idle)
	}
	return traced
}

func (s *search) complete(declared []facts.Protection, part walk.Path, idle *[]facts.Protection) []facts.Protection {
	var completed []facts.Protection
	for _, p := range declared {
		matches := s.matches(p)
		if len(matches) == 0 {
			*idle = append(*idle, p)
		}
		if p.Space != nil || len(matches) == 0 {
			if len(p.Space) == 0 {
				p.Space = nil
			}
			matches = []facts.Protection{p}
		}
		for _, match := range matches {
			if !slices.ContainsFunc(part, func(step walk.Step) bool { return step.Node == match.For }) {
				match.For = nil // the point is not released with this part
			}
			completed = merge(completed, match)
		}
	}
	return completed
}

func (s *search) short() []facts.Protection {
	listed := map[*facts.Node]bool{}
	for _, p := range s.course.Flank() {
		for _, section := range p.Space {
			listed[section] = true
		}
	}
	var short []facts.Protection
	for _, p := range slices.Concat(s.result.Route, s.result.Overlap) {
		p.For, p.Space = nil, slices.DeleteFunc(slices.Clone(p.Space), func(section *facts.Node) bool { return listed[section] })
		if len(p.Space) > 0 {
			short = merge(short, p)
		}
	}
	return short
}

// matches lists what the search found that a declared protection does.
func (s *search) matches(declared facts.Protection) []facts.Protection {
	other := func(p facts.Protection) bool {
		return settingOf(p) != settingOf(declared) || declared.For != nil && declared.For != p.For
	}
	if found := slices.DeleteFunc(slices.Concat(s.result.Route, s.result.Overlap), other); len(found) > 0 {
		return found
	}
	far := slices.DeleteFunc(slices.Clone(s.behindGaps), other)
	return far[:min(len(far), 1)]
}

// merge adds a protection, or its space to an entry for the same pair.
func merge(flank []facts.Protection, p facts.Protection) []facts.Protection {
	for i, known := range flank {
		if settingOf(known) == settingOf(p) && known.For == p.For {
			flank[i].Space = union(known.Space, p.Space)
			return flank
		}
	}
	return append(flank, p)
}

func union(a, b []*facts.Node) []*facts.Node {
	var all []*facts.Node
	seen := map[*facts.Node]bool{}
	for _, node := range slices.Concat(a, b) {
		if !seen[node] {
			seen[node] = true
			all = append(all, node)
		}
	}
	return all
}

func settingOf(p facts.Protection) facts.Setting {
	return facts.Setting{Node: p.By, Position: p.Position}
}
