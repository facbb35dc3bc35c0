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
	var regions *layout.Areas
	if len(declared) == 0 {
		r.layout.DetectBetweenJoints()
	} else {
		regions = r.layout.Areas()
		r.detected = r.placeSections(declared, regions)
	}
	r.detected = r.layout.Settle() && r.detected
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
			r.draft.Report(draft.Error, "broken-detector", e.At(), nil, "detector %s is left out, since it %s", r.label(e), offTrack)
			r.markAt(e)
		}
	}
}

// placeSections keeps every declared section. It tells whether most of them make sense.
func (r *reader) placeSections(declared []*element, x *layout.Areas) bool {
	var sections []layout.Limited
	source := map[*facts.Node]*element{}
	for _, e := range declared {
		r.nodes[e] = r.layout.Add(facts.KindSection, r.label(e), cmp.Or(e.Attr("id"), r.label(e)), e.At())
		sections, source[r.nodes[e]] = append(sections, layout.Limited{Section: r.nodes[e], Limits: limitsOf(e)}), e
	}
	unplaced, loose := x.Place(sections)
	for _, limited := range loose {
		r.draft.Guessed(draft.Warning, "extents of sections that their detectors do not close, or that lie over others", source[limited.Section].At())
	}
	sensible := 2*len(unplaced) <= len(declared)
	for _, limited := range unplaced {
		if e := source[limited.Section]; sensible {
			r.draft.Report(draft.Error, "broken-section", e.At(), nil, "the detectors and buffer stops of section %s enclose no track of its own", r.label(e))
		}
	}
	// Track that an unplaced section may cover must not count as undetected, which no route would check.
	for _, region := range x.Rest() {
		switch {
		case len(unplaced) == 0:
			continue
		case sensible:
			r.layout.Detect(region)
		default:
			r.layout.DetectEach(region)
		}
		r.draft.Guessed(draft.Warning, "detection sections, for track that no tvdSection encloses", source[unplaced[0].Section].At())
	}
	return sensible
}

// readFouling makes the section beyond each of a switch's fouling detectors a neighbour.
func (r *reader) readFouling(x *layout.Areas) {
	for _, control := range r.all("switchIL") {
		point := r.nodes[control]
		for _, reference := range control.All("hasFoulingTrainDetectors") {
			var neighbour *facts.Node
			for _, region := range x.At[reference.Attr("ref")] {
				for _, node := range region.Nodes {
					if region != x.Of[point] && len(node.Sections) > 0 {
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
