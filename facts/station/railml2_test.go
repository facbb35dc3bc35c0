package station_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
)

func TestRailML2Station(t *testing.T) {
	report := mustInspect(t, railML2File)
	s, nodes := report.Station, report.Station.NodesByName()
	wantCourses(t, s,
		"A-N1: W1 G1; W1 right; flank Gs right for W1 [] + W2 d4-end; W2 left; flank N2 for W2 []",
		"A-N2: W1 d5-d6; W1 left; Gs left; flank P1 for W1 [] + W2 d4-end; W2 right; flank N1 for W2 []",
		"P1-west: W1 d1-end; W1 right; flank Gs right for W1 []",
		"N1-east: W2 d4-end; W2 left; flank N2 for W2 []",
		"N2-east: W2 d4-end; W2 right; flank N1 for W2 []")
	ahead, rear := nodes["A"].Beyond(facts.Back).Node, nodes["N1"].Beyond(facts.Front).Node
	wantEqual(t, "stubs", fmt.Sprint(ahead.Kind, ahead.Length, rear.Kind, rear.Length), "plain 4 plain 5")
	wantEqual(t, "id", nodes["W1"].SourceID, "sw1")
	wantEqual(t, "drawing", nodes["W1"].Drawing, []facts.Spot{{X: 20, Y: 50}})
	wantEqual(t, "platform", nodes["G1"].Platform, true)
	wantEqual(t, "open ends", []bool{nodes["west"].Open, nodes["east"].Open}, []bool{true, false})
	wantNote(t, report, "controls of level crossings", 1)
	wantEqual(t, "equipment", []facts.Kind{s.Equipment[0].Kind, s.Equipment[1].Kind}, []facts.Kind{facts.KindLevelCrossing, facts.KindDistantSignal})
	wantNote(t, report, "boards", 1)
}

// railML2Crossing has the signals A and D on the track that runs through, B before the crossing and C beyond it.
func railML2Crossing(kind string) string {
	return `<infrastructure><tracks>
<track id="through"><trackTopology><trackBegin pos="0"/><trackEnd pos="200"/><connections>
  <crossing id="X" pos="100" type="` + kind + `">
    <connection id="out" ref="c" orientation="outgoing"/><connection id="in" ref="b" orientation="incoming"/>
  </crossing></connections></trackTopology>
  <signal id="A" pos="50" dir="up" type="main"/><signal id="D" pos="150" dir="up" type="main"/></track>
<track id="before"><trackTopology><trackBegin pos="0"/><trackEnd pos="100"><connection id="b" ref="in"/></trackEnd></trackTopology>
  <signal id="B" pos="50" dir="up" type="main"/></track>
<track id="beyond"><trackTopology><trackBegin pos="0"><connection id="c" ref="out"/></trackBegin><trackEnd pos="100"/></trackTopology>
  <signal id="C" pos="50" dir="up" type="main"/></track>
</tracks></infrastructure>`
}

func TestRailML2CrossingsAndSlips(t *testing.T) {
	twoElements, _, _ := strings.Cut(railML2Crossing(""), `<track id="before">`)
	twoElements += `<track id="other"><trackTopology><trackEnd pos="200"/><connections>
	  <crossing id="Y" pos="100"><connection id="c" ref="out"/><connection id="b" ref="in"/></crossing></connections></trackTopology>
	  <signal id="B" pos="50" dir="up" type="main"/><signal id="C" pos="150" dir="up" type="main"/></track></tracks></infrastructure>`
	for text, want := range map[string]string{
		twoElements:                             "AD, BC",
		railML2Crossing("simpleCrossing"):       "AD, BC",
		railML2Crossing("simpleSwitchCrossing"): "AC X right, AD X left, BC X left",
		railML2Crossing("doubleSwitchCrossing"): "AC X right, AD X left, BC X left, BD X right",
	} {
		s := inspectText(t, text).Station
		wantEqual(t, "ways", waysAcross(t, s), want)
		wantEqual(t, "the straight ways conflict", conflicting(t, s, "A-D", "B-C"), true)
	}
}

func TestRailML2Faults(t *testing.T) {
	good := textOf(t, railML2File)
	wantRefusal(t, edited(t, good, `pos="1200"`, `pos="200"`), `file:11:13: switch W1: its pos "200" is not on track main (1000 to 2000)`)
	wantFinding(t, inspectText(t, edited(t, good, `pos="1100"`, `pos="100"`)), "error: broken-signal: signal A is left out, since its pos")
	wantRefusal(t, edited(t, good, `"outgoing"`, `"unknown"`), "it is not known which way it faces")
	wantRefusal(t, edited(t, good, `id="c4" ref="c3"`, `id="c4" ref="c1"`), "one of the two is connected elsewhere")
	wantFinding(t, inspectText(t, edited(t, good, `pos="1100" dir="up"`, `pos="1100"`)), "error: broken-signal: signal A is left out")
	cut := edited(t, good, `<connection id="c2" ref="c1"/>`, "")
	wantNote(t, inspectText(t, cut), "a connection refers to nothing", 1)
}

func TestRailML2PlaceholderNamesGiveWayToIDs(t *testing.T) {
	text := strings.NewReplacer(`"A"`, `"Hs."`, `"N1"`, `"Hs."`, `"N2"`, `"Hs."`).Replace(textOf(t, railML2File))
	wantEqual(t, "routes", routeList(inspectText(t, text).Station.Routes), "s1-s3 s1-s5 P1-west s3-east s5-east")
}

// Kolbotn's borders name its track circuits, so its sections can be read from the file by eye.
func TestPublicRailML2Route(t *testing.T) {
	s := mustInspect(t, publicFile(t, "railml2/kolbotn.railml")).Station
	sections, _, _ := strings.Cut(courseLine(t, routeNamed(t, s, "U 796-UM 644")), ";")
	wantEqual(t, "sections", sections, "U 796-UM 644: 649 650 647")
	wantEqual(t, "crossings in Holmlia", countKind(mustInspect(t, publicFile(t, "railml2/holmlia.railml")).Station, facts.KindCrossing), 1)
}
