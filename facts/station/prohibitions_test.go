package station_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/facts/station/internal/planpro"
	"github.com/tappet-rail/tappet/facts/station/internal/railml2"
	"github.com/tappet-rail/tappet/facts/station/internal/railml3"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

func caseText(t *testing.T, name string) string { return textOf(t, "testdata/cases/"+name+".xml") }

func TestSmallFilesGiveTheirRoutes(t *testing.T) {
	for name, want := range map[string][]string{
		"r2-board-as-main-signal":      {"A-N: d200-d900 d900-d1500 + d1500-end", "N-East: d1500-end"},
		"r2-etcs-marker":               {"A-L: d200-d900 + d900-end", "L-East: d900-end"},
		"r2-placeholder-section-names": {"A-N: tcb200-tcb600 tcb600-tcb900 tcb900-tcb1500 + tcb1500-end", "N-East: tcb1500-end"},
		"r2-slip-passable":             {"A-East: X; X left; flank B for X []", "B-East: X; X right; flank A for X []", "B-NorthEast: X; X left; flank A for X []"},
		"r3-listed-approach-section":   {"A-N: W1 G1; P1 left"},
		"r3-overlap-at-signal":         {"A-N: W1 G1; P1 left + G3"},
		"r3-route-from-buffer":         {"A-N: W1 G1; P1 left", "in-A: L"},
	} {
		t.Run(name, func(t *testing.T) {
			report := inspectText(t, caseText(t, name))
			wantEqual(t, "errors", errorLines(report), nil)
			wantCourses(t, report.Station, want...)
		})
	}
}

func TestSmallFilesKeepTheirSafetyFacts(t *testing.T) {
	wantFinding(t, inspectText(t, caseText(t, "pp-bare-paths-dropped")), "path-without-route: the path B-C has no route")
	wantEqual(t, "special exclusion", conflicting(t, inspectText(t, caseText(t, "pp-special-exclusion")).Station, "A.B", "B.C"), true)
	for _, art := range []string{"EIBKW", "EABKW", "EBKW", "sonstige"} {
		s := inspectText(t, edited(t, caseText(t, "pp-curved-single-slip"), "EIBKW", art)).Station
		wantEqual(t, art, conflicting(t, s, "A.N", "B.P"), true)
	}
	derailer := inspectText(t, caseText(t, "r2-derailer-behind-signal")).Station.NodesByName()["D"]
	wantEqual(t, "the derailer's sections", len(derailer.Sections), 1)

	report := inspectText(t, caseText(t, "r2-one-detector-off-track"))
	wantFinding(t, report, "error: broken-detector: trainDetector d2001")
	wantEqual(t, "the rest", routeList(report.Station.Routes), "A-East")
	wantEqual(t, "marked", report.Findings[0].Elements, []string{report.Station.NodesByName()["East"].Beyond(facts.Joint).Node.Name})
}

func TestPlanProExclusions(t *testing.T) {
	const onward = "\nSignal y #Y @e4:290:in Signal_Fiktiv=\nFstr_Fahrweg n1-y ID_Start=n1 ID_Ziel=y ~e2:500:600 ~e4:0:290\nFstr_Zug_Rangier r5 ID_Fstr_Fahrweg=n1-y Fstr_Art=ZR" +
		"\nSignal w #W @e1:5:gegen Signal_Fiktiv=\nFstr_Fahrweg p1-w ID_Start=p1 ID_Ziel=w ~e2:0:100 ~e1:5:1000\nFstr_Zug_Rangier r6 ID_Fstr_Fahrweg=p1-w Fstr_Art=ZR" +
		"\nSignal z #Z @e3:300:gegen Signal_Fiktiv=\nFstr_Fahrweg z-n2 ID_Start=z ID_Ziel=n2 ~e3:100:300\nFstr_Zug_Rangier r7 ID_Fstr_Fahrweg=z-n2 Fstr_Art=RR" +
		"\nGleis_Bezeichnung one ~e2:100:500\n"
	plain := inspectText(t, planPro(passingLoop+onward)).Station
	for _, c := range []struct{ old, addition, a, b string }{
		{"Signal n1 ", "Signal_Fstr/Durchfahrt=verboten ", "A.N1", "N1.Y"},
		{"Signal n1 ", "Signal_Fstr_Aus_Inselgleis/ID_ZgFahrt_Gleichzeitig_Verbot=one ", "N1.Y", "P1.W"},
		{"Fla_Schutz s3 ", "Fla_Signal_Zielsperrung=true ", "N1.Y", "Z-N2"},
		{"Fstr_Zug_Rangier r6 ", "ID_Fstr_Ausschluss_Besonders=r4 ", "N2-X", "P1.W"},
	} {
		s := inspectText(t, planPro(edited(t, passingLoop+onward, c.old, c.old+c.addition))).Station
		wantEqual(t, c.addition, []bool{conflicting(t, plain, c.a, c.b), conflicting(t, s, c.a, c.b)}, []bool{false, true})
		mustSurviveSaving(t, s)
	}
	wantFinding(t, inspectLoop(t, "r4 ", "r4 ID_Fstr_Ausschluss_Besonders=gone "), "error: unknown-route: route N2-X excludes gone")
}

func TestWhatIsOutOfUseCarriesNoRoute(t *testing.T) {
	for _, fixed := range []string{"Weiche_Element/Weiche_Betriebsart=links", "W_Kr_Gsp_Stellart=stillgelegt_links"} {
		report := inspectLoop(t, "#W1\n", "#W1 "+fixed+"\n")
		wantFinding(t, report, "error: barred-route: route A2 is left out, since it needs W1 right, which the plan fixes left")
		wantEqual(t, "runs without it", fmt.Sprint(routeList(report.Station.Routes), report.Incomplete()), "A.N1 A.N1D2 N2-X<nil>")
	}

	slip := caseText(t, "r2-slip-passable")
	closed := edited(t, slip, `<track id="t3">`, `<track id="t3"><states><state disabled="true" status="closed"/></states>`)
	wantEqual(t, "closed track", routeList(inspectText(t, closed).Station.Routes), "A-East B-East")
	branch := edited(t, textOf(t, railML2File), `orientation="outgoing"`, `orientation="outgoing" passable="false"`)
	wantEqual(t, "impassable branch", routeList(inspectText(t, branch).Station.Routes), "A-N1 P1-west N1-east N2-east")

	junction := caseText(t, "r3-overlap-at-signal")
	wantEqual(t, "with the one way", errorLines(inspectText(t, edited(t, junction, `"Both"`, `"AB"`))), nil)
	wantFinding(t, inspectText(t, edited(t, junction, `"Both"`, `"BA"`)), "barred-route: route A-N is left out, since it runs against the one-way netRelation ag")
	for _, id := range []string{"g", "sw"} {
		states := `<infrastructureStates><infrastructureState><elementState refersToElement="` + id + `" value="closed"/></infrastructureState></infrastructureStates>`
		wantFinding(t, inspectText(t, edited(t, junction, "</infrastructure>", states+"</infrastructure>")), "which is closed")
	}
}

func unknownData(report *station.Report) (lines []string) {
	for _, note := range report.Notes {
		if name, unknown := strings.CutPrefix(note.What, "unknown data "); unknown && note.Severity == station.Warning && note.First.Line > 0 {
			lines = append(lines, fmt.Sprint(name, " ", note.Count))
		}
	}
	return lines
}

func TestUnknownDataIsNamedOnce(t *testing.T) {
	pp, r2, r3 := caseText(t, "pp-special-exclusion"), caseText(t, "r2-etcs-marker"), caseText(t, "r3-overlap-at-signal")
	for _, c := range []struct{ text, old, replacement, want string }{
		{pp, "<Fstr_Zug>", "<Fstr_Zug><Verbot><Wert>ja</Wert></Verbot>", "Fstr_Zug_Rangier/Fstr_Zug/Verbot 2"},
		{pp, "<Signal>", "<Signal><Neu><A><Wert>1</Wert></A><B><Wert>2</Wert></B></Neu>", "Signal/Neu/A 3"},
		{pp, "<Signal>", `<Signal gesperrt="true">`, "Signal/@gesperrt 3"},
		{pp, "<Container>", "<Container><Sperre><Identitaet><Wert>s</Wert></Identitaet><Art><Wert>x</Wert></Art></Sperre>", "Sperre/Art 1"},
		{r2, "<signal ", `<signal x:barred="true" `, "signal/@barred 2"},
		{r2, "</signal>", "<interlock/></signal>", "signal/interlock 2"},
		{r3, "<routeEntry", `<mustNotUse ref="w"/><routeEntry`, "route/mustNotUse 1"},
		{r3, `<switchIL `, `<switchIL isKeyLocked="true" `, "switchIL/@isKeyLocked 1"},
		{r3, `<switchIL `, `<switchIL isKeyLocked="false" `, ""},
	} {
		wantEqual(t, "as it is", unknownData(inspectText(t, c.text)), nil)
		wantEqual(t, c.replacement, strings.Join(unknownData(inspectText(t, strings.ReplaceAll(c.text, c.old, c.replacement))), ", "), c.want)
	}

	var many strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&many, `a%d="" `, i)
	}
	lines := unknownData(inspectText(t, edited(t, r2, "<signal ", "<signal "+many.String())))
	wantEqual(t, "the end of a long list", lines[200:], []string{"of further names 800"})
}

// A table must not claim a field that the reader's code never names.
func TestTablesClaimOnlyWhatIsRead(t *testing.T) {
	// These are groups on the way to a field, or have names that the code puts together.
	composed := strings.Fields(`ID_TOP_Knoten_A ID_TOP_Knoten_B TOP_Anschluss_A TOP_Anschluss_B Massnahme_L Massnahme_R ID_Fla_Schutz_L ID_Fla_Schutz_R
		elementA elementB positionOnA positionOnB relatedLevelCrossingAndState relatedLockAndState ID_Bedien_Anzeige_Element`)
	for folder, table := range map[string]xmltree.Table{"planpro": planpro.Table, "railml2": railml2.Table, "railml3": railml3.Table} {
		files, _ := os.ReadDir(filepath.Join("internal", folder))
		code, read := "", table.Everywhere.Read
		for _, file := range files {
			if file.Name() != "table.go" {
				code += textOf(t, filepath.Join("internal", folder, file.Name()))
			}
		}
		for _, fields := range table.Objects {
			read += " " + fields.Read
		}
		for name := range strings.FieldsSeq(read) {
			if !strings.Contains(code, `"`+name+`"`) && !slices.Contains(composed, name) {
				t.Errorf("%s never reads %s", folder, name)
			}
		}
	}
}

func TestAGoalWithoutDetectionIsReported(t *testing.T) {
	const text = "tappet: 1\nelements: {W: end, A: main-signal, T: track, G: {kind: plain, length: 300}, E: end}\nlinks: [[W, A>, T, G, E]]"
	wantFinding(t, inspectText(t, text), "warning: undetected: route A-E ends on the track G")
	wantEqual(t, "a stub", findingLines(inspectText(t, edited(t, text, "300", "20"))), nil)
	wantEqual(t, "the open line", findingLines(inspectText(t, edited(t, text, "E: end", "E: open-end"))), nil)
}
