package layout

import (
	"container/heap"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Costs for a search.
const (
	// Barred is the cost of a step that may not be taken.
	Barred = -1
	// FromBehind is what it costs to reach a signal by its back.
	FromBehind = 100_000
	// farthest bounds a search, in nodes.
	farthest = 20_000
)

// Way finds the cheapest way from a place to a node, which is not part of it,
// and the place of arrival. That is nowhere if there is no way.
func Way(from facts.Place, goal *facts.Node, cost func(walk.Step) int) (walk.Path, facts.Place) {
	seen := map[facts.Place]bool{}
	open := &frontier{}
	reach := func(t *trail) {
		if t.at.Node == goal && t.at.Port == facts.Back {
			t.cost += FromBehind
		}
		t.order = len(seen)
		heap.Push(open, t)
	}
	for reach(&trail{at: from}); open.Len() > 0 && len(seen) < farthest; {
		t := heap.Pop(open).(*trail)
		if t.at.Node == goal {
			return t.steps(), t.at
		}
		if seen[t.at] {
			continue
		}
		seen[t.at] = true
		for _, step := range walk.Steps(t.at) {
			if price := cost(step); price != Barred {
				reach(&trail{at: step.Next(), step: step, before: t, cost: t.cost + price})
			}
		}
	}
	return nil, facts.Place{}
}

// GoalAt is the goal for a route that arrives at a place. For one that ends at
// the back of a signal, that is a virtual signal made for the purpose.
func (l *Layout) GoalAt(arrival facts.Place) *facts.Node {
	signal := arrival.Node
	if arrival.Port != facts.Back {
		return signal
	}
	if l.rearGoals[signal] == nil {
		goal := l.Add(facts.KindVirtualSignal, signal.Name+"/rear", signal.SourceID, l.where[signal])
		goal.Drawing = signal.Drawing
		facts.Join(signal.Beyond(facts.Back), facts.Place{Node: goal, Port: facts.Front})
		facts.Join(facts.Place{Node: goal, Port: facts.Back}, arrival)
		l.rearGoals[signal] = goal
	}
	return l.rearGoals[signal]
}

// StartAt is the start for a route that begins at a node. At a track end, that is a virtual signal made for the purpose.
func (l *Layout) StartAt(node *facts.Node) *facts.Node {
	if node == nil || node.Kind != facts.KindTrackEnd {
		return node
	}
	if l.rearGoals[node] == nil {
		start := l.Add(facts.KindVirtualSignal, node.Name+"/start", node.SourceID, l.where[node])
		start.Drawing = node.Drawing
		facts.Join(node.Beyond(facts.Joint), facts.Place{Node: start, Port: facts.Back})
		facts.Join(facts.Place{Node: node, Port: facts.Joint}, facts.Place{Node: start, Port: facts.Front})
		l.rearGoals[node] = start
		l.draft.Guessed(draft.Info, "virtual starts, for routes that begin at a track end", l.where[node])
	}
	return l.rearGoals[node]
}

type trail struct {
	at          facts.Place
	step        walk.Step
	before      *trail
	cost, order int
}

func (t *trail) steps() walk.Path {
	var steps walk.Path
	for ; t.before != nil; t = t.before {
		steps = append(steps, t.step)
	}
	slices.Reverse(steps)
	return steps
}

type frontier []*trail

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f frontier) Less(i, j int) bool {
	return f[i].cost < f[j].cost || f[i].cost == f[j].cost && f[i].order < f[j].order
}
func (f *frontier) Push(t any) { *f = append(*f, t.(*trail)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
