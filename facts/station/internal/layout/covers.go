package layout

import (
	"cmp"
	"slices"
	"sort"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

// surveyError is how far in metres neighbouring sections may overlap without a warning.
const surveyError = 5

type cover struct {
	Span
	section *facts.Node
}

// Cover puts a span of the edge into a section.
func (e *Edge) Cover(span Span, section *facts.Node) {
	span = Span{e.clamp(span.From), e.clamp(span.To)}
	if span.To > span.From {
		e.covers = append(e.covers, cover{span, section})
		section.Length += span.To - span.From
	}
}

// stretches resolves an edge's covers into spans that do not overlap, in rising
// order. Where sections overlap, the shorter counts. That cuts a block section,
// which reaches into the station, back to the entry signal.
func (l *Layout) stretches(e *Edge) []cover {
	var bounds []float64
	for _, c := range e.covers {
		bounds = append(bounds, c.From, c.To)
	}
	slices.Sort(bounds)
	bounds = slices.Compact(bounds)
	slices.SortStableFunc(e.covers, func(a, b cover) int { return cmp.Compare(a.section.Length, b.section.Length) })

	owners := make([]*facts.Node, len(bounds))
	for _, c := range e.covers {
		lost := 0.0
		for i := sort.SearchFloat64s(bounds, c.From); bounds[i] < c.To; i++ {
			if owners[i] == nil {
				owners[i] = c.section
			} else if owners[i] != c.section {
				lost += bounds[i+1] - bounds[i]
			}
		}
		if lost > surveyError {
			l.draft.Skipped(draft.Warning, "parts of sections that lie over a shorter section, which alone detects there", l.where[c.section])
		}
	}

	var stretches []cover
	for i, owner := range owners {
		switch last := len(stretches) - 1; {
		case owner == nil:
		case last >= 0 && stretches[last].section == owner && bounds[i]-stretches[last].To <= Tolerance:
			stretches[last].To = bounds[i+1]
		default:
			stretches = append(stretches, cover{Span{bounds[i], bounds[i+1]}, owner})
		}
	}
	return stretches
}

func sectionAt(stretches []cover, position float64) *facts.Node {
	i := sort.Search(len(stretches), func(i int) bool { return stretches[i].To >= position })
	if i < len(stretches) && stretches[i].holds(position) {
		return stretches[i].section
	}
	return nil
}

// SpreadCovers gives points, crossings and derailers the section of the track
// next to them, and gives a section that lies wholly under others its tracks.
func (l *Layout) SpreadCovers() {
	used := map[*facts.Node]bool{}
	for _, node := range l.nodes {
		if _, isTrack := l.pieces[node]; !isTrack && bearsWheels(node) && node.Sections == nil {
			node.Sections = l.sectionsAround(node)
		}
		for _, section := range node.Sections {
			used[section] = true
		}
	}
	hidden := map[*Edge][]cover{}
	for _, edge := range l.edges {
		hidden[edge] = slices.DeleteFunc(edge.covers, func(c cover) bool { return used[c.section] })
	}
	for _, node := range l.nodes {
		piece := l.pieces[node]
		for _, c := range hidden[piece.Edge] {
			if c.holds((piece.From+piece.To)/2) && !slices.Contains(node.Sections, c.section) {
				node.Sections = append(node.Sections, c.section)
			}
		}
	}
}

// sectionsAround looks at the tip last, since a point lies on the side of its legs.
func (l *Layout) sectionsAround(node *facts.Node) []*facts.Node {
	var best *facts.Node
	votes := map[*facts.Node]int{}
	for _, port := range slices.Backward(node.Kind.Ports()) {
		next := pastSignals(node.Beyond(port)).Node
		if _, isTrack := l.pieces[next]; isTrack && len(next.Sections) > 0 {
			section := next.Sections[0]
			if votes[section]++; votes[section] > votes[best] {
				best = section
			}
		}
	}
	if best == nil {
		return nil
	}
	return []*facts.Node{best}
}
