package planpro

import (
	"cmp"
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
)

// readSections makes a section of each FMA_Anlage, over the area of its Gleis_Abschnitt.
func (r *reader) readSections() {
	for _, o := range r.all("FMA_Anlage") {
		if r.follow(o.Child("ID_Gleis_Abschnitt"), "Gleis_Abschnitt") == nil {
			r.draft.Report(draft.Error, "broken-section", o.At(), nil, "FMA_Anlage %s refers to no Gleis_Abschnitt, so its track is undetected", idOf(o))
		}
	}
	joints := map[*object][]float64{}
	for _, o := range r.all("FMA_Komponente") {
		if o.Child("FMA_Komponente_Achszaehlpunkt") != nil { // only track circuits come in cascades
			continue
		}
		for _, s := range r.spotsOf(o) {
			joints[s.edge] = append(joints[s.edge], s.position)
		}
	}
	detectors := r.referring("FMA_Anlage", "ID_Gleis_Abschnitt", "Gleis_Abschnitt")
	for _, o := range r.all("Gleis_Abschnitt") {
		cascade := detectors[o]
		if len(cascade) == 0 {
			r.draft.Skipped(draft.Warning, "track sections without detection (Gleis_Abschnitt with no FMA_Anlage)", o.At())
			continue
		}
		area, whole := r.areaOf(o)
		if !whole {
			r.draft.Report(draft.Error, "broken-section", o.At(), nil, "a part of section %s lies on no track, and is undetected", label(o, "section"))
		}
		slices.SortStableFunc(cascade, func(a, b *object) int {
			first, second := keyword(a, "FMA_Kaskade_Bezeichnung"), keyword(b, "FMA_Kaskade_Bezeichnung")
			return cmp.Or(len(first)-len(second), cmp.Compare(first, second))
		})
		parts := cascadeParts(cascade, area, joints)
		if parts == nil && len(cascade) > 1 {
			r.draft.Guessed(draft.Warning, "extents of cascaded track circuits: each covers its whole Gleis_Abschnitt", o.At())
		}
		for i, detector := range cascade {
			name := label(o, "section") + value(detector.Find("FMA_Kaskade_Bezeichnung"))
			section := r.layout.Add(facts.KindSection, name, idOf(detector), detector.At())
			r.nodes[detector], r.nodes[o] = []*facts.Node{section}, append(r.nodes[o], section)
			if parts != nil {
				area = parts[i : i+1]
			}
			r.cover(area, section)
		}
	}
}

func (r *reader) cover(area []stretch, section *facts.Node) {
	for _, part := range area {
		r.edges[part.edge].Cover(part.Span, section)
		if middle := r.edges[part.edge].Length / 2; part.From <= middle && middle <= part.To {
			for _, point := range r.insideOf[part.edge] {
				point.Sections = []*facts.Node{section}
			}
		}
	}
}

// cascadeParts divides the area of several track circuits at the joints inside
// it. They are numbered from the end at which their stated lengths fit best.
// It is nil if the joints do not fit.
func cascadeParts(cascade []*object, area []stretch, joints map[*object][]float64) []stretch {
	if len(cascade) < 2 || len(area) != 1 {
		return nil
	}
	whole := area[0]
	bounds := []float64{whole.From}
	for _, joint := range slices.Sorted(slices.Values(joints[whole.edge])) {
		if joint-bounds[len(bounds)-1] > layout.Tolerance && whole.To-joint > layout.Tolerance {
			bounds = append(bounds, joint)
		}
	}
	if len(bounds) != len(cascade) {
		return nil
	}
	bounds = append(bounds, whole.To)
	var parts []stretch
	for i := range cascade {
		parts = append(parts, stretch{whole.edge, layout.Span{From: bounds[i], To: bounds[i+1]}})
	}
	misfit := func() (sum float64) {
		for i, part := range parts {
			if length, ok := number(cascade[i], "FMA_Laenge"); ok {
				sum += math.Abs(part.To - part.From - length)
			}
		}
		return sum
	}
	upwards := misfit()
	if slices.Reverse(parts); upwards <= misfit() {
		slices.Reverse(parts)
	}
	return parts
}

// readFouling reads the neighbours that must be free for a point's legs to be clear.
func (r *reader) readFouling() {
	for _, element := range r.all("W_Kr_Gsp_Element") {
		for i, field := range []string{"GZ_Freimeldung_L", "GZ_Freimeldung_R"} {
			entry, point := element.Find(field), r.node(element)
			if entry == nil {
				continue
			}
			if point == nil || point.Kind != facts.KindPoint || !r.addFouling(point, facts.LeftLeg+facts.Port(i), entry) {
				r.draft.Skipped(draft.Warning, "fouling entries that name no neighbouring section (GZ_Freimeldung)", entry.At())
			}
		}
	}
}

func (r *reader) addFouling(point *facts.Node, leg facts.Port, entry *object) bool {
	named := r.follow(entry.Child("ID_Element"), "W_Kr_Gsp_Element", "Gleis_Abschnitt", "FMA_Anlage")
	sections, neighbour := r.nodes[named], layout.NextMoving(point, leg).Node
	if named.Is("W_Kr_Gsp_Element") && len(sections) > 0 {
		neighbour = sections[0]
		sections = neighbour.Sections
	}
	// The entry names the position in which the neighbour counts, so the other one protects.
	protecting := map[string]facts.Position{"weichel": facts.Right, "weicher": facts.Left}[keyword(entry, "Element_Lage")]
	added := false
	for _, section := range sections {
		if !r.layout.Uses(section) || slices.Contains(point.Sections, section) {
			continue
		}
		fouling := facts.Fouling{Section: section}
		if protecting.IsEnd() && neighbour != nil && neighbour.Kind == facts.KindPoint && slices.Contains(neighbour.Sections, section) {
			fouling.Protectors = []facts.Setting{{Node: neighbour, Position: protecting}}
		}
		point.Fouling, added = append(point.Fouling, fouling), true
	}
	return added
}
