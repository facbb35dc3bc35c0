package layout

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

// Side is an end of an edge.
type Side int

// The sides. Positions run up, from Start to Finish.
const (
	Start Side = iota
	Finish
)

// Edge is a stretch of track with positions from 0 to Length.
type Edge struct {
	Name, ID   string
	Length     float64
	Unmeasured bool // Length is a mere scale for positions
	At         draft.Location
	Course     []Mark // how it is drawn, by rising position

	things    []thing
	covers    []cover
	line      []Span
	platforms []Span
	outer     [2]facts.Place // once laid
	tracks    []*facts.Node  // the same
}

// Span is a stretch of positions, From being the lower.
type Span struct{ From, To float64 }

func (s Span) holds(position float64) bool { return s.From <= position && position <= s.To }

// Joint is a place where detection sections meet.
type Joint struct {
	ID, Name string
	Names    [2]string // of the sections towards each side, where the file says
}

// thing is a node or a joint on an edge, or with neither, a mere cut.
type thing struct {
	position     float64
	node         *facts.Node
	lower, upper facts.Port
	joint        *Joint
}

// AddEdge adds an edge, and returns it.
func (l *Layout) AddEdge(edge *Edge) *Edge {
	l.edges = append(l.edges, edge)
	return edge
}

// Terminal is one end of the edge.
func (e *Edge) Terminal(side Side) Terminal { return Terminal{Edge: e, Side: side} }

// Position is that of one end.
func (e *Edge) Position(side Side) float64 { return float64(side) * e.Length }

// Nearer is the end that is nearer to a position.
func (e *Edge) Nearer(position float64) Side {
	if position > e.Length/2 {
		return Finish
	}
	return Start
}

// Holds tells whether a position is on the edge.
func (e *Edge) Holds(position float64) bool {
	return Span{-Tolerance, e.Length + Tolerance}.holds(position)
}

// Put runs the edge through a node, by the ports that look down and up.
func (e *Edge) Put(position float64, node *facts.Node, lower, upper facts.Port) {
	e.things = append(e.things, thing{position: e.clamp(position), node: node, lower: lower, upper: upper})
}

// PutSignal places a signal for trains that run up, or for those that run down.
func (e *Edge) PutSignal(position float64, signal *facts.Node, up bool) {
	if up {
		e.Put(position, signal, facts.Front, facts.Back)
	} else {
		e.Put(position, signal, facts.Back, facts.Front)
	}
}

// PutJoint places a joint.
func (e *Edge) PutJoint(position float64, joint Joint) {
	e.things = append(e.things, thing{position: e.clamp(position), joint: &joint})
}

// Cut makes one track end, and the next begin, at a position.
func (e *Edge) Cut(position float64) {
	e.things = append(e.things, thing{position: e.clamp(position)})
}

// MarkLine makes the tracks in a span open line.
func (e *Edge) MarkLine(span Span) { e.line = append(e.line, span) }

// MarkPlatform makes the tracks beside a span platform tracks. It may be a mere spot.
func (e *Edge) MarkPlatform(span Span) { e.platforms = append(e.platforms, span) }

func (e *Edge) clamp(position float64) float64 { return min(max(position, 0), e.Length) }

// rank orders the things at one spot. Opposing signals stand back to back with
// the joint between them, and all of them lie beyond a point's tip.
func (t thing) rank() int {
	switch {
	case t.upper == facts.Tip:
		return 0
	case t.lower == facts.Front:
		return 1
	case t.joint != nil:
		return 2
	case t.upper == facts.Front:
		return 4
	case t.lower == facts.Tip:
		return 5
	}
	return 3
}

// lay makes the chain of nodes for one edge.
func (l *Layout) lay(e *Edge) {
	stretches := l.stretches(e)
	for _, stretch := range stretches {
		e.Cut(stretch.From)
		e.Cut(stretch.To)
	}
	slices.SortStableFunc(e.things, func(a, b thing) int { return cmp.Compare(a.position, b.position) })

	e.outer = [2]facts.Place{}
	chain := func(node *facts.Node, lower, upper facts.Port) {
		if below := e.outer[Finish]; below.Node != nil {
			facts.Join(below, facts.Place{Node: node, Port: lower})
		} else {
			e.outer[Start] = facts.Place{Node: node, Port: lower}
		}
		e.outer[Finish] = facts.Place{Node: node, Port: upper}
	}
	reached := 0.0
	for rest := e.things; len(rest) > 0; {
		spot, count := rest[0].position, 1
		for count < len(rest) && rest[count].position-spot <= Tolerance {
			count++
		}
		if spot-reached > Tolerance {
			chain(l.track(e, Span{reached, spot}, stretches), facts.West, facts.East)
			reached = spot
		}
		slices.SortStableFunc(rest[:count], func(a, b thing) int { return a.rank() - b.rank() })
		for _, t := range rest[:count] {
			switch {
			case t.joint != nil:
				standIn := l.Add(facts.KindPlainTrack, "", "", e.At)
				l.joints[standIn] = *t.joint
				chain(standIn, facts.West, facts.East)
			case t.node != nil:
				if spot := e.spotAt(t.position); spot != nil {
					t.node.Drawing = spot
				}
				chain(t.node, t.lower, t.upper)
			}
		}
		rest = rest[count:]
	}
	if e.Length-reached > Tolerance || e.outer[Start].Node == nil {
		chain(l.track(e, Span{reached, e.Length}, stretches), facts.West, facts.East)
	}
}

func (l *Layout) track(e *Edge, span Span, stretches []cover) *facts.Node {
	middle := (span.From + span.To) / 2
	track := l.Add(facts.KindInsulatedTrack, "", e.ID, e.At)
	if slices.ContainsFunc(e.line, func(line Span) bool { return line.holds(middle) }) {
		track.Kind = facts.KindLineTrack
	}
	track.Platform = slices.ContainsFunc(e.platforms, func(platform Span) bool {
		return platform.holds(middle) || span.holds((platform.From+platform.To)/2)
	})
	if !e.Unmeasured {
		track.Length = rounded(span.To - span.From)
	}
	if section := sectionAt(stretches, middle); section != nil {
		track.Sections = []*facts.Node{section}
	}
	track.Drawing = e.courseOf(span)
	l.pieces[track], e.tracks = Piece{e, span.From, span.To}, append(e.tracks, track)
	return track
}
