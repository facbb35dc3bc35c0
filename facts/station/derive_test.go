package station_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/walk"
)

// sketch makes a station from its links. An element's first letter tells its
// kind, unless more describes it. Tracks are 100 m long, the others 0.
func sketch(t *testing.T, links string, more ...string) *facts.Station {
	t.Helper()
	return mustParse(t, sketchText(links, more...))
}

func sketchText(links string, more ...string) string {
	kinds := map[byte]string{'E': "end", 'O': "open-end", 'T': "{kind: track, length: 100}", 'U': "plain", 'W': "point", 'K': "crossing",
		'X': "double-slip", 'Y': "single-slip", 'D': "derailer", 'S': "shunting-signal", 'A': "main-signal", 'B': "main-signal"}
	text, listed := "elements:\n", map[string]bool{}
	for _, element := range more {
		name, _, _ := strings.Cut(element, ":")
		text, listed[name] = text+"  "+element+"\n", true
	}
	chains := "links:\n"
	for chain := range strings.SplitSeq(links, ";") {
		chains += "  - [" + strings.Join(strings.Fields(chain), ", ") + "]\n"
		for item := range strings.FieldsSeq(chain) {
			if name, _, _ := strings.Cut(strings.Trim(item, "<>"), "."); !listed[name] {
				text, listed[name] = text+"  "+name+": "+kinds[name[0]]+"\n", true
			}
		}
	}
	return text + chains
}

func TestDerivedRoutes(t *testing.T) {
	const crossover = "O1 T1 A1> W1.tip-left T2 E1; O2 T3 A2> W2.left-tip T4 E2; W1.right W2.right"
	const twoCrossovers = "O1 A1> W1.tip-left W3.left-tip T1 E1; O2 W2.left-tip W4.tip-left T2 E2; W1.right W2.right; W4.right W3.right"
	for name, c := range map[string]struct {
		links string
		more  []string
		want  string
	}{
		"past signals that face away or are for shunting": {"O T1 A1> T2 <B T3 S> T4 A2> T5 E", nil, "A1-A2 B-O A2-E"},
		"a reversing loop needs its point twice":          {"E T1 <B A> W.tip-left T2 W.right", nil, "B-E"},
		"a signal in the loop makes two routes of it":     {"E T1 A> W.tip-left T2 B> T3 W.right", nil, "A-B B-E"},
		"a slip is not crossed twice":                     {"E1 A> X.nw-se T1 X.sw-ne T2 E2", nil, "A-E2"},
		"a crossing may be":                               {"E1 A> K.nw-se T1 K.sw-ne T2 E2", nil, "A-E2"},
		"a single slip has one curve":                     {"O1 A1> Y.nw-se T1 E1; O2 A2> Y.sw-ne T2 E2", nil, "A1-E1 A1-E2 A2-E2"},
		"a double slip has no sharp turn":                 {"O1 A1> X.nw-se T1 E1; O2 A2> X.sw-ne T2 E2", nil, "A1-E1 A1-E2 A2-E1 A2-E2"},
		"scissors have no way back through their crossing": {
			"O1 A1> W1.tip-left W2.left-tip T1 E1; O2 A2> W3.tip-left W4.left-tip T2 E2; W1.right K.nw-se W4.right; W3.right K.sw-ne W2.right",
			nil, "A1-E1 A1-E2 A2-E1 A2-E2"},
		"signals face to face at one spot": {"O1 A1> T1 A2> <B2 T2 <B1 O2", nil, "A1-A2 A2-O2 B2-O1 B1-B2"},
		"signals back to back at one spot": {"O1 A1> T1 <B2 A2> T2 <B1 O2", nil, "A1-A2 B2-O1 A2-O2 B1-B2"},
		"a circle with one signal":         {"T1 A> T2 T1", nil, ""},
		"a detour":                         {twoCrossovers, nil, "A1-E1 A1-E1/2 A1-E2"},
		"coupled points":                   {crossover, []string{"W1: {kind: point, coupled: W2}"}, "A1-E1 A1-E2 A2-E2"},
		"coupled points that lie opposite": {crossover, []string{"W1: {kind: point, coupled: W2, opposite: true}"}, "A1-E1 A2-E2"},
		"a crossover whose points lie opposite": {"O1 A1> W1.tip-left T2 E1; O2 A2> W2.right-tip T4 E2; W1.right W2.left",
			[]string{"W1: {kind: point, coupled: W2, opposite: true}"}, "A1-E1 A1-E2 A2-E2"},
	} {
		wantEqual(t, name, routeList(sketch(t, c.links, c.more...).Routes), c.want)
	}
}

func TestTheRegularRouteHasFewestPoints(t *testing.T) {
	s := sketch(t, "O A> W1.tip-right T1 W2.right-tip T2 E1; W1.left W3.tip-left W2.left; W3.right E2")
	wantEqual(t, "W1", facts.Decision(routeNamed(t, s, "A-E1").Decisions, s.NodesByName()["W1"]), facts.Right)
}

func TestDerivedOverlaps(t *testing.T) {
	for _, c := range []struct {
		beyond string
		metres int
		want   string
	}{
		{"T1 T2 T3 E", 0, ""},
		{"T1 T2 T3 E", 100, "T1"},
		{"T1 T2 T3 E", 101, "T1 T2"},
		{"T1 T2 T3 U E", 900, "T1 T2 T3"},
		{"T1 <B2 T2 B3> T3 E", 900, "T1 T2"},
		{"E", 200, ""},
		{"W.tip-left T1 T2 E1; W.right T3 T4 T5 E2", 200, "W T1 T2"},
		{"W.tip-left T1 E1; W.right T3 T4 T5 E2", 200, "W T3 T4"},
		{"W.tip-left T1 T2 W.right", 900, "W T1 T2"},
	} {
		s := mustParse(t, sketchText("O A> T0 B> "+c.beyond)+fmt.Sprintf("derive: {overlap: %d}", c.metres))
		overlap, err := walk.Overlap(routeNamed(t, s, "A-B"))
		if err != nil {
			t.Fatal(err)
		}
		wantEqual(t, fmt.Sprint(c.metres, " m of ", c.beyond), nodeList(overlap.Sections()), c.want)
	}
}

func TestFlankSearch(t *testing.T) {
	for name, c := range map[string]struct {
		leg  string
		more []string
		want string
	}{
		"a signal that faces the vehicles":   {"T1 B> T2 <S T3 E2", nil, "S for W [T1 T2]"},
		"a derailer":                         {"T1 D T2 E2", nil, "D right for W [T1]"},
		"a point that turns them away":       {"W2.left-tip E2; W2.right E3", nil, "W2 right for W []"},
		"on through a point's tip":           {"W2.tip-left <B1 E2; W2.right T1 <B2 E3", nil, "B1 for W [W2], B2 for W [W2 T1]"},
		"a point needed both ways":           {"W2.tip-left W3.left-tip T1 <B E2; W2.right W3.right", nil, "W3 right for W [W2], B for W [W2 W3 T1]"},
		"a coupled point that cannot":        {"W2.left-tip <B E2; W2.right E3", []string{"W2: {kind: point, coupled: W}"}, "B for W [W2]"},
		"one that lies opposite can":         {"W2.left-tip <B E2; W2.right E3", []string{"W2: {kind: point, coupled: W, opposite: true}"}, "W2 right for W []"},
		"a single slip's side with no curve": {"Y.sw-ne E2; E3 Y.nw-se E4", nil, "Y right for W []"},
		"a buffer stop":                      {"T1 E2", nil, "E2 for W [T1]"},
		"a loop ends the search":             {"T1 W2.tip-left T2 W2.right", nil, "W left for W [T1 W2 T2]"},
	} {
		s := sketch(t, "O A> W.tip-left T0 E1; W.right "+c.leg, c.more...)
		wantEqual(t, name, flankList(routeNamed(t, s, "A-E1").Flank), c.want)
	}
}

func TestFlankSearchOnACircle(t *testing.T) {
	s := sketch(t, "T1 A> W.tip-right T2 T3 T1; W.left T4 E")
	wantEqual(t, "routes", routeList(s.Routes), "A-E")
	wantEqual(t, "all of the circle but the approach", flankList(s.Routes[0].Flank), "W left for W [T2 T3]")
}

func TestImpliedConflicts(t *testing.T) {
	const merge = "O1 A1> T1 B1> W.left-tip T3 T4 E; O2 A2> T2 B2> W.right"
	const twoSidings = "O1 A1> W1.tip-left T1 E1; W1.right T3 E3; O2 A2> W2.tip-left T2 E2; W2.right T4 E4"
	for name, c := range map[string]struct {
		links, route string
		more         []string
		want         string
	}{
		"an exit may take the overlap, and overlaps may merge": {merge, "A1-B1", nil, "B2-E"},
		"but not over a movable frog":                          {merge, "A1-B1", []string{"W: {kind: point, movable-frog: true}"}, "A2-B2 B2-E"},
		"a route into the overlap from the far side":           {"O1 A1> T1 A2> <B2 T2 <B1 O2", "A1-A2", nil, "B2-O1 B1-B2"},
		"coupled points":                   {twoSidings, "A1-E1", []string{"W1: {kind: point, coupled: W2}"}, "A1-E3 A2-E4"},
		"coupled points that lie opposite": {twoSidings, "A1-E1", []string{"W1: {kind: point, coupled: W2, opposite: true}"}, "A1-E3 A2-E2"},
	} {
		route := routeNamed(t, sketch(t, c.links, c.more...), c.route)
		wantEqual(t, name, routeList(route.Conflicts), c.want)
		wantEqual(t, name+": excludes", routeList(route.Excludes), "")
	}
}

func TestDerivationIsCapped(t *testing.T) {
	// Each diamond doubles the ways.
	ladder := func(last string) string {
		links, legs := "O A>", ""
		for i := range 40 {
			links += fmt.Sprintf(" Wa%d.tip-left Wb%d.left-tip", i, i)
			legs += fmt.Sprintf("; Wa%d.right Wb%d.right", i, i)
		}
		return filepath.Join(folderOf(t, "s.yaml", "tappet: 1\n"+sketchText(links+last+legs)), "s.yaml")
	}
	report := mustInspect(t, ladder(" E"))
	wantEqual(t, "the best ways", len(report.Station.Routes), 8)
	wantFinding(t, report, "warning: too-many-ways: signal A has more than 256 ways on")
	wantEqual(t, "dead ends", len(mustInspect(t, ladder(" W.tip-left T W.right")).Station.Routes), 0)
	if _, err := station.Inspect(ladder(" E"), station.Options{MaxRoutes: 5}); err == nil || !strings.Contains(err.Error(), "stopped at signal A") {
		t.Errorf("past the limit of routes: %v", err)
	}
}

func TestThinningKeepsTheRegularRouteToEveryGoal(t *testing.T) {
	links, legs := "O A> Wz.tip-left", ""
	for i := range 20 {
		links += fmt.Sprintf(" Wa%d.tip-left Wb%d.left-tip", i, i)
		legs += fmt.Sprintf("; Wa%d.right Wb%d.right", i, i)
	}
	s := sketch(t, links+" Wy.left-tip Wx.tip-left E1; Wx.right E2; Wz.right T Wy.right"+legs)
	for _, name := range []string{"A-E1", "A-E2"} {
		wantEqual(t, name, facts.Decision(routeNamed(t, s, name).Decisions, s.NodesByName()["Wz"]), facts.Right)
	}
}
