package walk

import "github.com/tappet-rail/tappet/facts"

// Path is steps in running order.
type Path []Step

// Sections lists the sections in running order. One that covers several
// elements in a row stands once; one that the path comes back to stands again.
func (p Path) Sections() []*facts.Node {
	var sections []*facts.Node
	for _, step := range p {
		for _, section := range step.Node.SectionsFrom(step.In) {
			if len(sections) == 0 || sections[len(sections)-1] != section {
				sections = append(sections, section)
			}
		}
	}
	return sections
}

// Settings lists every node that moves, facing or trailing, once.
func (p Path) Settings() []facts.Setting {
	return p.settings(func(step Step) bool { return step.Node.Kind.Moves() })
}

// Decisions lists the nodes that are met facing, once.
func (p Path) Decisions() []facts.Setting { return p.settings(Step.Facing) }

func (p Path) settings(wanted func(Step) bool) []facts.Setting {
	var settings []facts.Setting
	listed := map[*facts.Node]bool{}
	for _, step := range p {
		if wanted(step) && !listed[step.Node] {
			listed[step.Node] = true
			settings = append(settings, step.Setting())
		}
	}
	return settings
}

// Length is in metres. Nodes of unknown length count for nothing.
func (p Path) Length() float64 {
	var metres float64
	for _, step := range p {
		metres += step.Node.Length
	}
	return metres
}

// Positions are the ways in which nodes have to lie.
type Positions map[*facts.Node]facts.Position

// Allow tells whether a setting agrees with those made so far.
func (p Positions) Allow(s facts.Setting) bool {
	position, set := p[s.Node]
	return !set || !s.Position.IsEnd() || position == s.Position
}

// Set records a setting, and what it demands of a coupled partner.
func (p Positions) Set(s facts.Setting) {
	if !s.Position.IsEnd() {
		return
	}
	p[s.Node] = s.Position
	if partner := s.Partner(); partner.Node != nil {
		p[partner.Node] = partner.Position
	}
}
