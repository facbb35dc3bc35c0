// Package diagram draws a station as SVG.
//
// The picture is made of parts, each a group with the id "p" and its index. A
// part shows a state when it is given the classes that diagram.css describes.
package diagram

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

// Shape is what sort of thing a part is.
type Shape uint8

// The shapes.
const (
	Rail   Shape = iota // a piece of track, or a leg of a junction
	Blade               // the first bit of a leg, which opens when the junction lies the other way
	Curve               // the curve of a slip
	Symbol              // a signal, a derailer, a track end, equipment, or the centre of a junction
)

// Part is a piece of the picture that shows a state.
type Part struct {
	Shape   Shape
	Node    *facts.Node
	Section *facts.Node // nil for a symbol, and without detection
	Port    facts.Port  // for the parts of a junction: the leg, or the western leg of a curve

	course layout.Course
	mark   layout.Mark
	label  *label
}

// Diagram is a station's picture.
type Diagram struct {
	Parts []Part

	title   string
	plan    *layout.Plan
	bounds  box
	tethers []layout.Course // from an element to the equipment that floats near it
	byNode  map[*facts.Node][]int
	byName  map[string]*facts.Node
}

const (
	bladeLength = 19 // also from the centre of a slip to where its curves begin
	border      = 28
)

// New lays a station out and labels it.
func New(station *facts.Station) *Diagram {
	d := &Diagram{title: station.Name, plan: layout.Of(station), byNode: map[*facts.Node][]int{}, byName: station.NodesByName()}
	legs := map[facts.Place]layout.Course{}
	for _, stroke := range d.plan.Strokes {
		d.addStroke(stroke)
		legs[facts.Place{Node: stroke.Node, Port: stroke.Port}] = stroke.Course
	}
	for _, mark := range d.plan.Marks {
		d.addCurves(mark.Node, legs)
	}
	var floating []layout.Mark
	for _, mark := range d.plan.Marks {
		if floats(mark.Node) {
			floating = append(floating, mark)
		} else {
			d.Parts = append(d.Parts, Part{Shape: Symbol, Node: mark.Node, mark: mark})
		}
	}
	d.addFloating(floating)
	for i, part := range d.Parts {
		d.byNode[part.Node] = append(d.byNode[part.Node], i)
		if part.Section != nil {
			d.byNode[part.Section] = append(d.byNode[part.Section], i)
		}
	}
	natural := d.letter(1)
	for i, placed := range natural.labels {
		d.Parts[i].label = placed
	}
	d.bounds = natural.bounds.grown(border)
	return d
}

// UnmetHints says which of the station's hints the picture does not follow.
func (d *Diagram) UnmetHints() []string { return d.plan.Unmet }

// PartsOf lists the parts of an element or section. The caller must not change the list.
func (d *Diagram) PartsOf(node *facts.Node) []int { return d.byNode[node] }

// PartsNamed is [Diagram.PartsOf] by name.
func (d *Diagram) PartsNamed(name string) []int { return d.byNode[d.byName[name]] }

func (d *Diagram) addStroke(stroke layout.Stroke) {
	rail := Part{Shape: Rail, Node: stroke.Node, Section: stroke.Section, Port: stroke.Port, course: stroke.Course}
	if stroke.Node.Kind.Moves() && stroke.Port != 0 && stroke.Port != facts.Tip {
		length := stroke.Course.Length()
		blade := rail
		blade.Shape, blade.course = Blade, stroke.Course.Between(0, bladeLength)
		d.Parts = append(d.Parts, blade)
		if length <= bladeLength {
			return
		}
		rail.course = stroke.Course.Between(bladeLength, length)
	}
	d.Parts = append(d.Parts, rail)
}

func (d *Diagram) addCurves(node *facts.Node, legs map[facts.Place]layout.Course) {
	for _, in := range []facts.Port{facts.NorthWest, facts.SouthWest} {
		passages := node.Kind.Passages(in)
		i := slices.IndexFunc(passages, func(p facts.Passage) bool { return p.Position == facts.Right })
		if i < 0 {
			continue
		}
		from, _ := legs[facts.Place{Node: node, Port: in}].At(bladeLength)
		to, _ := legs[facts.Place{Node: node, Port: passages[i].Out}].At(bladeLength)
		curve := Part{Shape: Curve, Node: node, Port: in, course: layout.Course{from, to}}
		if len(node.Sections) > 0 {
			curve.Section = node.Sections[0]
		}
		d.Parts = append(d.Parts, curve)
	}
}

// Name is what a click on the part asks about: a track's section, or else the element.
func (p Part) Name() string {
	if p.Section != nil && p.Node.Kind.IsTrack() {
		return p.Section.Name
	}
	return p.Node.Name
}
