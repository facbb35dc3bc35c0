// Package walk follows routes over a station's topology, without any state.
// Loading, auditing and drawing use it; the rules have a walk of their own.
package walk

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// Step is the passage through one node. At a track end, Out is zero.
type Step struct {
	Node     *facts.Node
	In, Out  facts.Port
	Position facts.Position // that the passage needs; undefined if the node does not move
}

// Facing tells whether there was a choice of ways.
func (s Step) Facing() bool { return len(s.Node.Kind.Passages(s.In)) > 1 }

// Next is where the train arrives after the step.
func (s Step) Next() facts.Place { return s.Node.Beyond(s.Out) }

// Setting is the step's node and position.
func (s Step) Setting() facts.Setting { return facts.Setting{Node: s.Node, Position: s.Position} }

// Steps lists the ways on from a place, Left first. A track end has one, which leads nowhere.
func Steps(at facts.Place) []Step {
	if at.Node == nil {
		return nil
	}
	if at.Node.Kind == facts.KindTrackEnd {
		return []Step{{Node: at.Node, In: at.Port}}
	}
	passages := at.Node.Kind.Passages(at.Port)
	steps := make([]Step, len(passages))
	for i, passage := range passages {
		steps[i] = Step{at.Node, at.Port, passage.Out, passage.Position}
	}
	return steps
}

// Route walks from behind the start to the goal, which is the last step. A
// signal is reached only by its Front. With an error comes the path so far.
func Route(r *facts.Route) (Path, error) {
	return Until(r.Start.Beyond(facts.Back), r.Decisions, func(at facts.Place) bool { return IsGoal(at, r.Goal) })
}

// IsGoal tells whether a train that arrives at a place has reached a goal.
func IsGoal(at facts.Place, goal *facts.Node) bool {
	return at.Node == goal && (at.Port == facts.Front || at.Port == facts.Joint)
}

// Overlap walks from behind the goal through the overlap's End. It is empty if there is none.
func Overlap(r *facts.Route) (Path, error) {
	if r.Overlap == nil {
		return nil, nil
	}
	return Until(r.Goal.Beyond(facts.Back), r.Overlap.Decisions, func(at facts.Place) bool { return at.Node == r.Overlap.End })
}

// Until walks by the decisions through the first place for which last holds.
// It fails at a facing node without a decision, at any other track end, on a
// circle, and where a node or its coupled partner would have to lie both ways.
func Until(from facts.Place, decisions []facts.Setting, last func(facts.Place) bool) (Path, error) {
	var path Path
	decided, needed, seen := Positions{}, Positions{}, map[facts.Place]bool{}
	for _, decision := range slices.Backward(decisions) {
		decided[decision.Node] = decision.Position
	}
	for at := from; ; at = path[len(path)-1].Next() {
		switch {
		case at.Node == nil:
			return path, errors.New("the track stops short")
		case seen[at]:
			return path, fmt.Errorf("it runs in a circle through %s", at.Node.Name)
		}
		seen[at] = true
		ways := Steps(at)
		step := ways[0]
		if len(ways) > 1 {
			i := slices.IndexFunc(ways, func(way Step) bool { return way.Position == decided[at.Node] })
			if i < 0 {
				return path, &UndecidedError{at.Node}
			}
			step = ways[i]
		}
		if !needed.Allow(step.Setting()) {
			return path, bothWays(step.Node, needed)
		}
		needed.Set(step.Setting())
		path = append(path, step)
		if last(at) {
			return path, nil
		}
		if at.Node.Kind == facts.KindTrackEnd {
			return path, fmt.Errorf("it runs into the track end %s", at.Node.Name)
		}
	}
}

func bothWays(node *facts.Node, needed Positions) error {
	if _, known := needed[node.Coupled]; known {
		return fmt.Errorf("%s, which is coupled to %s, would have to lie both ways", node.Name, node.Coupled.Name)
	}
	return fmt.Errorf("%s would have to lie both ways", node.Name)
}

// UndecidedError is a walk that met a node facing and had no position for it.
type UndecidedError struct{ Node *facts.Node }

func (e *UndecidedError) Error() string {
	return fmt.Sprintf("it meets %s facing and gives no position for it", e.Node.Name)
}
