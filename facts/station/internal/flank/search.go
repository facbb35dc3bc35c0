package flank

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// maxPassedOver is how many undeclared protectors in a row Trace looks behind.
const maxPassedOver = 3

type search struct {
	course    walk.Course
	ownPorts  map[facts.Place]bool   // that route and overlap run through
	notSpace  map[*facts.Node]bool   // their sections, and the approach
	positions walk.Positions         // grows with each point that protects
	declared  map[facts.Setting]bool // nil when searching freely

	result     Result
	behindGaps []facts.Protection // declared, but reached only past an open gap

	// The rest is for the node whose flank is being searched.
	protected *facts.Node
	inOverlap bool
	visited   map[facts.Place]bool
	branch    map[*facts.Node]int // the nodes between it and the search's head
	space     []*facts.Node       // their sections
	loose     []*facts.Node       // sections of branches that ended on a loop
	found     []facts.Protection
}

func newSearch(r *facts.Route) *search {
	course, _ := walk.CourseOf(r) // the caller has walked it before
	whole := course.Whole()
	s := &search{course: course, ownPorts: map[facts.Place]bool{}, notSpace: map[*facts.Node]bool{}, positions: whole.Positions()}
	s.ownPorts[facts.Place{Node: r.Start, Port: facts.Front}] = true
	for _, step := range whole {
		s.ownPorts[facts.Place{Node: step.Node, Port: step.In}] = true
		s.ownPorts[facts.Place{Node: step.Node, Port: step.Out}] = true
	}
	for _, section := range slices.Concat(whole.Sections(), r.Approach()) {
		s.notSpace[section] = true
	}
	return s
}

func (s *search) run() {
	done := map[*facts.Node]bool{}
	for i, step := range s.course.Whole() {
		if len(step.Node.Kind.Ports()) <= 2 || done[step.Node] {
			continue
		}
		done[step.Node] = true
		if s.inOverlap = i >= len(s.course.Path); s.inOverlap {
			s.result.Overlap = append(s.result.Overlap, s.protect(step)...)
		} else {
			s.result.Route = append(s.result.Route, s.protect(step)...)
		}
	}
}

func (s *search) protect(step walk.Step) []facts.Protection {
	s.protected, s.found, s.loose = step.Node, nil, nil
	s.visited, s.branch = map[facts.Place]bool{}, map[*facts.Node]int{}
	for _, port := range step.Node.Kind.Ports() {
		if !s.ownPorts[facts.Place{Node: step.Node, Port: port}] {
			s.visit(step.Node.Beyond(port), 0)
		}
	}
	var flank []facts.Protection
	for _, p := range s.found {
		flank = merge(flank, p)
	}
	// Only vehicles that already stand on a loop can come from it, so it must be free.
	switch loose := s.spaceTo(nil, s.loose); {
	case len(loose) == 0:
	case len(flank) == 0 && !step.Node.Kind.Moves():
		s.gap(facts.Setting{Node: step.Node}) // no protection to carry the space
	case s.declared != nil:
	case len(flank) > 0:
		flank[0].Space = union(flank[0].Space, loose)
	default:
		flank = append(flank, facts.Protection{By: step.Node, Position: step.Position, For: step.Node, Space: loose})
	}
	return flank
}

func (s *search) visit(at facts.Place, passedOver int) {
	protector, protects := s.protector(at)
	switch {
	case !protects && (s.visited[at] || s.ownPorts[at]):
		s.loose = append(s.loose, s.space...)
	case !protects:
		s.passThrough(at, passedOver)
	case s.declared == nil:
		s.take(protector)
	case s.declared[protector]:
		s.record(protector)
	case protector.Node.Kind == facts.KindTrackEnd && !protector.Node.Open:
	case protector.Position.IsEnd() && s.positions[protector.Node] == protector.Position: // the route holds it so anyway
	default:
		s.lookBehind(at, protector, passedOver)
	}
	if protects && protector.Node.Open && (s.declared == nil || s.declared[protector]) {
		s.gap(protector)
	}
}

// protector tells whether the node can stop vehicles that would leave it by the port, and in which position.
func (s *search) protector(at facts.Place) (facts.Setting, bool) {
	node := at.Node
	switch {
	case node.Kind.IsSignal():
		return facts.Setting{Node: node}, at.Port == facts.Back
	case node.Kind == facts.KindTrackEnd:
		return facts.Setting{Node: node}, true
	}
	ways := node.Kind.Passages(at.Port)
	if !node.Kind.Moves() || len(ways) > 1 || s.branch[node] > 0 {
		return facts.Setting{}, false
	}
	away := facts.Setting{Node: node, Position: ways[0].Position.Opposite()}
	return away, s.positions.Allow(away)
}

func (s *search) passThrough(at facts.Place, passedOver int) {
	s.visited[at] = true
	s.branch[at.Node]++
	before := len(s.space)
	s.space = append(s.space, at.Node.SectionsFrom(at.Port)...)
	for _, step := range walk.Steps(at) {
		if s.ownPorts[facts.Place{Node: step.Node, Port: step.Out}] {
			s.loose = append(s.loose, s.space...) // only the route's own train comes from there
		} else {
			s.visit(step.Next(), passedOver)
		}
	}
	s.space = s.space[:before]
	s.branch[at.Node]--
}

// take uses a protector that the search has found. A track end or a point of
// the route itself is listed only for the space in front of it.
func (s *search) take(protector facts.Setting) {
	node := protector.Node
	own := node.Kind.Moves() && slices.ContainsFunc(node.Kind.Ports(), func(port facts.Port) bool {
		return s.ownPorts[facts.Place{Node: node, Port: port}]
	})
	if (own || node.Kind == facts.KindTrackEnd) && len(s.spaceTo(node, s.space)) == 0 {
		return
	}
	s.positions.Set(protector)
	s.record(protector)
}

func (s *search) record(protector facts.Setting) {
	s.found = append(s.found, facts.Protection{By: protector.Node, Position: protector.Position, For: s.protected, Space: s.spaceTo(protector.Node, s.space)})
}

// spaceTo leaves out the protector's own section, since a train that it turns away runs through that.
func (s *search) spaceTo(protector *facts.Node, sections []*facts.Node) []*facts.Node {
	var space []*facts.Node
	for _, section := range union(sections, nil) {
		if !s.notSpace[section] && (protector == nil || !slices.Contains(protector.Sections, section)) {
			space = append(space, section)
		}
	}
	return space
}

// lookBehind passes a protector that is not declared, since a planner may have
// chosen those behind it. If they leave any way open, the gap is at this one.
func (s *search) lookBehind(at facts.Place, protector facts.Setting, passedOver int) {
	found, gaps := len(s.found), len(s.result.Gaps)
	if kind := at.Node.Kind; kind != facts.KindTrackEnd && kind != facts.KindMainSignal && passedOver < maxPassedOver && !s.visited[at] {
		s.passThrough(at, passedOver+1)
		if len(s.result.Gaps) == gaps && len(s.found) > found {
			return
		}
	}
	s.behindGaps = append(s.behindGaps, s.found[found:]...)
	s.found, s.result.Gaps = s.found[:found], s.result.Gaps[:gaps]
	s.gap(protector)
}

func (s *search) gap(through facts.Setting) {
	s.result.Gaps = append(s.result.Gaps, Gap{s.protected, s.inOverlap, through})
}
