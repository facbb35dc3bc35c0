package impolite

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/lineside"
	"github.com/tappet-rail/tappet/internal/sim/primary"
)

// Lengths in metres, where the station gives none.
const (
	defaultLine, defaultTrack, defaultPoint, defaultPlain = 600.0, 250.0, 30.0, 5.0

	shortestDetected = 10.0
	// beyondEdge is the line that an open end stands for.
	beyondEdge = 2000.0
	// A model railway runs at the size of its prototype.
	modelScale = 87
)

// cell is an element, or one section's share of it.
type cell struct {
	node      *facts.Node
	index     int      // among the element's cells, from west to east
	circuit   *circuit // nil if there is no detection
	point     *point
	signal    *signal
	length    float64
	crossings []*lineside.Device
	trains    []*train
	guards    int // how many moves without a signal the operator is keeping it clear for
}

// step is a cell in a train's direction.
type step struct {
	*cell
	in, out facts.Port
	needs   facts.Position
}

func (s step) reversed() step {
	s.in, s.out = s.out, s.in
	return s
}

func (s step) facesSignal() bool { return s.signal != nil && s.in == facts.Front }

func (s step) isBuffer() bool { return s.node.Kind == facts.KindTrackEnd && !s.node.Open }

func (s step) leaves() bool { return s.node.Open && s.in == facts.Joint }

func (s step) liesWrong() bool { return s.point != nil && s.point.lies != s.needs }

func (w *world) layTrack() {
	scale := 1.0
	if !slices.ContainsFunc(w.station.Elements, func(node *facts.Node) bool { return node.Length > 20 }) {
		scale = modelScale
	}
	for _, node := range w.station.Elements {
		for i := range max(len(node.Sections), 1) {
			c := &cell{node: node, index: i, point: w.points[node], signal: w.signals[node], length: lengthOf(node, i, scale)}
			if len(node.Sections) > 0 {
				c.circuit = w.circuits[node.Sections[i]]
				c.circuit.cells = append(c.circuit.cells, c)
			}
			w.cells[node] = append(w.cells[node], c)
		}
	}
}

func lengthOf(node *facts.Node, index int, scale float64) float64 {
	shares := len(node.Sections)
	switch {
	case node.Open:
		return beyondEdge
	case shares > 1 && node.Sections[index].Length > 0 && node.Sections[index].Length < node.Length:
		return max(node.Sections[index].Length*scale, shortestDetected)
	case shares > 0 && node.Length > 0:
		return max(node.Length*scale/float64(shares), shortestDetected)
	case node.Length > 0:
		return node.Length * scale
	case node.Kind == facts.KindLineTrack:
		return defaultLine
	case shares == 0 && (node.Kind.IsTrack() || node.Kind == facts.KindDerailer):
		return defaultPlain
	case node.Kind.IsTrack():
		return defaultTrack
	case node.Kind.Moves(), node.Kind == facts.KindCrossing:
		return defaultPoint
	}
	return 0
}

// next is where the rails lead, as the points really lie. It has no cell where they end.
func (w *world) next(s step) step {
	cells, onwards := w.cells[s.node], s.index+1
	if s.in == facts.East {
		onwards = s.index - 1
	}
	if onwards >= 0 && onwards < len(cells) {
		s.cell = cells[onwards]
		return s
	}
	at := s.node.Beyond(s.out)
	if at.Node == nil {
		return step{}
	}
	cells = w.cells[at.Node]
	n := step{cell: cells[0], in: at.Port}
	if at.Port == facts.East {
		n.cell = cells[len(cells)-1]
	}
	for i, way := range at.Node.Kind.Passages(at.Port) {
		if i == 0 || n.point != nil && way.Position == n.point.lies {
			n.out, n.needs = way.Out, way.Position
		}
	}
	return n
}

// runFrom follows the rails after a step up to the next signal that faces the train, or to the end of the track.
func (w *world) runFrom(s step) (run []step, end step) {
	for end = w.next(s); end.cell != nil && !end.facesSignal() && end.node.Kind != facts.KindTrackEnd; end = w.next(end) {
		if run = append(run, end); len(run) > 2*len(w.cells) {
			return nil, step{} // a circle with no signal
		}
	}
	return run, end
}

// cellsOf lists what a route runs over, with the line beyond an open end.
func (w *world) cellsOf(row *primary.Row) []*cell {
	var cells []*cell
	for _, pass := range row.Way {
		cells = append(cells, w.cells[pass.Node]...)
	}
	if row.Goal.Open {
		cells = append(cells, w.cells[row.Goal]...)
	}
	return cells
}

func (w *world) runsOver(row *primary.Row, cells []*cell) bool {
	return slices.ContainsFunc(cells, func(c *cell) bool {
		return c.node.Open && row.Goal == c.node || row.RunsOver(c.node)
	})
}

func cellsIn(steps []step) []*cell {
	cells := make([]*cell, len(steps))
	for i, s := range steps {
		cells[i] = s.cell
	}
	return cells
}

// place is a set of the names of elements and sections.
type place map[string]bool

// addAround takes in a cell's section, the sections next to that, and all that stands in or beside them.
func (p place) addAround(w *world, c *cell) {
	if w.around[c] == nil {
		w.around[c] = w.namesAround(c)
	}
	for _, name := range w.around[c] {
		p[name] = true
	}
}

func (w *world) namesAround(start *cell) (names []string) {
	borders, queue := map[*cell]int{start: 0}, []*cell{start}
	last := map[*cell]*circuit{start: start.circuit}
	for ; len(queue) > 0; queue = queue[1:] {
		c := queue[0]
		if names = append(names, c.node.Name); c.circuit != nil {
			names = append(names, c.circuit.node.Name)
		}
		for _, n := range w.beside(c) {
			crossed, in := borders[c], last[c]
			if n.circuit != nil && n.circuit != in {
				crossed, in = crossed+1, n.circuit
			}
			if known, seen := borders[n]; crossed <= 1 && (!seen || crossed < known) {
				borders[n], last[n], queue = crossed, in, append(queue, n)
			}
		}
	}
	for _, node := range w.station.Equipment {
		if slices.ContainsFunc(w.cellsNamed(node.Name), func(c *cell) bool { return slices.Contains(names, c.node.Name) }) {
			names = append(names, node.Name)
		}
	}
	return names
}

// beside lists the cells that touch one, however the points lie.
func (w *world) beside(c *cell) (cells []*cell) {
	for _, port := range c.node.Kind.Ports() {
		s := step{cell: c, out: port}
		if port == facts.West {
			s.in = facts.East
		}
		if n := w.next(s); n.cell != nil {
			cells = append(cells, n.cell)
		}
	}
	return cells
}
