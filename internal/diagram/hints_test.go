package diagram

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
)

func TestHintsAreFollowed(t *testing.T) {
	aldwick := string(examples.StationYAML())
	leftOf := func(a, b facts.Spot) bool { return a.X < b.X }
	above := func(a, b facts.Spot) bool { return a.Y < b.Y }
	level := func(a, b facts.Spot) bool { return a.Y == b.Y }
	for _, c := range []struct {
		station, hints, a, b string
		holds                func(a, b facts.Spot) bool
	}{
		{aldwick, "left-to-right: [W8, W1]", "W8", "W1", leftOf},
		{aldwick, "top-to-bottom: [T3, T2, T1]", "N3", "N1", above},
		{aldwick, "top-to-bottom: [T3, T1], left-to-right: [W1, W8]", "N3", "N1", above},
		{longLine(false), "in-line: [W, Loop0], rows: 1", "W", "Loop0", level},
		{longLine(false), "top-to-bottom: [[Loop2, Main2], [Main3, Loop3]], in-line: [W, Main2, Main3], rows: 1", "Loop2", "Main2", above},
		{wye, "in-line: [E1, T3, E3]", "E1", "E3", level},
		{junction, "coordinates: false, top-to-bottom: [E2, E1]", "E2", "E1", above},
	} {
		spot := func(d *Diagram, name string) facts.Spot {
			parts := d.PartsNamed(name)
			if part := d.Parts[parts[len(parts)-1]]; part.Shape != Symbol {
				middle, _ := part.course.At(part.course.Length() / 2)
				return middle
			}
			return markOf(d, name).At
		}
		station := parsed(t, c.station+"\ndiagram: {"+c.hints+"}")
		d := New(station)
		checkGeometry(t, d)
		if !c.holds(spot(d, c.a), spot(d, c.b)) || len(d.UnmetHints()) > 0 || crossingLines(d) > 0 {
			t.Errorf("with %s: %s is at %v and %s at %v; unmet are %q", c.hints, c.a, spot(d, c.a), c.b, spot(d, c.b), d.UnmetHints())
		}
		station.Hints = facts.Hints{IgnoreDrawing: true, Rows: 1}
		if plain := New(station); c.holds(spot(plain, c.a), spot(plain, c.b)) {
			t.Errorf("%s holds without the hint too", c.hints)
		}
	}
}

func TestAHintThatCannotHoldIsNamed(t *testing.T) {
	d := New(parsed(t, string(examples.StationYAML())+"\ndiagram: {in-line: [T1, T2]}"))
	if !slices.Equal(d.UnmetHints(), []string{"T1 is not in line with T2"}) {
		t.Errorf("unmet are %q", d.UnmetHints())
	}
}

func TestCoordinatesOfSomeJunctionsGuideTheLayout(t *testing.T) {
	d := New(parsed(t, strings.Replace(junction, "W: {kind: end, at: [0, 0]}", "W: end", 1)))
	if p, e1, e2 := markOf(d, "P").At, markOf(d, "E1").At, markOf(d, "E2").At; p.Y != e1.Y || e2.Y >= e1.Y || p.X >= e1.X {
		t.Errorf("P is at %v, E1 at %v and E2 at %v", p, e1, e2)
	}
}

func TestALoopWhosePointsAloneHaveSpotsKeepsBothTracks(t *testing.T) {
	d := New(parsed(t, `
tappet: 1
elements: {W: {kind: end, at: [9, 0]}, P: {kind: point, at: [6, 0]}, Q: {kind: point, at: [3, 0]}, E: {kind: end, at: [0, 0]}, T1: track, T2: track}
links: [[W, P.tip-left, T1, Q.right-tip, E], [P.right, T2, Q.left]]
`))
	checkGeometry(t, d)
	if w, e := markOf(d, "W").At, markOf(d, "E").At; w.X <= e.X || w.Y != e.Y {
		t.Errorf("W is at %v and E at %v", w, e)
	}
}

// The file's lines are the oracle for what its spots alone should give.
func TestRailMLSpotsPlaceThePointsAsItsLinesDo(t *testing.T) {
	data, err := os.ReadFile(filepath.Join(sharedStations(t), "railml3/Example_1.railml"))
	if err != nil {
		t.Fatal(err)
	}
	lines, spots := New(parsed(t, string(data))), New(parsed(t, strings.ReplaceAll(string(data), "linearElementProjection", "unknown")))
	points := strings.Fields("Sw04 Sw06 Sw07 Sw12 Sw13")
	for _, a := range points {
		for _, b := range points {
			order := func(d *Diagram) [2]int {
				return [2]int{cmp.Compare(markOf(d, a).At.X, markOf(d, b).At.X), cmp.Compare(markOf(d, a).At.Y, markOf(d, b).At.Y)}
			}
			if order(spots) != order(lines) {
				t.Errorf("%s lies %v to %s, want %v", a, order(spots), b, order(lines))
			}
		}
	}
}

func TestTheManualsHintsHold(t *testing.T) {
	page, err := os.ReadFile("../../docs/guides/diagram.md")
	if err != nil {
		t.Fatal(err)
	}
	_, hints, _ := strings.Cut(string(page), "```yaml")
	hints, _, _ = strings.Cut(hints, "```")
	if station := parsed(t, string(examples.StationYAML())+hints); len(station.Hints.InLine) == 0 || New(station).UnmetHints() != nil {
		t.Errorf("these do not hold on the example: %s", hints)
	}
}
