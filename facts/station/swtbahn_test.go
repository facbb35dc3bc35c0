package station_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/walk"
)

const (
	layoutFile = "config.bahn"
	tableFile  = "interlocking_table.yml"
)

func TestSWTbahnTablesHold(t *testing.T) {
	for layout, want := range map[string][2]int{"lite": {75, 4582}, "standard": {263, 62830}} {
		folder := publicSWTbahn(t, layout)
		report := mustInspect(t, folder)
		wantEqual(t, "findings", findingLines(report), nil)
		mustSurviveSaving(t, report.Station)

		type item struct{ ID string }
		var table map[string][]struct {
			ID              string
			Path, Conflicts []item
		}
		if err := yaml.Unmarshal([]byte(textOf(t, filepath.Join(folder, tableFile))), &table); err != nil {
			t.Fatal(err)
		}
		ids := func(items []item) string {
			var ids []string
			for _, item := range items {
				if !strings.HasPrefix(item.ID, "signal") {
					ids = append(ids, item.ID)
				}
			}
			return strings.Join(ids, " ")
		}
		pairs := 0
		for _, entry := range table["interlocking-table"] {
			route := routeNamed(t, report.Station, entry.ID)
			path, _ := walk.Route(route)
			wantEqual(t, "sections of "+entry.ID, nodeList(path.Sections()), ids(entry.Path))
			wantEqual(t, "conflicts of "+entry.ID, routeList(route.Conflicts), ids(entry.Conflicts))
			wantEqual(t, "conflicts that only the table explains", routeList(route.Excludes), "")
			pairs += len(route.Conflicts)
		}
		wantEqual(t, "routes and conflicts", [2]int{len(report.Station.Routes), pairs}, want)
	}
}

func TestAuditFindsWhatIsDeletedFromASWTbahnTable(t *testing.T) {
	folder := publicSWTbahn(t, "lite")
	layout, table := textOf(t, filepath.Join(folder, layoutFile)), textOf(t, filepath.Join(folder, tableFile))
	without := func(spans ...[]int) *station.Report {
		text := table
		for _, span := range slices.Backward(spans) {
			text = text[:span[0]] + text[span[1]:]
		}
		return mustInspect(t, folderOf(t, layoutFile, layout, tableFile, text))
	}
	oneWay := regexp.MustCompile(`(?m)^      - id: 1\n`).FindStringIndex(table)
	otherWay := regexp.MustCompile(`(?m)^      - id: 0\n`).FindStringIndex(table)
	wantEqual(t, "one direction", findingLines(without(oneWay)),
		[]string{"3: error: missing-conflict: routes 0 and 1 share the section seg4, but 0 does not list 1 as conflicting"})
	both := without(oneWay, otherWay)
	wantEqual(t, "both directions", findingLines(both),
		[]string{"3: error: missing-conflict: routes 0 and 1 share the section seg4, but neither lists the other as conflicting"})
	wantEqual(t, "the conflict all the same", both.Station.Routes[0].Conflicts[0].Name, "1")

	kinds := map[string]int{}
	for _, span := range regexp.MustCompile(`(?m)^      - id: point\d+\n +position: \w+\n`).FindAllStringIndex(table, 12) {
		findings, point := without(span).Findings, strings.Fields(table[span[0]:span[1]])[2]
		if len(findings) != 1 || findings[0].Severity != station.Error || !strings.Contains(findings[0].Message, point) {
			t.Fatalf("without %s at byte %d: %v", point, span[0], findings)
		}
		kinds[findings[0].Kind]++
	}
	if kinds["missing-position"] == 0 || kinds["broken-route"] == 0 {
		t.Errorf("want both trailing and facing points among %v", kinds)
	}
}

func TestAuditNamesThePointThatIsListedTheWrongWay(t *testing.T) {
	folder := publicSWTbahn(t, "lite")
	layout, table := textOf(t, filepath.Join(folder, layoutFile)), textOf(t, filepath.Join(folder, tableFile))
	flip := strings.NewReplacer("normal", "reverse", "reverse", "normal")
	for _, span := range regexp.MustCompile(`- id: point\d+\n +position: \w+\n`).FindAllStringIndex(table, 12) {
		entry, line := table[span[0]:span[1]], 1+strings.Count(table[:span[0]], "\n")
		report := mustInspect(t, folderOf(t, layoutFile, layout, tableFile, table[:span[0]]+flip.Replace(entry)+table[span[1]:]))
		if !slices.ContainsFunc(report.Findings, func(f station.Finding) bool {
			return f.Kind == "wrong-position" && f.At.Line == line && strings.Contains(f.Message, strings.Fields(entry)[2])
		}) {
			t.Errorf("line %d: %q", line, findingLines(report))
		}
	}
}

func TestSWTbahnBeyondTheSamples(t *testing.T) {
	report := mustInspect(t, "testdata/swtbahn")
	wantEqual(t, "findings", findingLines(report), nil)
	nodes := report.Station.NodesByName()
	wantEqual(t, "block", fmt.Sprint(nodeList(nodes["süd"].Sections), " ", nodes["süd"].Length), "s1 s2 s3 s4 0.95")
	wantEqual(t, "a composite's main part", report.Station.Routes[0].Start.Name, "outMain")
	wantEqual(t, "from a shunting signal", report.Station.Routes[1].Shunting, true)
	wantEqual(t, "platforms", [2]bool{nodes["süd"].Platform, nodes["balloon"].Platform}, [2]bool{true, false})
	wantEqual(t, "normal", nodes["fork"].ParsePosition("normal"), facts.Left)
	var skipped []string
	for _, note := range report.Notes {
		skipped = append(skipped, fmt.Sprint(note.Count, " ", note.What))
	}
	for _, want := range []string{"1 segments that have no place in the layout", "2 distant signals and platform lights", "1 speed limits",
		"1 directions of one-way joints, which become two-way"} {
		if !slices.Contains(skipped, want) {
			t.Errorf("no note %q in %q", want, skipped)
		}
	}
	for _, file := range []string{layoutFile, tableFile} {
		wantEqual(t, "given "+file, station.Hash(mustInspect(t, "testdata/swtbahn/"+file).Station), station.Hash(report.Station))
	}
}

func TestSWTbahnWithoutATableIsDerived(t *testing.T) {
	s := mustInspect(t, folderOf(t, layoutFile, textOf(t, "testdata/swtbahn/"+layoutFile))).Station
	wantEqual(t, "routes", routeList(s.Routes), "outMain-loopUp loopUp-buffer")
}

func TestSWTbahnFaults(t *testing.T) {
	layout, table := textOf(t, "testdata/swtbahn/"+layoutFile), textOf(t, "testdata/swtbahn/"+tableFile)
	for _, c := range []struct{ old, replacement, want string }{
		{"fork.stem", "fork.stme", `:48:19: unknown port "stme": fork has side, stem, straight; did you mean "stem"?`},
		{"-- balloon.down", "-- baloon.down", `:49:26: unknown name "baloon"; did you mean "balloon"?`},
		{"-- balloon.down", "-- süd.up", `:49:26: süd.up is joined twice`},
		{"spare", "s1", `:10:53: duplicate name "s1"; it is first used on line 8`},
		{"0.5m", "0.5ft", `:8:46: a length is a number and mm, cm, m or km`},
		{"    blocks", "    bloks", `:44:5: expected one of boards`},
		{"1 end\n    end\nend\n", "1", `:59:80: the file stops where "end" should follow`},
	} {
		_, err := station.Parse("c", []byte(edited(t, layout, c.old, c.replacement)))
		if err == nil || !strings.HasPrefix(err.Error(), "c"+c.want) {
			t.Errorf("with %q:\n got %v\nwant c%s", c.replacement, err, c.want)
		}
	}
	for _, c := range []struct {
		old, replacement, want string
		loads                  bool
	}{
		{"loopUp", "loopUpp", `2: error: broken-route: route 0 has the destination "loopUpp", which is not in the layout; did you mean "loopUp"?`, false},
		{"- id: 1", "- id: 0", `8: error: broken-route: route 0 has the id of an earlier route`, false},
		{"s2, s1", "s2, s1, s99", `11: error: unknown-name: route 1 lists "s99", which is not in the layout`, true},
		{"normal}]\n    conflicts: [0]", "}]\n    conflicts: [0]", `12: error: missing-position: route 1 lists fork without a valid position; it needs it normal`, true},
		{"conflicts: [0]", "conflicts: [0]\n    sections: [balloon]", `14: error: wrong-track: route 1 lists the track balloon, but does not use it`, true},
		{"conflicts: [0]", "conflicts: [0]\n    signals: [loopDown]", `8: warning: missing-signal: route 1 uses the signal buffer, but does not list it`, true},
		{"conflicts: [0]", "conflict: [0]", `13: warning: unknown-key: route 1 has the key "conflict", which is not read; did you mean "conflicts"?`, true},
		{"conflicts: [0]", "conflicts: [0, 7]", `13: warning: unknown-name: route 1 lists a conflict with "7", which is not in the table`, true},
	} {
		folder := folderOf(t, layoutFile, layout, tableFile, edited(t, table, c.old, c.replacement))
		if lines := findingLines(mustInspect(t, folder)); !slices.Contains(lines, c.want) {
			t.Errorf("with %q:\n got %q\nwant %q", c.replacement, lines, c.want)
		}
		_, err := station.Load(folder)
		wantEqual(t, "Load succeeds with "+c.replacement, err == nil, c.loads)
	}
}
