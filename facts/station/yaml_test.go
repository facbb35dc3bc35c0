package station_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
)

const fork = `tappet: 1
elements:
  West: open-end
  L: line
  A: main-signal
  W1: point
  T1: track
  T2: track
  N1: main-signal
  E1: end
  E2: end
links:
  - [West, L, A>, W1.tip-left, T1, N1>, E1]
  - [W1.right, T2, E2]
routes:
  in: {from: A, to: N1, points: {W1: left}}
`

func TestErrorsNamePlaceAndCause(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"W1.right", "W1.rihgt", `14:6: unknown port "rihgt": the point W1 has tip, left, right; did you mean "right"?`},
		{"W1.right", "W1", `14:6: W1 is a point: say which port`},
		{"W1.tip-left", "W1.tip", `13:19: W1 is in the middle of a chain`},
		{"T2, E2]", "T22, E2]", `14:16: dangling link: unknown element "T22"; did you mean "T2"?`},
		{"T2, E2]", "T2]", `8:3: dangling link: T2.east is joined to nothing`},
		{"T2, E2]", "T2, E1]", `14:20: E1.joint is already joined to N1.back`},
		{"T2: track", "T1: track", `8:3: duplicate name "T1"; it is first used on line 7`},
		{"T2: track", "T2: {kind: track, section: A}", `5:3: duplicate name "A": line 8 names a section so`},
		{"T2: track", "T2: trakc", `8:7: unknown kind "trakc"; did you mean "track"?`},
		{"T2: track", "T2:", `8:3: T2 has no kind`},
		{"T2: track", "T2: {kind: track, lenght: 5}", `8:21: unknown key "lenght"; did you mean "length"?`},
		{"T2: track", "T2: {kind: track, length: 5 m}", `8:29: "5 m" is not a number`},
		{"T2: track", "T2: {kind: track, length: 6,5}", `8:31: unknown key "5"; if that follows a decimal comma`},
		{"N1>", "N1", `13:36: say which way the signal faces: N1> for trains that run along the chain, or <N1`},
		{"T2: track", "T2: {kind: track, length: -5}", `8:29: a length cannot be negative`},
		{"T2: track", "T2: {kind: track, coupled: W1}", `8:21: unknown key "coupled"`},
		{"W1: point", "W1: {kind: point, coupled: T1}", `6:30: W1 must be coupled to another point`},
		{"W1: point", "W1: {kind: point, sections: [a, b]}", `6:35: a point lies in one section`},
		{"W1: point", "W1: {kind: point, words: [right, left]}", `6:28: words cannot swap left and right`},
		{"W1: left", "W1: right", `16:3: route in never reaches its goal N1: it runs into the track end E2`},
		{"W1: left", "", `16:3: route in never reaches its goal N1: it meets W1 facing and gives no position for it`},
		{"W1: left", "W1: lfet", `16:38: W1 lies left or right, not "lfet"; did you mean "left"?`},
		{"N1>", "<N1", `16:3: route in never reaches its goal N1: it runs into the track end E1; it passes N1 from behind`},
		{"from: A", "from: T1", `16:3: route in starts at the track T1`},
		{"to: N1", "to: N11", `16:21: unknown element "N11"; did you mean "N1"?`},
		{"to: N1, ", "", `16:3: the key "to" is missing here`},
		{"to: N1", "to: N1, overlap: T2", `16:3: route in has an overlap that never reaches T2`},
		{"to: N1", "to: N1, flank: [T2]", `16:3: route in has the track T2 as flank protection`},
		{"to: N1", "to: N1, flank: [W1]", `16:33: W1 needs a position`},
		{"to: N1", "to: N1, excludes: [inn]", `16:36: unknown route "inn"; did you mean "in"?`},
		{"tappet: 1", "tappet: 2", `1:9: this is version 2 of the station format`},
		{"tappet: 1\n", "", `1:1: the format's version is missing`},
		{"T2, E2]", "T2, E2", `14:3: not valid YAML: a list in [ ] lacks`},
		{"  L: line", "\tL: line", `4:1: not valid YAML: this line is indented with a tab`},
		{"links:", "links:\u00a0", `12:7: not valid YAML: this line has a no-break space`},
		{"routes:", "---\nroutes:", `15:1: a second YAML document`},
	} {
		_, err := station.Parse("s.yaml", []byte(edited(t, fork, c.old, c.replacement)))
		if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:"+c.want) {
			t.Errorf("with %q:\n got %v\nwant s.yaml:%s", c.replacement, err, c.want)
		}
	}
}

func TestVersion1StaysReadable(t *testing.T) {
	s, err := station.Load("testdata/version1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	nodes, in := s.NodesByName(), routeNamed(t, s, "in")
	point := nodes["W 1"]
	wantEqual(t, "line", fmt.Sprint(nodes["L"].SourceID, nodes["L"].Drawing, nodes["L"].Length), "007[{0 0} {1.5 -2}] 900.5")
	wantEqual(t, "sections", nodeList(s.Sections), "a L W 1 b X D")
	wantEqual(t, "partner", facts.Setting{Node: nodes["D"], Position: facts.Right}.Partner() == facts.Setting{Node: point, Position: facts.Left}, true)
	wantEqual(t, "point", fmt.Sprintln(point.MovableFrog, point.RightWord, len(point.Fouling), point.Fouling[1].Protectors[0].Position), "true reverse 2 right\n")
	wantEqual(t, "release", in.Overlap.Release, 90*time.Second)
	wantEqual(t, "overlap's flank", flankList(in.Overlap.Flank), "S for X [], Q [X]")
	wantEqual(t, "conflicts", routeList(in.Conflicts), "out back")
	wantEqual(t, "hash", station.Hash(s), "37bc63b2c3105c6186e645a1bf3a86120964b0f47f4464a3991c22b72c986a33")
	mustSurviveSaving(t, s)
}

func TestHashFollowsMeaning(t *testing.T) {
	text := textOf(t, "testdata/version1.yaml")
	hash := func(old, replacement string) string {
		s, err := station.Parse("s.yaml", []byte(edited(t, text, old, replacement)))
		if err != nil {
			t.Fatal(err)
		}
		return station.Hash(s)
	}
	for old, replacement := range map[string]string{"Süd West": "Nord", "id: r-1": "id: r-2", "[3, 4]": "[5, 6]", "1m30s": "90s"} {
		wantEqual(t, "hash with "+replacement, hash(old, replacement), hash("", ""))
	}
	for old, replacement := range map[string]string{
		"900.5": "900", "platform: true": "platform: false", "frog: true": "frog: false", "West: open-end": "West: end", "<V": "V>", "[a, b]": "[b, a]", "1m30s": "1m",
		"shunting: true": "shunting: false", "space: [X]": "space: []", "{X: right}}]": "{X: left}}]", "S: shunting": "S: main",
	} {
		if hash(old, replacement) == hash("", "") {
			t.Errorf("%q for %q leaves the hash as it was", replacement, old)
		}
	}
}

func TestEveryWayOfSavingGivesTheSameStation(t *testing.T) {
	for file, keywords := range map[string]*strings.Replacer{
		"testdata/version1.yaml": strings.NewReplacer("kind:", "KIND:", "tappet:", "Tappet:", "main-signal", "Main-Signal", ".tip-left", ".TIP-Left",
			": normal", ": NORMAL", "true", "True", "search", "SEARCH"),
		"testdata/swtbahn/config.bahn": strings.NewReplacer("module", "Module", "end", "END", " main ", " MAIN ", ".stem", ".Stem", "cm", "CM", "entry", "Entry"),
	} {
		clean := textOf(t, file)
		want, err := station.Parse("s", []byte(clean))
		if err != nil {
			t.Fatal(err)
		}
		untidy := "\n\n" + strings.ReplaceAll(keywords.Replace(clean), "\n", " \r\n\t\r\n")
		for _, saved := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252} {
			data, err := saved.NewEncoder().Bytes([]byte(untidy))
			if err != nil {
				t.Fatal(err)
			}
			got, err := station.Parse("s", data)
			if err != nil {
				t.Fatalf("%s in %v: %v", file, saved, err)
			}
			wantEqual(t, fmt.Sprint(file, " in ", saved), savedText(t, got), savedText(t, want))
		}
	}
}

func TestAwkwardNamesSurviveSaving(t *testing.T) {
	for _, name := range []string{"W1.tip", "L.west-east", "A>", "<L", "null", "~", "007", "no", "a: b", "#1", `"q" \`, "[x], {y}", "*a", "search", "Gleis 1ä", "<<", "-", "=1+1", "😀"} {
		s := mustParse(t, strings.TrimPrefix(fork, "tappet: 1\n"))
		s.Name, s.Routes[0].Name, s.NodesByName()["N1"].Name = name, name, name
		mustSurviveSaving(t, s)
	}
}

func TestTheExampleIsCleanAndHasEveryKind(t *testing.T) {
	report := inspectText(t, string(examples.StationYAML()))
	wantEqual(t, "findings", report.Findings, nil)
	kinds := map[facts.Kind]bool{}
	for _, node := range report.Station.NodesByName() {
		kinds[node.Kind] = true
	}
	wantEqual(t, "kinds of element", len(kinds), int(facts.KindTrackEnd))
	mustSurviveSaving(t, report.Station)
	wantEqual(t, "findings once saved", inspectText(t, savedText(t, report.Station)).Findings, nil)
}

func TestTheManualsStationIsClean(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(textOf(t, "../../docs/reference/formats/yaml.md"), -1)
	derived, declared := inspectText(t, blocks[0][1]), inspectText(t, blocks[0][1]+blocks[1][1])
	wantEqual(t, "derived", routeList(derived.Station.Routes), "A-End2 A-N1 N1-End3")
	wantEqual(t, "declared", routeList(declared.Station.Routes), "A-N1 A-End2")
	wantEqual(t, "findings", append(findingLines(derived), findingLines(declared)...), nil)
}

func TestLimits(t *testing.T) {
	laughs := "tappet: 1\na0: &a0 [x, x]\n"
	for i := range 40 {
		laughs += fmt.Sprintf("a%d: &a%d [*a%d, *a%d]\n", i+1, i+1, i, i)
	}
	for want, texts := range map[string][]string{
		"limit of 100 levels": {
			"tappet: 1\nlinks: " + strings.Repeat("[", 200) + strings.Repeat("]", 200),
			"tappet: 1\nlinks: " + strings.Repeat("[", 100_000),
			"tappet: 1\nlinks: &a [*a]",
		},
		"limit of 5000000 values":         {laughs, "tappet: 1\nlinks: [" + strings.Repeat(",", 5_000_001)},
		"limit of 200 bytes":              {strings.ReplaceAll(fork, "T2", strings.Repeat("x", 201))},
		"limit of 16777216 bytes":         {"module M" + strings.Repeat(" ", 16<<20)},
		"the file is empty":               {"", " \n"},
		"has no track elements":           {"tappet: 1"},
		"not a station in a known format": {"name,length\nT1,5\n", "\x00\x01\x02\xff"},
	} {
		for _, text := range texts {
			if _, err := station.Parse("s", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%.40q: got %v, want %q", text, err, want)
			}
		}
	}
}

func TestSectionsAreMadeUpWithAWarning(t *testing.T) {
	report := inspectText(t, "tappet: 1\nelements: {W: end, T: plain, U: plain, E: end}\nlinks: [[W, T, U, E]]")
	wantEqual(t, "sections", nodeList(report.Station.Sections), "T U")
	note := report.Notes[0]
	wantEqual(t, "note", fmt.Sprintln(note.Severity, note.Kind, note.Count), "warning guessed 2\n")
}
