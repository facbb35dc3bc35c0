package station_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/walk"
)

func inspectLoop(t *testing.T, old, replacement string) *station.Report {
	t.Helper()
	return inspectText(t, planPro(edited(t, passingLoop, old, replacement)))
}

// waysAcross lists the routes between signals, each with its positions.
func waysAcross(t *testing.T, s *facts.Station) string {
	t.Helper()
	var ways []string
	for _, route := range s.Routes {
		if path, _ := walk.Route(route); route.Goal.Kind.IsSignal() {
			way := route.Start.Name + route.Goal.Name
			for _, setting := range path.Settings() {
				way += " " + setting.Node.Name + " " + setting.Position.String()
			}
			ways = append(ways, way)
		}
	}
	mustSurviveSaving(t, s)
	slices.Sort(ways)
	return strings.Join(ways, ", ")
}

func conflicting(t *testing.T, s *facts.Station, a, b string) bool {
	t.Helper()
	return strings.Contains(" "+routeList(routeNamed(t, s, a).Conflicts)+" ", " "+b+" ")
}

func TestPlanProStation(t *testing.T) {
	report := inspectText(t, planPro(passingLoop))
	s, nodes := report.Station, report.Station.NodesByName()
	wantEqual(t, "findings", findingLines(report), nil)
	wantCourses(t, s,
		"A.N1: W1 G1; W1 left; flank Gs right for W1 [] + G3 W2 G4; W2 right; flank N2 for W2 []",
		"A.N1D2: W1 G1; W1 left; flank Gs right for W1 [] + G3",
		"A2: W1 G2; W1 right; Gs left; flank P1 for W1 []",
		"N2-X: W2 G4; W2 left")
	wantEqual(t, "id", s.Routes[0].SourceID, "r2")
	wantEqual(t, "release", s.Routes[0].Overlap.Release, 45*time.Second)
	wantEqual(t, "shunting", []bool{s.Routes[2].Shunting, s.Routes[3].Shunting}, []bool{false, true})
	wantEqual(t, "approach", nodeList(s.Routes[0].Approach()), "Süd")
	wantEqual(t, "line", *nodes["Süd"].Sections[0], facts.Node{Name: "Süd", Kind: facts.KindSection, SourceID: "fs"})
	wantEqual(t, "kinds", []facts.Kind{nodes["Süd"].Kind, nodes["P2"].Kind, nodes["X"].Kind},
		[]facts.Kind{facts.KindLineTrack, facts.KindShuntingSignal, facts.KindVirtualSignal})
	stub := nodes["A"].Beyond(facts.Back).Node
	wantEqual(t, "stub", stub.Kind == facts.KindPlainTrack && stub.Length == 10, true)
	wantEqual(t, "platforms", []bool{nodes["G1"].Platform, nodes["G2"].Platform}, []bool{true, false})
	wantEqual(t, "frogs", []bool{nodes["W1"].MovableFrog, nodes["W2"].MovableFrog}, []bool{true, false})
	wantEqual(t, "fouling", nodes["W2"].Fouling, []facts.Fouling{{Section: nodes["G1"].Sections[0]}})
	wantEqual(t, "open ends", []bool{nodes["end-west"].Open, nodes["buffer-stop"].Open}, []bool{true, false})
	wantEqual(t, "equipment", nodeList(s.Equipment), "Va")
	wantNote(t, report, "boards", 1)
}

func TestPlanProStateFileAndSeveralTrades(t *testing.T) {
	whole := planPro(passingLoop)
	want := savedText(t, inspectText(t, whole).Station)
	for _, text := range []string{
		strings.ReplaceAll(whole, "LST_Zustand_Ziel", "LST_Zustand"),
		edited(t, whole, "<Fla_Schutz>", "</Container></LST_Zustand_Ziel><LST_Zustand_Ziel><Container><Fla_Schutz>"),
		zipped(t, "manifest.xml", "<m/>", "layout.xml", "<l/>", `plan\content.xml`, whole),
	} {
		wantEqual(t, "station", savedText(t, inspectText(t, text).Station), want)
	}
}

func TestPlanProSlipsAndCrossings(t *testing.T) {
	for objects, want := range map[string]string{
		doubleSlip: "AC 1CD right 1AB left, AD 1CD right 1AB right, BC 1CD left 1AB left, BD 1CD left 1AB right",
		singleSlip: "AC 1AB left 1CD right, AD 1AB right, BC 1CD left",
		diamond:    "AD, BC",
	} {
		s := inspectText(t, planPro(objects)).Station
		wantEqual(t, "ways", waysAcross(t, s), want)
		wantEqual(t, "the straight ways conflict", conflicting(t, s, "A-D", "B-C"), true)
	}
}

func TestPlanProFlankOfACrossingLiesOnTheOtherStrand(t *testing.T) {
	report := inspectText(t, planPro(diamond+`
Fstr_Fahrweg a-d ID_Start=a ID_Ziel=d ~one:50:150
Fla_Schutz s1 ID_Anforderer_Element=xa Fahrt_Ueber=links ID_Fla_Signal=a
Fla_Schutz s2 ID_Anforderer_Element=xa Fahrt_Ueber=rechts ID_Fla_Signal=b`))
	wantEqual(t, "flank", flankList(report.Station.Routes[0].Flank), "B for 7 [track-two/3]")
}

func TestPlanProGoalsThatAreNoSignals(t *testing.T) {
	for goal, want := range map[string]string{"ID_Ziel=stop": "buffer-stop", "ID_Ziel=m2\nMarkanter_Punkt m2 #Ra10 ID_Markante_Stelle=o\nSonstiger_Punkt o @e4:200": "Ra10"} {
		report := inspectLoop(t, "ID_Ziel=x ~e3:0:100 ~e4:0:296", "~e3:0:100 ~e4:0:200 "+goal)
		wantEqual(t, "goal", report.Station.Routes[3].Goal.Name, want)
	}
	report := inspectLoop(t, "ID_Ziel=n2 ~e1", "ID_Ziel=p2 ~e1")
	wantEqual(t, "goal behind a signal", report.Station.Routes[2].Goal.Name, "P2/rear")
}

func TestPlanProSpaceBeyondTheProtectorIsKept(t *testing.T) {
	report := inspectLoop(t, "Fla_Schutz s3", "Fla_Freimelde_Zuordnung z ID_Fla_Schutz=s2 ID_FMA_Anlage=f1 Fla_Raum_Freimeldung=true\nFla_Schutz s3")
	wantEqual(t, "flank", flankList(report.Station.Routes[2].Flank), "P1 for W1 [G1]")
}

func TestPlanProHolesAreFound(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"Fla_Schutz s2", "Anhang s2", "error: missing-flank: route A2 has no flank protection at W1; P1 at stop would give it"},
		{"ID_Fla_Signal=p1", "ID_Fla_Signal=gone", "error: broken-flank: flank entry s2: its ID_Fla_Signal is no signal"},
		{"ID_Fla_Signal=p1", "ID_Fla_W_Gsp_Element=w2", "error: broken-flank: flank entry s2: it gives point W2 no position"},
		{"~e3:100:600", "~e2:0:500", "error: broken-route: route A2: its stored edges do not lead from A to N2"},
		{"ID_Fstr_DWeg=d2 ", "ID_Fstr_DWeg=gone ", "error: broken-route: route A.N1: its overlap"},
		{"ID_W_Kr_Gsp_Element=w2 Element_V", "ID_W_Kr_Gsp_Element=w1 Element_V", "overlap D1 of N1 runs over point W2, and has no Fstr_DWeg_W_Kr"},
		{"f2 ID_Gleis_Abschnitt=g2", "f2 ID_Gleis_Abschnitt=gone", "error: broken-section"},
		{"~e3:100:600", "~e3:100:600 ~e2:0:500", "warning: wrong-extent: route A2 does not run over its stored edge e2"},
		{"@e1:800:in", "@e1:8000:in", "error: broken-signal: signal A is left out"},
		{"@e2:500:in", "@e2:180:in", "warning: signal-inside-section: signal N1"},
	} {
		wantFinding(t, inspectLoop(t, c.old, c.replacement), c.want)
	}
	wantRefusal(t, planPro(edited(t, passingLoop, "@e3:550:in", "@e3:5500:in")), "file:16:1: derailer Gs stands on no track")
	wantRefusal(t, planPro(edited(t, passingLoop, "n2:Links", "n2:Rechts")), "3 edges meet at TOP_Knoten n2")
	wantRefusal(t, planPro(edited(t, passingLoop, "e4 300", "e4 long")), "TOP_Kante e4 has no length")
	wantRefusal(t, planPro(""), "has no track")
}

func TestPublicPlanProFlankExamples(t *testing.T) {
	first := mustInspect(t, publicFile(t, "planpro/flank-protection-example1.ppxml")).Station
	wantEqual(t, "protector", routeNamed(t, first, "99N1-99N2").Flank[0].By.Name, "99N3")

	second := mustInspect(t, publicFile(t, "planpro/flank-protection-example2.ppxml")).Station
	protection := routeNamed(t, second, "60E1-60A1").Flank[0]
	if !strings.HasSuffix(protection.By.SourceID, "aed72") || protection.Position != facts.Left {
		t.Errorf("protected by %s lying %s", protection.By.SourceID, protection.Position)
	}

	crossing := mustInspect(t, publicFile(t, "planpro/Kr-Sample.ppxml")).Station
	wantEqual(t, "crossings", countKind(crossing, facts.KindCrossing), 1)
	wantCourses(t, crossing, "40A.40N: 40W1")
}
