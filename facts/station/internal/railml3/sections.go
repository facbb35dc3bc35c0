package railml3

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
)

// limitsOf lists the ids of what demarcates a tvdSection.
func limitsOf(section *element) []string {
	var ids []string
	for _, reference := range slices.Concat(section.All("hasDemarcatingTraindetector"), section.All("hasDemarcatingBufferstop")) {
		ids = append(ids, reference.Attr("ref"))
	}
	return ids
}

// readDetection lays the tracks, since the joints must be on them by then and the sections can only follow.
func (r *reader) readDetection() error {
	declared := r.all("tvdSection")
	r.putJoints(declared)
	if err := r.layout.Lay(); err != nil {
		return err
	}
	var regions *regionIndex
	if len(declared) == 0 {
		r.layout.DetectBetweenJoints()
	} else {
		regions = r.placeSections(declared)
	}
	r.detected = r.layout.Settle() && regions != nil
	r.readDrives()
	if r.detected {
		r.readFouling(regions)
	}
	return nil
}

// putJoints places what demarcates a section, or if there are none, every detector.
func (r *reader) putJoints(declared []*element) {
	var joints []*element
	for _, section := range declared {
		for _, id := range limitsOf(section) {
			joints = append(joints, r.byID[id])
		}
	}
	if len(declared) == 0 {
		joints = slices.DeleteFunc(slices.Clone(r.all("trainDetectionElement")), func(e *element) bool {
			return !slices.Contains([]string{"axlecounter", "insulatedrailjoint", ""}, e.Keyword("type"))
		})
	}
	placed := map[*element]bool{nil: true}
	for _, e := range joints {
		if placed[e] || r.nodes[e] != nil && r.nodes[e].Kind == facts.KindTrackEnd {
			continue
		}
		placed[e] = true
		if spots := r.spotsOf(e); len(spots) > 0 {
			spots[0].edge.PutJoint(spots[0].position, layout.Joint{ID: e.Attr("id"), Name: r.label(e)})
		} else {
			r.draft.Skipped(draft.Warning, "detectors that stand on no track", e.At())
		}
	}
}

type regionIndex struct {
	all   []*layout.Region
	at    map[string][]*layout.Region // by the id of a bound
	of    map[*facts.Node]*layout.Region
	taken map[*layout.Region]bool
}

func newRegionIndex(regions []*layout.Region) *regionIndex {
	x := &regionIndex{regions, map[string][]*layout.Region{}, map[*facts.Node]*layout.Region{}, map[*layout.Region]bool{}}
	for _, region := range regions {
		for _, node := range region.Nodes {
			x.of[node] = region
		}
		for _, bound := range region.Bounds {
			for _, id := range bound.IDs {
				x.at[id] = append(x.at[id], region)
			}
		}
	}
	return x
}

// enclosed spreads from a region up to the limits. It is nil unless it meets every one of them.
// leaks counts the other things that it meets: joints of other sections, and track ends.
func (x *regionIndex) enclosed(first *layout.Region, limits []string) (area []*layout.Region, leaks int) {
	const mostRegions = 8 // a section that spans others is rare, and spans few
	area = []*layout.Region{first}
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
			if next := x.of[bound.Beyond]; next != nil && !slices.Contains(area, next) {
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
func (x *regionIndex) find(limits []string) (best []*layout.Region, fewest int) {
	if len(limits) == 0 {
		return nil, 0
	}
	for _, side := range x.at[limits[0]] {
		area, leaks := x.enclosed(side, limits)
		if slices.ContainsFunc(area, func(region *layout.Region) bool { return !x.taken[region] }) && (best == nil || leaks < fewest) {
			best, fewest = area, leaks
		}
	}
	return best, fewest
}

// placeSections is nil if the file's sections make no sense.
func (r *reader) placeSections(declared []*element) *regionIndex {
	x := newRegionIndex(r.layout.Regions())
	for _, e := range declared {
		r.nodes[e] = r.layout.Add(facts.KindSection, r.label(e), e.Attr("id"), e.At())
	}
	unplaced := declared
	for _, exactOnly := range []bool{true, false} { // so that a loose fit cannot take the place of an exact one
		unplaced = slices.DeleteFunc(slices.Clone(unplaced), func(e *element) bool {
			area, leaks := x.find(limitsOf(e))
			if area == nil || exactOnly && leaks > 0 {
				return false
			}
			for _, region := range area {
				if !x.taken[region] {
					region.Assign(r.nodes[e])
					x.taken[region] = true
				}
			}
			if leaks > 0 {
				r.draft.Guessed(draft.Warning, "extents of sections that their detectors do not close, or that lie over others", e.At())
			}
			return true
		})
	}
	if 2*len(unplaced) > len(declared) {
		r.layout.DiscardSections("detection sections, since most of them are not enclosed by their detectors")
		return nil
	}
	for _, e := range unplaced {
		r.draft.Report(draft.Error, "broken-section", e.At(), nil, "the detectors and buffer stops of section %s enclose no track of its own", r.label(e))
	}
	// Track that an unplaced section may cover must not count as undetected, which no route would check.
	for _, region := range x.all {
		if len(unplaced) > 0 && !x.taken[region] {
			r.layout.Detect(region)
			r.draft.Guessed(draft.Warning, "detection sections, for track that no tvdSection encloses", unplaced[0].At())
		}
	}
	return x
}

// readFouling makes the section beyond each of a switch's fouling detectors a neighbour.
func (r *reader) readFouling(x *regionIndex) {
	for _, control := range r.all("switchIL") {
		point := r.nodes[control]
		for _, reference := range control.All("hasFoulingTrainDetectors") {
			var neighbour *facts.Node
			for _, region := range x.at[reference.Attr("ref")] {
				for _, node := range region.Nodes {
					if region != x.of[point] && len(node.Sections) > 0 {
						neighbour = cmp.Or(neighbour, node.Sections[0])
					}
				}
			}
			if point == nil || neighbour == nil || slices.Contains(point.Sections, neighbour) {
				r.draft.Skipped(draft.Warning, "fouling detectors with no section beyond them", reference.At())
				continue
			}
			point.Fouling = append(point.Fouling, facts.Fouling{Section: neighbour, Protectors: protectorsIn(neighbour, point)})
		}
	}
}

// protectorsIn lists the points of a section that lie leg to leg with a point, turned away from it.
func protectorsIn(section, point *facts.Node) []facts.Setting {
	var protectors []facts.Setting
	for _, port := range point.Kind.Ports() {
		at := layout.NextMoving(point, port)
		if at.Node != nil && at.Node.Kind == facts.KindPoint && at.Port != facts.Tip && slices.Contains(at.Node.Sections, section) {
			protectors = append(protectors, facts.Setting{Node: at.Node, Position: layout.Admitting(at).Opposite()})
		}
	}
	return protectors
}
