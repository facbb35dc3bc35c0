package diagram

import (
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

// What a laptop of 1366×768 has for the diagram, and the least text that can be read there.
const (
	laptopWidth, laptopHeight = 1366, 400
	leastFont                 = 9.5
)

func TestRealStationsAreLegible(t *testing.T) {
	forRealStations(t, func(t *testing.T, station *facts.Station) {
		d := New(station)
		checkComplete(t, station, d)
		if n := crossingLines(d); n > 0 {
			t.Errorf("%d lines cross", n)
		}
		if !slices.ContainsFunc(station.Elements, func(n *facts.Node) bool { return n.Drawing != nil }) {
			checkGeometry(t, d)
		}
		scale := min(laptopWidth/d.bounds.width(), laptopHeight/d.bounds.height())
		readable := slices.IndexFunc(Magnifications, func(size float64) bool { return size*scale*layout.FontSize >= leastFont })
		if readable < 0 {
			t.Fatalf("at %.0f×%.0f, no label can be read on a laptop", d.bounds.width(), d.bounds.height())
		}
		for i, size := range Magnifications {
			labels := d.letter(size).labels
			for _, overlap := range overlaps(d, labels) {
				t.Errorf("magnified by %v, %s", size, overlap)
			}
			if i != readable {
				continue
			}
			signals, named := 0, 0
			for j, part := range d.Parts {
				if part.Node.Kind == facts.KindMainSignal {
					if signals++; labels[j] != nil {
						named++
					}
				}
			}
			t.Logf("%.0f×%.0f; a laptop shows it whole with %d of %d main signals named", d.bounds.width(), d.bounds.height(), named, signals)
			if 3*named < 2*signals {
				t.Error("that is less than two thirds")
			}
		}
	})
}

// crossingLines counts the places where two rails cross away from their ends. It does not rely on the layout's own count.
func crossingLines(d *Diagram) (count int) {
	var segments []layout.Course
	for _, stroke := range d.plan.Strokes {
		for i := 1; i < len(stroke.Course); i++ {
			segments = append(segments, stroke.Course[i-1:i+1])
		}
	}
	parts := func(line, other layout.Course) bool {
		side := func(s facts.Spot) float64 {
			return ((line[1].X-line[0].X)*(s.Y-line[0].Y) - (line[1].Y-line[0].Y)*(s.X-line[0].X)) / line.Length()
		}
		return min(side(other[0]), side(other[1])) < -0.01 && max(side(other[0]), side(other[1])) > 0.01
	}
	for i, a := range segments {
		for _, b := range segments[:i] {
			if parts(a, b) && parts(b, a) {
				count++
			}
		}
	}
	return count
}

// overlaps names each label that lies on another, on a rail or on a symbol.
func overlaps(d *Diagram, labels []*label) (found []string) {
	for i, l := range labels {
		if l == nil {
			continue
		}
		for j, other := range d.Parts {
			if j > i && labels[j] != nil && l.box.overlap(labels[j].box) > 0 {
				found = append(found, l.text+" lies on the label "+labels[j].text)
			}
			if l.box.overlap(other.extent()) == 0 {
				continue
			}
			touches := other.Shape == Symbol && slices.ContainsFunc(footprint(other.mark, 1), func(b box) bool { return l.box.overlap(b.grown(-3)) > 0 })
			for along := 0.0; along < other.course.Length(); along += 3 {
				spot, _ := other.course.At(along)
				touches = touches || l.box.overlap(boxAround(spot, 3, 3)) > 0
			}
			if touches {
				found = append(found, l.text+" lies on "+other.Node.Name)
			}
		}
	}
	return found
}

func TestALineThatTurnsBackOnItselfIsNotFolded(t *testing.T) {
	for _, triangle := range []bool{false, true} {
		d := New(parsed(t, longLine(triangle)+"\ndiagram: {rows: 1}"))
		for _, name := range strings.Fields("A1 A2 A3 A4 A5 A6 A7") {
			if markOf(d, name).Heading != markOf(d, "A0").Heading {
				t.Errorf("with a triangle %t: the line has turned by %s", triangle, name)
			}
		}
	}
}

func TestALongLineIsCutIntoRowsThatJoinUp(t *testing.T) {
	whole, cut := New(parsed(t, longLine(false)+"\ndiagram: {rows: 1}")), New(parsed(t, longLine(false)+"\ndiagram: {rows: 3}"))
	length := func(d *Diagram) (sum float64) {
		for _, stroke := range d.plan.Strokes {
			sum += stroke.Course.Length()
		}
		return sum
	}
	if lost := length(whole) - length(cut); lost*lost > 0.01 || cut.bounds.width() > whole.bounds.width()/2 || len(cut.plan.Continuations) != 4 {
		t.Fatalf("%v of rail is lost, the width is %v, and the rows join at %v", lost, cut.bounds.width(), cut.plan.Continuations)
	}
	tracks := map[string][]*facts.Node{}
	for _, c := range cut.plan.Continuations {
		for _, stroke := range cut.plan.Strokes {
			if slices.Contains(stroke.Course, c.At) {
				tracks[c.Letter] = append(tracks[c.Letter], stroke.Node)
			}
		}
	}
	for _, letter := range []string{"a", "b"} {
		if ends := tracks[letter]; len(ends) != 2 || ends[0] != ends[1] {
			t.Errorf("the letter %s is not at two ends of one track", letter)
		}
	}
}
