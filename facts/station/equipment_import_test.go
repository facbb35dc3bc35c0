package station_test

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

func equipmentNames(s *facts.Station, kind facts.Kind) string {
	return nodeList(slices.DeleteFunc(slices.Clone(s.Equipment), func(n *facts.Node) bool { return n.Kind != kind }))
}

const loopEquipment = `
BUE_Anlage road #Road
BUE_Gleisbezogener_Gefahrraum on1 ID_BUE_Anlage=road ~e2:300:306
BUE_Gleisbezogener_Gefahrraum on2 ID_BUE_Anlage=road ~e3:300:306
BUE_Einschaltung hp BUE_Funktionsueberwachung=Hp
BUE_Einschaltung_Zuordnung z1 ID_BUE_Einschaltung=hp ID_BUE_Gleisbez_Gefahrraum=on1
BUE_Deckendes_Signal_Zuordnung z2 ID_BUE_Einschaltung=hp ID_Signal=a
Schluesselsperre ssp #Ssp
Schluessel k1
Schluessel k2
Schloss l1 ID_Schluessel=k1 Schluessel_In_Grdst_Eingeschl=true Schloss_Ssp/ID_Schluesselsperre=ssp
Schloss l2 ID_Schluessel=k1 Schluessel_In_Grdst_Eingeschl=false Schloss_Gsp/ID_Gsp_Element=gs Gsp_Lage=aufgelegt
Schloss l3 ID_Schluessel=k2 Schluessel_In_Grdst_Eingeschl=true Schloss_Gsp/ID_Gsp_Element=gs Gsp_Lage=abgelegt
Schloss l4 ID_Schluessel=k2 Schluessel_In_Grdst_Eingeschl=false Schloss_W/ID_W_Kr_Element=w1 W_Lage=links
Fstr_Abhaengigkeit dep ID_Fstr_Fahrweg=n2-x Fstr_Abhaengigkeit_Ssp/ID_Schluesselsperre=ssp
`

func TestPlanProEquipment(t *testing.T) {
	report := inspectText(t, planPro(passingLoop+loopEquipment))
	s, nodes := report.Station, report.Station.NodesByName()
	wantEqual(t, "A.N1", equipmentOf(routeNamed(t, s, "A.N1")), "Road! Ssp")
	wantEqual(t, "a declared key", equipmentOf(routeNamed(t, s, "N2-X")), "Ssp")
	wantEqual(t, "the chain of keys", nodes["Ssp"].Equipment.Proves, []facts.Setting{{Node: nodes["Gs"], Position: facts.Right}, {Node: nodes["W1"], Position: facts.Left}})
	wantEqual(t, "announced", nodeList(nodes["Va"].Equipment.Signals), "A")
	wantFinding(t, report, "hand-point: route A2 needs W1 lying right")
	mustSurviveSaving(t, s)

	byTrain := inspectText(t, planPro(edited(t, passingLoop+loopEquipment, "=Hp", "=Fü"))).Station
	wantEqual(t, "switched on by trains", equipmentOf(routeNamed(t, byTrain, "A.N1")), "Road Ssp")
	named := inspectText(t, planPro(edited(t, passingLoop+loopEquipment, "Fstr_Rangier/Fstr_Rangier_Art=RR", "Fstr_Zug/ID_BUE_Einschaltung=hp"))).Station
	wantEqual(t, "named by the route", nodeList(routeNamed(t, named, "N2.X").Secures()), "Road")
	mustSurviveSaving(t, named)
}

func TestRailML3Equipment(t *testing.T) {
	text := strings.NewReplacer(
		"<signalsIS>", `<levelCrossingsIS><levelCrossingIS id="X" activation="trainAutomatic"><spotLocation netElementRef="g" pos="700"/></levelCrossingIS></levelCrossingsIS>
			<keyLocksIS><keyLockIS id="K"/></keyLocksIS><signalsIS>
			<signalIS id="va"><spotLocation netElementRef="a" pos="100" applicationDirection="normal"/><isTrainMovementSignal type="distant"/></signalIS>`,
		`<leftBranch `, `<leftBranch branchingSpeed="40" `,
		"<routes>", `<levelCrossingIL id="x"><refersTo ref="X"/></levelCrossingIL><keyLockIL id="k"><refersTo ref="K"/></keyLockIL><routeRelation id="rel">
			<requiredKeyLockState><relatedLockAndState inState="locked"><refersToKeyLock ref="k"/></relatedLockAndState></requiredKeyLockState>
			<requiredLevelCrossingState><relatedLevelCrossingAndState inState="closed"><refersToLevelCrossing ref="x"/></relatedLevelCrossingAndState></requiredLevelCrossingState>
			</routeRelation><routes>`,
	).Replace(caseText(t, "r3-overlap-at-signal"))
	wantEqual(t, "not required", equipmentOf(inspectText(t, text).Station.Routes[0]), "(X)")
	s := inspectText(t, edited(t, text, "<routeEntry", `<additionalRelation ref="rel"/><routeEntry`)).Station
	wantEqual(t, "required", equipmentOf(s.Routes[0]), "(X!) K")
	wantEqual(t, "speed", s.Routes[0].Speed, 40)
	wantEqual(t, "announced", nodeList(s.NodesByName()["va"].Equipment.Signals), "A")
	mustSurviveSaving(t, s)
}

func TestPublicNorwegianExtension(t *testing.T) {
	report := mustInspect(t, publicFile(t, "railml2/simplest-2.4nor.xml"))
	s := report.Station
	wantEqual(t, "errors", errorLines(report), nil)
	wantEqual(t, "routes", routeList(s.Routes), "OSL A101---OSL L201 R21---OSL L201")
	entry := s.Routes[0]
	path, _ := walk.Route(entry)
	wantEqual(t, "entry", fmt.Sprint(nodeList(path.Sections()), ", ", equipmentOf(entry), ", ", entry.Speed, ", ", entry.Overlap.Release), "1 01, (Rakkestad) II, 60 km/h, 40s")
	wantEqual(t, "shunting", s.Routes[1].Shunting, true)
	mustSurviveSaving(t, s)
}

func TestPublicStationsHaveTheirEquipment(t *testing.T) {
	s := mustInspect(t, publicFile(t, pHausen)).Station
	wantEqual(t, "crossings", equipmentNames(s, facts.KindLevelCrossing), "Bü 119.0 BÜ 121,6 BÜ 212,5 60BÜ 0,7")
	wantEqual(t, "key locks", equipmentNames(s, facts.KindKeyLock), "60W40 60WG111 60WG102")
	wantEqual(t, "blocks", equipmentNames(s, facts.KindLineBlock), "60RE/block 60REG/block 60PHLI/block 60PHLIG/block")
	overlap, _ := walk.Overlap(routeNamed(t, s, "60FF.60ZU21D4"))
	wantEqual(t, "the end of D4", overlap[len(overlap)-1].Node.Name, "60W28AB")

	s = mustInspect(t, publicFile(t, "planpro/Scheibenberg.ppxml")).Station
	wantEqual(t, "Scheibenberg", nodeList(s.Equipment), "99U010986 99Vzds3 99Va 99Vf 99Vff")
	for _, distant := range s.Equipment[1:] { // each is named after its main signal
		wantEqual(t, distant.Name, nodeList(distant.Equipment.Signals), "99"+strings.ToUpper(distant.Name[len("99V"):]))
	}
}

var markup = regexp.MustCompile("<[^>]*>|\u200b")

// publishedTable gives the rows of one of the publisher's tables, as plain text.
func publishedTable(t *testing.T, name string) [][]string {
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(textOf(t, publicFile(t, "planpro/tables/"+name+".csv")), "\ufeff")))
	reader.Comma, reader.FieldsPerRecord = ';', -1
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		for i := range row {
			row[i] = markup.ReplaceAllString(row[i], "")
		}
	}
	return slices.DeleteFunc(rows[1:], func(row []string) bool { return row[0] == "" })
}

// The tables describe a later revision of the station. testdata/phausen-exceptions.txt explains each difference.
func TestPHausenAgreesWithThePublishersTables(t *testing.T) {
	const name, start, goal, overlapName, crossing, routeSpeed, overlapSpeed = 1, 2, 3, 6, 12, 17, 18 // the columns of sslz
	const from, designation, locked, unlocked, release = 1, 5, 11, 12, 19                             // and those of ssld
	s, plan := mustInspect(t, publicFile(t, pHausen)).Station, storedPHausen(t)
	var differences []string
	compared := 0
	compare := func(row, what string, got, want any) {
		if compared++; fmt.Sprint(got) != fmt.Sprint(want) {
			differences = append(differences, fmt.Sprintf("%s: %s is %v, not %v", row, what, got, want))
		}
	}
	kmh := func(cell string) int { figure, _ := strconv.Atoi(cell); return figure % 160 } // 160 is no restriction
	overlaps := map[[2]string]*facts.Route{}
	for _, row := range publishedTable(t, "sslz") {
		i := slices.IndexFunc(s.Routes, func(r *facts.Route) bool {
			overlap := plan.byID[plan.byID[r.SourceID].Overlap].OverlapName
			return !r.Shunting && r.Start.Name == row[start] && r.Goal.Name == row[goal] && overlap == strings.TrimSuffix(row[overlapName], "*") &&
				strings.Contains(r.Name, " ") == strings.Contains(row[name], "[U")
		})
		if i < 0 {
			differences = append(differences, row[name]+": no such route")
			continue
		}
		r := s.Routes[i]
		compare(row[name], "crossing", len(r.Secures()) > 0, row[crossing] != "")
		compare(row[name], "speed", int(r.Speed), kmh(row[routeSpeed]))
		if r.Overlap != nil {
			compare(row[name], "overlap speed", int(r.Overlap.Speed), kmh(row[overlapSpeed]))
			overlaps[[2]string{row[goal], strings.TrimSuffix(row[overlapName], "*")}] = r
		}
	}
	for _, row := range publishedTable(t, "ssld") {
		if r := overlaps[[2]string{row[from], row[designation]}]; r != nil {
			path, _ := walk.Overlap(r)
			var points []string
			for _, setting := range path.Settings() {
				points = append(points, setting.Node.Name)
			}
			listed := strings.Fields(strings.ReplaceAll(row[locked]+row[unlocked], "60W", " 60W"))
			compare(row[from]+" "+row[designation], "points", slices.Sorted(slices.Values(points)), slices.Sorted(slices.Values(listed)))
			compare(row[from]+" "+row[designation], "release", r.Overlap.Release.Seconds(), row[release])
		}
	}
	exceptions := slices.DeleteFunc(strings.Split(textOf(t, "testdata/phausen-exceptions.txt"), "\n"), func(line string) bool { return line == "" || line[0] == '#' })
	slices.Sort(differences)
	if !slices.Equal(differences, slices.Sorted(slices.Values(exceptions))) {
		t.Errorf("the differences are now:\n%s", strings.Join(differences, "\n"))
	}
	t.Logf("%d values compared", compared)
}
