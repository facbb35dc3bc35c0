package station_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

func TestRailML3Station(t *testing.T) {
	report := mustInspect(t, railML3File)
	s, nodes := report.Station, report.Station.NodesByName()
	wantEqual(t, "errors", errorLines(report), nil)
	wantCourses(t, s,
		"A1: tW1 G1; W1 left; flank W2 left for W1 [] + tW3 tS2; W3 left",
		"A2: tW1 tW2 G2; W1 right; W2 right; flank B for W2 [], B [G1]",
		"B2: tW2 G2; W2 left")
	wantEqual(t, "release", s.Routes[0].Overlap.Release, 90*time.Second)
	wantEqual(t, "shunting", []bool{s.Routes[1].Shunting, s.Routes[2].Shunting}, []bool{false, true})
	wantEqual(t, "approach", nodeList(s.Routes[0].Approach()), "Süd")
	wantEqual(t, "kinds", []facts.Kind{nodes["B"].Kind, nodes["N2"].Kind}, []facts.Kind{facts.KindShuntingSignal, facts.KindVirtualSignal})
	wantEqual(t, "length from mileage", nodes["N2"].Beyond(facts.Front).Node.Length, 570.0)
	w1 := nodes["W1"]
	wantEqual(t, "W1", fmt.Sprintln(w1.SourceID, w1.MovableFrog, w1.Coupled.Name, w1.CoupledOpposite, w1.Drawing), "sw1 true W2 false [{50 10}]\n")
	wantEqual(t, "fouling", w1.Fouling, []facts.Fouling{{Section: nodes["tW2"], Protectors: []facts.Setting{{Node: nodes["W2"], Position: facts.Left}}}})
	wantEqual(t, "drawing of a signal", nodes["A"].Drawing, []facts.Spot{{X: 40, Y: 10}})
}

func TestRailML3HolesAreFound(t *testing.T) {
	good := textOf(t, railML3File)
	for _, c := range []struct{ old, replacement, want string }{
		{`<facingSwitchInPosition inPosition="left"><refersToSwitch ref="w1"/></facingSwitchInPosition>`, "", "error: missing-position: route A1 needs W1 left"},
		{`inPosition="left"><refersToSwitch ref="w1"`, `inPosition="right"><refersToSwitch ref="w1"`, "error: wrong-position: route A1 lists W1 as right"},
		{`inPosition="right"><refersToSwitch ref="w2"`, `inPosition="left"><refersToSwitch ref="w2"`, "error: wrong-position: route A2 lists W2 as left"},
		{`<requiresSwitchInPosition><relatedSwitchAndPosition inPosition="left"><refersToSwitch ref="w3"/></relatedSwitchAndPosition></requiresSwitchInPosition>`, "",
			"error: missing-position: route A1 needs W3 left"},
		{`<hasTvdSection ref="t1"/>`, "", "error: missing-section: route A1 runs over the section G1"},
		{`<hasTvdSection ref="t1"/>`, `<hasTvdSection ref="gone"/>`, `error: wrong-section: route A1 lists "gone"`},
		{`<additionalRelation ref="f2"/>`, "", "error: missing-flank: route A2 has no flank protection at W2; B at stop"},
		{`netElementRef="g1" pos="500"`, `netElementRef="g1" pos="5000"`, "error: broken-signal: signal N1 is left out"},
		{`<conflictsWithRoute ref="B2"/>`, "", "error: missing-conflict: routes A2 and B2"},
		{`<refersTo ref="n2"/>`, `<refersTo ref="gone"/>`, `error: broken-route: route A2 has the routeExit "gone"`},
		{`<refersTo ref="bs3"/>`, `<refersTo ref="bs1"/>`, "error: broken-route: route B2 has no way from B to bs1"},
		{`<branchLeft ref="b"/><branchRight ref="x"/>`, `<branchLeft ref="x"/><branchRight ref="b"/>`, "error: wrong-branch: switch W2"},
		{`<hasDemarcatingBufferstop ref="bs3"/>`, `<hasDemarcatingBufferstop ref="bs1"/>`, "error: broken-section: the detectors and buffer stops of section G2"},
	} {
		wantFinding(t, inspectText(t, edited(t, good, c.old, c.replacement)), c.want)
	}
	wantRefusal(t, edited(t, good, `navigability="None"`, `navigability="Both"`), "file:23:9: the navigable relations")
}

func TestRailML3TrackOfABrokenSectionStaysDetected(t *testing.T) {
	broken := edited(t, textOf(t, railML3File), `<hasDemarcatingBufferstop ref="bs3"/>`, `<hasDemarcatingBufferstop ref="bs1"/>`)
	wantEqual(t, "route", courseLine(t, inspectText(t, broken).Station.Routes[2]), "B2: tW2 d2-end; W2 left")
}

func TestRailML3WithoutInterlockingHasSectionsBetweenDetectors(t *testing.T) {
	text := regexp.MustCompile(`(?s)<interlocking>.*</interlocking>`).ReplaceAllString(textOf(t, railML3File), "")
	path, _ := walk.Route(routeNamed(t, inspectText(t, text).Station, "A-N1"))
	wantEqual(t, "sections", nodeList(path.Sections()), "W1 d1-d3")
}

const (
	singleSlipRelations = "nw-se sw-ne nw-ne"
	doubleSlipRelations = singleSlipRelations + " sw-se"

	wholeSlip = `<switchIS id="X" type="doubleSwitchCrossing"><turningBranch netRelationRef="nw-ne"/><straightBranch netRelationRef="nw-se"/></switchIS>`
	twoDrives = wholeSlip + `
		<switchIL id="east"><refersTo ref="X"/><relatedMovableElement ref="west"/><branchLeft ref="ne"/><branchRight ref="se"/></switchIL>
		<switchIL id="west"><refersTo ref="X"/><branchLeft ref="sw"/><branchRight ref="nw"/></switchIL>`
	twoParts = wholeSlip + `
		<switchIS id="cd" type="switchCrossingPart"><name name="CD"/><leftBranch netRelationRef="sw-ne"/><rightBranch netRelationRef="nw-ne"/></switchIS>
		<switchIS id="ab" type="switchCrossingPart"><name name="AB"/><leftBranch netRelationRef="nw-ne"/><rightBranch netRelationRef="nw-se"/></switchIS>`
)

// railML3Slip joins four tracks, with the signals A and B before the junction and C and D beyond it.
func railML3Slip(relations, elements string) string {
	text := `<railML version="3.2">`
	for i, track := range []string{"nw", "sw", "ne", "se"} {
		text += fmt.Sprintf(`<netElement id="%s" length="100"/>
			<signalIS id="%c"><spotLocation netElementRef="%[1]s" pos="50" applicationDirection="normal"/></signalIS>`, track, 'A'+i)
	}
	for id := range strings.FieldsSeq(relations) {
		text += fmt.Sprintf(`<netRelation id="%s" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="%s"/><elementB ref="%s"/></netRelation>`, id, id[:2], id[3:])
	}
	return text + elements + "</railML>"
}

func TestRailML3SlipsAndCrossings(t *testing.T) {
	for text, want := range map[string]string{
		railML3Slip("nw-se sw-ne", `<crossing id="X"><straightBranch netRelationRef="nw-se"/><straightBranch netRelationRef="sw-ne"/></crossing>`): "AD, BC",
		railML3Slip(singleSlipRelations, wholeSlip):       "AC X right, AD X left, BC X left",
		railML3Slip(doubleSlipRelations, wholeSlip):       "AC X right, AD X left, BC X left, BD X right",
		railML3Slip("nw-ne sw-se nw-se sw-ne", wholeSlip): "AC X right, AD X left, BC X left, BD X right",
		railML3Slip(doubleSlipRelations, twoDrives):       "AC Xb right Xa left, AD Xb right Xa right, BC Xb left Xa left, BD Xb left Xa right",
		railML3Slip(doubleSlipRelations, twoParts):        "AC CD right AB left, AD CD right AB right, BC CD left AB left, BD CD left AB right",
		railML3Slip(singleSlipRelations, twoParts):        "AC AB left CD right, AD AB right, BC CD left",
	} {
		s := inspectText(t, text).Station
		wantEqual(t, "ways", waysAcross(t, s), want)
		wantEqual(t, "the straight ways conflict", conflicting(t, s, "A-D", "B-C"), true)
	}
}

func TestRailML3ThreeWaySwitch(t *testing.T) {
	text := railML3Slip("nw-ne nw-se nw-sw", `
		<switchIS id="1"><leftBranch netRelationRef="nw-ne"/><rightBranch netRelationRef="nw-sw"/></switchIS>
		<switchIS id="2"><leftBranch netRelationRef="nw-sw"/><rightBranch netRelationRef="nw-se"/></switchIS>`)
	wantEqual(t, "ways", waysAcross(t, inspectText(t, text).Station), "AB 1 right 2 left, AC 1 left, AD 1 right 2 right")
}

func TestRailMLTutorial(t *testing.T) {
	path := publicFile(t, "railml3/tutorial.xml")
	s := mustInspect(t, path).Station
	const toCstadt = ": Arnau pt68W02 Arnau A03 Arnau X01 openline LX2.5 openline X02; 68W02 %s + entry B03 Cstadt 69W03; 69W03 left"
	wantCourses(t, s,
		"Route_68N1_69A"+fmt.Sprintf(toCstadt, "left"),
		"Route_69A_trk2: entry B03 Cstadt 69W03 Cstadt B01; 69W03 left",
		"Route_68N2_69A"+fmt.Sprintf(toCstadt, "right"))
	wantEqual(t, "coupled", s.NodesByName()["69W04"].Coupled.Name, "69GS04")

	without := func(pattern string) string {
		return regexp.MustCompile("(?s)"+pattern).ReplaceAllString(textOf(t, path), "")
	}
	wantFinding(t, inspectText(t, without(`<conflictingRoute id="crt_02">.*?</conflictingRoute>`)), "error: missing-conflict")
	wantFinding(t, inspectText(t, without(`<conflictingRoute id=.*?</conflictingRoute>`)), "error: missing-conflict")
	wantFinding(t, inspectText(t, without(`<facingSwitchInPosition id="rp_pt_swi02_li".*?</facingSwitchInPosition>`)), "error: missing-position")
}

// Each listed position is on the route as listed, and is missed if it is deleted.
func TestPublicRailML3Positions(t *testing.T) {
	routeText := regexp.MustCompile(`(?s)<route id="([^"]+)".*?</route>`)
	position := regexp.MustCompile(`(?s)<facingSwitchInPosition[^>]*inPosition="(\w+)".*?<refersToSwitch ref="il_([a-z0-9]+).*?</facingSwitchInPosition>`)
	for name, positions := range map[string]int{"railml3/Example_1.railml": 11, "railml3/Example_3.railml": 17} {
		text := textOf(t, publicFile(t, name))
		s, seen := inspectText(t, text).Station, 0
		for i, route := range routeText.FindAllStringSubmatch(text, -1) {
			wantEqual(t, "id", s.Routes[i].SourceID, route[1])
			for _, listed := range position.FindAllStringSubmatch(route[0], -1) {
				seen++
				if !slices.ContainsFunc(s.Routes[i].Decisions, func(d facts.Setting) bool { return d.Node.SourceID == listed[2] && d.Position.String() == listed[1] }) {
					t.Errorf("%s does not have %s %s", route[1], listed[2], listed[1])
				}
				holed := edited(t, text, route[0], edited(t, route[0], listed[0], ""))
				wantFinding(t, inspectText(t, holed), "error: missing-position: route "+s.Routes[i].Name)
			}
		}
		wantEqual(t, "positions", seen, positions)
	}
}
