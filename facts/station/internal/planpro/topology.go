package planpro

import (
	"math"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
)

// junction is a TOP_Knoten with the edges that meet there.
type junction struct {
	id      string
	arms    []arm
	element *object // the W_Kr_Gsp_Element whose blades lie here
	blades  *object // its W_Kr_Gsp_Komponente
	point   *facts.Node
}

// arm is an end of an edge.
type arm struct {
	edge *object
	side layout.Side
	port facts.Port // 0 unless it is a point's tip or leg
}

var (
	sideLetters = [2]string{"A", "B"}
	pointPorts  = map[string]facts.Port{"spitze": facts.Tip, "links": facts.LeftLeg, "rechts": facts.RightLeg}
)

// arm is for a point that has all three.
func (j *junction) arm(port facts.Port) arm {
	return j.arms[slices.IndexFunc(j.arms, func(a arm) bool { return a.port == port })]
}

// isPoint tells whether the arms are different ports of a point. One may be cut off by the edge of the plan.
func (j *junction) isPoint() bool {
	ports := map[facts.Port]bool{}
	for _, a := range j.arms {
		ports[a.port] = true
	}
	return len(j.arms) > 1 && len(ports) == len(j.arms) && !ports[0]
}

func nodeID(edge *object, side layout.Side) string {
	return value(edge.Child("ID_TOP_Knoten_" + sideLetters[side]))
}

func (r *reader) readEdges() error {
	for _, o := range r.all("TOP_Kante") {
		length, ok := number(o, "TOP_Laenge")
		if !ok || length < 0 {
			return o.At().Errorf("TOP_Kante %s has no length (TOP_Laenge)", idOf(o))
		}
		for side, letter := range sideLetters {
			if nodeID(o, layout.Side(side)) == "" {
				return o.At().Errorf("TOP_Kante %s has no ID_TOP_Knoten_%s", idOf(o), letter)
			}
		}
		r.edges[o] = &layout.Edge{Name: shortName("track", idOf(o)), ID: idOf(o), Length: length, At: o.At()}
	}
	for _, o := range r.all("Gleis_Art") {
		if area, _ := r.areaOf(o); keyword(o, "Gleisart") == "streckengleis" {
			for _, part := range area {
				r.edges[part.edge].MarkLine(part.Span)
			}
		}
	}
	for _, o := range r.all("Bahnsteig_Kante") {
		area, _ := r.areaOf(o)
		for _, part := range area {
			r.edges[part.edge].MarkPlatform(part.Span)
		}
	}
	return nil
}

// topology finds junctions by the edges' ends.
type topology struct {
	junctions []*junction
	byID      map[string]*junction
}

func (t *topology) at(edge *object, side layout.Side) *junction {
	return t.byID[strings.ToLower(nodeID(edge, side))]
}

func (t *topology) beyond(a arm) *junction { return t.at(a.edge, 1-a.side) }

func (r *reader) newTopology() *topology {
	t := &topology{byID: map[string]*junction{}}
	for _, edge := range r.all("TOP_Kante") {
		for _, side := range []layout.Side{layout.Start, layout.Finish} {
			j := t.at(edge, side)
			if j == nil {
				j = &junction{id: nodeID(edge, side)}
				t.junctions, t.byID[strings.ToLower(j.id)] = append(t.junctions, j), j
			}
			j.arms = append(j.arms, arm{edge, side, pointPorts[keyword(edge, "TOP_Anschluss_"+sideLetters[side])]})
		}
	}
	return t
}

func (r *reader) terminal(a arm) layout.Terminal { return r.edges[a.edge].Terminal(a.side) }

func (r *reader) readJunctions() error {
	t := r.newTopology()
	r.locateBlades(t)
	slips := r.slipUnits(t)
	for _, unit := range slips {
		r.readDoubleSlip(t, unit)
	}
	stops := r.bufferStops(t)
	for _, j := range t.junctions {
		switch first := j.arms[0]; {
		case j.point != nil:
		case j.isPoint():
			j.point = r.addPoint(j)
			for _, a := range j.arms {
				r.layout.Connect(r.terminal(a), layout.Port(j.point, a.port))
			}
		case len(j.arms) == 1 && stops[j] != nil:
			end := r.layout.End(r.terminal(first), label(stops[j], "buffer"), idOf(stops[j]), isBoundary(stops[j]), stops[j].At())
			r.nodes[stops[j]] = []*facts.Node{end}
		case len(j.arms) == 1:
			r.layout.End(r.terminal(first), shortName("end", j.id), j.id, true, first.edge.At())
		case len(j.arms) == 2:
			r.layout.Connect(r.terminal(first), r.terminal(j.arms[1]))
		default:
			return first.edge.At().Errorf("%d edges meet at TOP_Knoten %s, and they are not one each of Spitze, Links and Rechts", len(j.arms), j.id)
		}
	}
	for _, unit := range slips {
		r.readSingleSlip(t, unit)
	}
	for _, j := range t.junctions {
		r.noteSpeeds(j)
	}
	for _, o := range r.all("TOP_Kante") {
		if r.insideOf[o] == nil {
			r.layout.AddEdge(r.edges[o])
		}
	}
	return nil
}

// isBoundary tells a Gleis_Abschluss that stops no vehicle.
func isBoundary(stop *object) bool {
	art := keyword(stop, "Gleis_Abschluss_Art")
	return art == "infrastrukturgrenze" || art == "fiktiv"
}

// bufferStops finds the dead end of each Gleis_Abschluss.
func (r *reader) bufferStops(t *topology) map[*junction]*object {
	stops := map[*junction]*object{}
	for _, o := range r.all("Gleis_Abschluss") {
		end := r.nearest(t, o, math.Inf(1), func(j *junction) bool { return len(j.arms) == 1 && stops[j] == nil })
		if end == nil {
			r.draft.Skipped(draft.Warning, "buffer stops that are not on a dead-end track", o.At())
			continue
		}
		stops[end] = o
	}
	return stops
}

// nearest is the fitting junction at an end of an object's edges that is nearest to it, within a distance.
func (r *reader) nearest(t *topology, o *object, within float64, fits func(*junction) bool) *junction {
	var nearest *junction
	for _, s := range r.spotsOf(o) {
		for _, side := range []layout.Side{layout.Start, layout.Finish} {
			distance := math.Abs(r.edges[s.edge].Position(side) - s.position)
			if j := t.at(s.edge, side); distance < within && fits(j) {
				nearest, within = j, distance
			}
		}
	}
	return nearest
}
