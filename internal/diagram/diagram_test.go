package diagram

import (
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

var tangles = flag.Uint64("tangles", 16, "how many random stations to lay out")

func TestAnyTopologyIsDrawnTruly(t *testing.T) {
	for seed := range *tangles {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			station := tangle(seed)
			d := New(station)
			checkComplete(t, station, d)
			checkGeometry(t, d)
		})
	}
}

func checkComplete(t *testing.T, station *facts.Station, d *Diagram) {
	t.Helper()
	drawn, labelled := map[*facts.Node]bool{}, map[*facts.Node]bool{}
	for _, part := range d.Parts {
		drawn[part.Node], drawn[part.Section] = true, true
		labelled[part.Node] = labelled[part.Node] || part.label != nil
	}
	for _, node := range slices.Concat(station.Elements, station.Equipment) {
		if !drawn[node] || !node.Kind.IsTrack() && !labelled[node] {
			t.Errorf("%s %s is not drawn, or has no label", node.Kind, node.Name)
		}
		for _, section := range node.Sections {
			if !drawn[section] {
				t.Errorf("section %s is not drawn", section.Name)
			}
		}
	}
	if strings.Contains(d.Markup(), "NaN") {
		t.Error("a coordinate is not a number")
	}
}

// checkGeometry holds the picture against the port graph: whatever a train can
// do looks possible, angles are multiples of 45°, and no two rails lie on each other.
func checkGeometry(t *testing.T, d *Diagram) {
	t.Helper()
	legs, covered := map[facts.Place]facts.Spot{}, map[[3]int]*facts.Node{}
	for _, stroke := range d.plan.Strokes {
		_, legs[facts.Place{Node: stroke.Node, Port: stroke.Port}] = stroke.Course.At(0)
		for i := 1; i < len(stroke.Course); i++ {
			segment := stroke.Course[i-1 : i+1]
			_, heading := segment.At(0)
			eighths := math.Atan2(heading.Y, heading.X) / (math.Pi / 4)
			if segment.Length() > 0.01 && math.Abs(eighths-math.Round(eighths)) > 1e-4 {
				t.Errorf("%s runs at %.1f°", stroke.Node.Name, eighths*45)
			}
			for along := 2.0; along < segment.Length()-2; along++ {
				spot, _ := segment.At(along)
				cell := [3]int{int(math.Round(spot.X)), int(math.Round(spot.Y)), (int(math.Round(eighths)) + 4) % 4}
				if other := covered[cell]; other != nil && other != stroke.Node {
					t.Errorf("%s lies on %s", stroke.Node.Name, other.Name)
					break
				}
				covered[cell] = stroke.Node
			}
		}
	}
	for leg, heading := range legs {
		if leg.Node.Kind == facts.KindTrackEnd || leg.Port == 0 {
			continue
		}
		for _, passage := range leg.Node.Kind.Passages(leg.Port) {
			out := legs[facts.Place{Node: leg.Node, Port: passage.Out}]
			if heading.X*out.X+heading.Y*out.Y > -0.7 {
				t.Errorf("%s bends by more than 45° from %s to %s", leg.Node.Name, leg.Port, passage.Out)
			}
		}
		for _, port := range leg.Node.Kind.Ports() {
			if other := legs[facts.Place{Node: leg.Node, Port: port}]; port != leg.Port && heading.X*other.X+heading.Y*other.Y > 0.9 {
				t.Errorf("the legs %s and %s of %s lie on each other", leg.Port, port, leg.Node.Name)
			}
		}
	}
}

func markOf(d *Diagram, name string) layout.Mark {
	return d.plan.Marks[slices.IndexFunc(d.plan.Marks, func(m layout.Mark) bool { return m.Node.Name == name })]
}

const junction = `
tappet: 1
elements:
  W: {kind: end, at: [0, 0]}
  P: {kind: point, at: [100, 0]}
  E1: {kind: end, at: [300, 0]}
  E2: {kind: end, at: [300, -20]}
  A: {kind: main-signal, at: [60, 4]}
  B: main-signal
  T0: track
  T1: track
  T2: {kind: track, at: [[120, -20], [300, -20]]}
links: [[W, T0, A>, P.tip-left, <B, T1, E1], [P.right, T2, E2]]
`

func TestSignalsFaceTheirWayAndLeftIsLeft(t *testing.T) {
	station := parsed(t, junction)
	station.Hints.IgnoreDrawing = true
	d := New(station)
	if a, b := markOf(d, "A"), markOf(d, "B"); a.Heading.X != 1 || b.Heading.X != -1 || a.At.X >= markOf(d, "P").At.X {
		t.Errorf("A is %v and B is %v", a, b)
	}
	if left, right := markOf(d, "E1").At, markOf(d, "E2").At; left.Y >= right.Y {
		t.Errorf("the left leg ends at %v, below the right leg at %v", left, right)
	}
}

func TestAScissorsLiesBetweenTwoStraightTracks(t *testing.T) {
	d := New(parsed(t, strings.ReplaceAll(scissors, "P", "A_long_name_")))
	level := func(name string) float64 { return markOf(d, name).At.Y }
	if level("W1") != level("E1") || level("W2") != level("E2") || 2*level("K") != level("W1")+level("W2") {
		t.Errorf("the marks are %v", d.plan.Marks)
	}
}

func TestAFilesCoordinatesAreKept(t *testing.T) {
	d := New(parsed(t, junction))
	origin := markOf(d, "W").At
	scale := (markOf(d, "E1").At.X - origin.X) / 300
	for name, want := range map[string]facts.Spot{"P": {X: 100}, "E2": {X: 300, Y: -20}, "A": {X: 60}} {
		at := markOf(d, name).At
		if math.Hypot(at.X-origin.X-want.X*scale, at.Y-origin.Y-want.Y*scale) > 0.01 {
			t.Errorf("%s is at %v, want %v times %v from %v", name, at, want, scale, origin)
		}
	}
}

func TestTheSameStationGivesTheSameFile(t *testing.T) {
	if first, second := New(parsed(t, wye)).File(), New(parsed(t, wye)).File(); first != second {
		t.Error("two drawings differ")
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `<b a="'">&amp;]]>`
	station := parsed(t, junction)
	station.Name, station.NodesByName()["A"].Name, station.NodesByName()["B"].Name = name, name, "bell\a"
	file, found := New(station).File(), false
	for decoder := xml.NewDecoder(strings.NewReader(file)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		text, _ := token.(xml.CharData)
		found = found || string(text) == name
	}
	if !found {
		t.Error("the name is not the text of a label")
	}
	if strings.Contains(file, "var(") {
		t.Error("the file needs CSS variables")
	}
}

func BenchmarkNew(b *testing.B) {
	for _, size := range []int{300, 3000, 30000} {
		station := parsed(b, string(stationgen.YAML(size)))
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				New(station)
			}
		})
	}
}

func TestAFaultIsMarkedAndListed(t *testing.T) {
	d := New(parsed(t, junction))
	file := d.File(Fault{[]string{"P", "T1", "no such name"}, "P & T1 disagree"})
	for _, want := range []string{`data-name="P" class="alarm danger"`, `data-name="T1" class="alarm danger"`, `>P &amp; T1 disagree</text>`} {
		if strings.Count(file, want) != 1 || strings.Contains(d.File(), want) {
			t.Errorf("%s is not in the faulty file once, and there alone", want)
		}
	}
}
