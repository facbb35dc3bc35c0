package derive

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// overlap finds track beyond the goal at which d.path ends. It takes whole
// elements until they are long enough, trying left before right. If no way is,
// it takes the longest. A track of unknown length counts as long enough.
func (d *deriver) overlap(goal *facts.Node) *facts.Overlap {
	if goal.Kind == facts.KindTrackEnd || d.OverlapLength <= 0 {
		return nil
	}
	routeSteps := len(d.path)
	var best walk.Path
	bestLength := -1.0
	var extend func(at facts.Place, length float64)
	extend = func(at facts.Place, length float64) {
		if d.isGoal(at) {
			return
		}
		d.eachWay(at, func(step walk.Step) {
			if bestLength >= d.OverlapLength {
				return
			}
			length, detected := length+step.Node.Length, len(step.Node.Sections) > 0
			if detected && step.Node.Kind.IsTrack() && step.Node.Length == 0 {
				length = d.OverlapLength
			}
			if (detected || step.Node.Kind.Moves()) && length >= bestLength && (length > bestLength || len(d.path)-routeSteps > len(best)) {
				best, bestLength = slices.Clone(d.path[routeSteps:]), length
			}
			extend(step.Next(), length)
		})
	}
	extend(goal.Beyond(facts.Back), 0)
	if len(best) == 0 {
		return nil
	}
	return &facts.Overlap{End: best[len(best)-1].Node, Decisions: best.Decisions()}
}
