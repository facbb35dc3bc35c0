package layout

import (
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
)

// Areas finds the regions that a declared section covers, by the ids of its limits.
type Areas struct {
	All   []*Region
	At    map[string][]*Region // by the id of a bound
	Of    map[*facts.Node]*Region
	taken map[*Region]bool
}

// Areas indexes the regions, once the edges are laid.
func (l *Layout) Areas() *Areas {
	regions := l.Regions()
	x := &Areas{regions, map[string][]*Region{}, map[*facts.Node]*Region{}, map[*Region]bool{}}
	for _, region := range regions {
		for _, node := range region.Nodes {
			x.Of[node] = region
		}
		for _, bound := range region.Bounds {
			for _, id := range bound.IDs {
				x.At[id] = append(x.At[id], region)
			}
		}
	}
	return x
}

// enclosed spreads from a region up to the limits. It is nil unless it meets every one of them.
// leaks counts the other things that it meets: joints of other sections, and track ends.
func (x *Areas) enclosed(first *Region, limits []string) (area []*Region, leaks int) {
	const mostRegions = 8 // a section that spans others is rare, and spans few
	area = []*Region{first}
	met, endsLoose := map[string]bool{}, false
	for i := 0; i < len(area); i++ {
		for _, bound := range area[i].Bounds {
			isLimit := false
			for _, id := range bound.IDs {
				if slices.Contains(limits, id) {
					met[id], isLimit = true, true
				}
			}
			if isLimit {
				continue
			}
			leaks, endsLoose = leaks+1, endsLoose || bound.Beyond == nil
			if next := x.Of[bound.Beyond]; next != nil && !slices.Contains(area, next) {
				area = append(area, next)
			}
			if len(area) > mostRegions || len(area) > 1 && endsLoose {
				return nil, 0
			}
		}
	}
	if slices.ContainsFunc(limits, func(id string) bool { return !met[id] }) {
		return nil, 0
	}
	return area, leaks
}

// find gives the area that limits enclose most tightly, and that no other section has already.
func (x *Areas) find(limits []string) (best []*Region, fewest int) {
	if len(limits) == 0 {
		return nil, 0
	}
	for _, side := range x.At[limits[0]] {
		area, leaks := x.enclosed(side, limits)
		if slices.ContainsFunc(area, func(region *Region) bool { return !x.taken[region] }) && (best == nil || leaks < fewest) {
			best, fewest = area, leaks
		}
	}
	return best, fewest
}

// Limited is a declared section, and the ids of the detectors and track ends around it.
type Limited struct {
	Section *facts.Node
	Limits  []string
}

// Place assigns the sections to their regions. It lists those that enclose no track
// of their own, and those that their limits do not close or that lie over others.
func (x *Areas) Place(declared []Limited) (unplaced, loose []Limited) {
	// Two detectors on a ring enclose two sections. Limits that more sections share say nothing.
	key := func(limited Limited) string { return strings.Join(slices.Sorted(slices.Values(limited.Limits)), " ") }
	sharers := map[string]int{}
	for _, limited := range declared {
		sharers[key(limited)]++
	}
	unplaced = slices.Clone(declared)
	for _, exactOnly := range []bool{true, false} { // so that a loose fit cannot take the place of an exact one
		unplaced = slices.DeleteFunc(unplaced, func(limited Limited) bool {
			area, leaks := x.find(limited.Limits)
			if area == nil || sharers[key(limited)] > 2 || exactOnly && leaks > 0 {
				return false
			}
			for _, region := range area {
				if !x.taken[region] {
					region.Assign(limited.Section)
					x.taken[region] = true
				}
			}
			if leaks > 0 {
				loose = append(loose, limited)
			}
			return true
		})
	}
	return unplaced, loose
}

// Rest lists the regions that no section has.
func (x *Areas) Rest() []*Region {
	return slices.DeleteFunc(slices.Clone(x.All), func(region *Region) bool { return x.taken[region] })
}
