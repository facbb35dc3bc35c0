package layout

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// FlankWay leads from a port that a step does not use to a node, which is its
// last step. It is nil if there is no such way nearby.
func FlankWay(step walk.Step, to *facts.Node) walk.Path {
	if step.Node == nil {
		return nil
	}
	for _, port := range step.Node.Kind.Ports() {
		if port == step.In || port == step.Out {
			continue
		}
		visits := 0
		way, arrival := Way(step.Node.Beyond(port), to, func(walk.Step) int {
			if visits++; visits > 2*nearby {
				return Barred
			}
			return 1
		})
		if arrival.Node != nil {
			return append(way, walk.Step{Node: arrival.Node, In: arrival.Port})
		}
	}
	return nil
}

// Protection is by an element, for the node of a step. It leaves For and Space to
// the search that follows loading, unless the file wants sections free that do
// not lie between the two.
func Protection(by facts.Setting, step walk.Step, planned []*facts.Node) facts.Protection {
	protection := facts.Protection{By: by.Node, Position: by.Position}
	if len(planned) == 0 {
		return protection
	}
	var space []*facts.Node
	add := func(sections []*facts.Node) {
		for _, section := range sections {
			if !slices.Contains(space, section) && (step.Node == nil || !slices.Contains(step.Node.Sections, section)) {
				space = append(space, section)
			}
		}
	}
	way := FlankWay(step, by.Node)
	for _, between := range way[:max(len(way)-1, 0)] {
		add(between.Node.Sections)
	}
	between := len(space)
	if add(planned); len(space) > between {
		protection.For, protection.Space = step.Node, space
	}
	return protection
}
