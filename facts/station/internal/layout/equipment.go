package layout

import (
	"slices"
	"sort"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Tracks lists the laid tracks of an edge that a span lies on or touches.
func (l *Layout) Tracks(e *Edge, span Span) []*facts.Node {
	first := sort.Search(len(e.tracks), func(i int) bool { return l.pieces[e.tracks[i]].To >= e.clamp(span.From)-Tolerance })
	last := sort.Search(len(e.tracks), func(i int) bool { return l.pieces[e.tracks[i]].From > e.clamp(span.To)+Tolerance })
	return slices.Clone(e.tracks[first:max(first, last)])
}

// Cross lays a level crossing's road over a span of a laid edge.
func (l *Layout) Cross(crossing *facts.Node, e *Edge, span Span) {
	for _, track := range l.Tracks(e, span) {
		if !slices.Contains(crossing.Equipment.On, track) {
			crossing.Equipment.On = append(crossing.Equipment.On, track)
		}
	}
}

// Stand places equipment beside a laid edge. Where two tracks meet, it takes the one ahead.
func (l *Layout) Stand(equipment *facts.Node, e *Edge, position float64, up bool) {
	tracks := l.Tracks(e, Span{position, position})
	if up {
		slices.Reverse(tracks)
	}
	equipment.Equipment.On = tracks[:min(len(tracks), 1)]
	equipment.Drawing = e.spotAt(position)
}

// StandDistant places a distant signal, which announces each main signal that a train can come to next.
func (l *Layout) StandDistant(distant *facts.Node, e *Edge, position float64, up bool) {
	l.Stand(distant, e, position, up)
	from := facts.Place{Node: distant.Equipment.On[0], Port: facts.East}
	if up {
		from.Port = facts.West
	}
	seen := map[facts.Place]bool{from: true}
	for queue := []facts.Place{from}; len(queue) > 0 && len(seen) < farthest; queue = queue[1:] {
		at := queue[0]
		if at.Node.Kind == facts.KindMainSignal && at.Port == facts.Front {
			distant.Equipment.Signals = append(distant.Equipment.Signals, at.Node)
			continue
		}
		for _, step := range walk.Steps(at) {
			if next := step.Next(); next.Node != nil && !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	if distant.Equipment.Signals == nil {
		l.draft.Skipped(draft.Info, "promises of distant signals whose main signal is not in the file", l.where[distant])
	}
}

// Prove makes a key lock prove a position, unless another proves that node.
func Prove(lock *facts.Node, setting facts.Setting) bool {
	if setting.Node == nil || !setting.Node.Kind.Moves() || !setting.Position.IsEnd() || setting.Node.KeyLock != nil {
		return false
	}
	setting.Node.KeyLock, lock.Equipment.Proves = lock, append(lock.Equipment.Proves, setting)
	return true
}

// MarkFinding has a drawing mark the draft's last finding at a position of an edge, which need not be laid yet.
func (l *Layout) MarkFinding(e *Edge, position float64) {
	l.marks = append(l.marks, mark{len(l.draft.Findings) - 1, e, position})
}

type mark struct {
	finding  int
	edge     *Edge
	position float64
}

func (l *Layout) markFindings() {
	for _, m := range l.marks {
		l.draft.Findings[m.finding].Nodes = l.Tracks(m.edge, Span{m.position, m.position})
	}
}

// Close bars every route from an edge.
func (l *Layout) Close(e *Edge, why string) {
	l.draft.Bars = append(l.draft.Bars, draft.Bar{Why: why, Bars: func(path walk.Path) bool {
		return slices.ContainsFunc(path, func(step walk.Step) bool { return l.pieces[step.Node].Edge == e })
	}})
}

// OneWay bars every route from leaving one edge by an end and entering another.
func (l *Layout) OneWay(from, to Terminal, why string) {
	l.draft.Bars = append(l.draft.Bars, draft.Bar{Why: why, Bars: func(path walk.Path) bool {
		var left Terminal
		for _, step := range path {
			edge := l.pieces[step.Node].Edge
			if edge == nil {
				continue
			}
			entered := Start
			if step.In == facts.East {
				entered = Finish
			}
			if left == from && edge.Terminal(entered) == to {
				return true
			}
			left = edge.Terminal(1 - entered)
		}
		return false
	}})
}
