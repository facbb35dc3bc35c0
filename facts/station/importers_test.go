package station_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/walk"
)

const (
	railML2File = "testdata/loop-railml2.xml"
	railML3File = "testdata/junction-railml3.xml"
	pHausen     = "planpro/ABC_01_01_Ibn-Zustand_DT.planpro"
)

func publicFile(tb testing.TB, name string) string {
	tb.Helper()
	folder := os.Getenv("TAPPET_STATIONS")
	if folder == "" && os.Getenv("CI") == "true" {
		tb.Fatal("TAPPET_STATIONS is not set")
	} else if folder == "" {
		tb.Skip("TAPPET_STATIONS does not name the folder of public stations")
	}
	return filepath.Join(folder, name)
}

// courseLine has all that a route table says about a route but its conflicts.
func courseLine(t *testing.T, route *facts.Route) string {
	t.Helper()
	course, err := walk.CourseOf(route)
	if err != nil {
		t.Fatal(err)
	}
	part := func(path walk.Path, flank []facts.Protection) string {
		fields := []string{nodeList(path.Sections())}
		for _, setting := range path.Settings() {
			fields = append(fields, setting.Node.Name+" "+setting.Position.String())
		}
		if flank != nil {
			fields = append(fields, "flank "+flankList(flank))
		}
		return strings.Join(fields, "; ")
	}
	line := route.Name + ": " + part(course.Path, route.Flank)
	if route.Overlap != nil {
		line += " + " + part(course.Overlap, route.Overlap.Flank)
	}
	return line
}

func wantCourses(t *testing.T, s *facts.Station, want ...string) {
	t.Helper()
	var lines []string
	for _, route := range s.Routes {
		lines = append(lines, courseLine(t, route))
	}
	if !slices.Equal(lines, want) {
		t.Errorf("routes:\n%s\nwant:\n%s", strings.Join(lines, "\n"), strings.Join(want, "\n"))
	}
	mustSurviveSaving(t, s)
}

func errorLines(report *station.Report) []string {
	var lines []string
	for _, f := range report.Findings {
		if f.Severity == station.Error {
			lines = append(lines, f.Kind+": "+f.Message)
		}
	}
	return lines
}

// wantFinding also wants it to name a line of the file.
func wantFinding(t *testing.T, report *station.Report, want string) {
	t.Helper()
	if !slices.ContainsFunc(report.Findings, func(f station.Finding) bool {
		return f.At.Line > 0 && strings.Contains(fmt.Sprintf("%s: %s: %s", f.Severity, f.Kind, f.Message), want)
	}) {
		t.Errorf("no finding %q among:\n%s", want, strings.Join(findingLines(report), "\n"))
	}
}

func wantNote(t *testing.T, report *station.Report, what string, count int) {
	t.Helper()
	if !slices.ContainsFunc(report.Notes, func(n station.Note) bool { return strings.Contains(n.What, what) && n.Count == count }) {
		t.Errorf("no note of %d %s among %v", count, what, report.Notes)
	}
}

func wantRefusal(t *testing.T, text, want string) {
	t.Helper()
	if _, err := station.Parse("file", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func countKind(s *facts.Station, kind facts.Kind) int {
	return len(slices.DeleteFunc(slices.Clone(s.Elements), func(n *facts.Node) bool { return n.Kind != kind }))
}

// zipped packs pairs of name and content.
func zipped(tb testing.TB, entries ...string) string {
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	for entry := range slices.Chunk(entries, 2) {
		file, err := writer.Create(entry[0])
		if err == nil {
			_, err = file.Write([]byte(entry[1]))
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		tb.Fatal(err)
	}
	return archive.String()
}

func TestPublicXMLFilesLoadAndSurviveSaving(t *testing.T) {
	for name, want := range map[string]struct {
		format                   string
		points, sections, routes int // no sections: they are made up
	}{
		pHausen:                                   {"PlanPro 1.9", 26, 55, 185},
		"planpro/Kr-Sample.ppxml":                 {"PlanPro 1.10", 0, 5, 1},
		"planpro/simple-example.ppxml":            {"PlanPro 1.9", 2, 0, 2},
		"planpro/flank-protection-example1.ppxml": {"PlanPro 1.9", 1, 0, 4},
		"planpro/flank-protection-example2.ppxml": {"PlanPro 1.9", 2, 0, 2},
		"railml3/tutorial.xml":                    {"railML 3.1", 3, 13, 3},
		"railml3/Example_1.railml":                {"railML 3.1", 5, 3, 14},
		"railml3/Example_3.railml":                {"railML 3.1", 19, 137, 33},
		"railml2/holmlia.railml":                  {"railML 2.2", 8, 19, 23},
		"railml2/kolbotn.railml":                  {"railML 2.2", 6, 21, 20},
		"railml2/weert.railml":                    {"railML 2.4", 33, 0, 0},
	} {
		t.Run(filepath.Base(name), func(t *testing.T) {
			report := mustInspect(t, publicFile(t, name))
			s := report.Station
			wantEqual(t, "format", report.Format, want.format)
			wantEqual(t, "errors", errorLines(report), nil)
			wantEqual(t, "points", countKind(s, facts.KindPoint), want.points)
			wantEqual(t, "routes", len(s.Routes), want.routes)
			if want.sections == 0 {
				wantNote(t, report, "detection sections, one for each", len(s.Sections))
			} else {
				wantEqual(t, "sections", len(s.Sections), want.sections)
			}
			mustSurviveSaving(t, s)
			for _, route := range s.Routes {
				// Where a signal stands inside a section, the waiting train occupies its own route.
				if path, _ := walk.Route(route); !slices.ContainsFunc(route.Approach(), func(n *facts.Node) bool { return slices.Contains(path.Sections(), n) }) {
					mustGetConsent(t, s, route)
				}
			}
		})
	}
}

func TestXMLReadsAlikeHoweverItWasSaved(t *testing.T) {
	for _, clean := range []string{planPro(passingLoop), textOf(t, railML2File), textOf(t, railML3File)} {
		want := savedText(t, inspectText(t, clean).Station)
		if !strings.Contains(want, "Süd") {
			t.Fatalf("no name with an umlaut in\n%s", want)
		}
		encoded := func(e encoding.Encoding, text string) string {
			text, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return text
		}
		shouted := strings.NewReplacer(`"left"`, `"LEFT"`, `"up"`, `"Up"`, `"reverse"`, `"Reverse"`, ">Links<", ">LINKS<", ">gegen<", "> Gegen <")
		for how, saved := range map[string]string{
			"mark":             encoded(unicode.UTF8BOM, clean),
			"UTF-16":           encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
			"UTF-16, declared": encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), edited(t, clean, "UTF-8", "UTF-16")),
			"Windows-1252":     encoded(charmap.Windows1252, clean),
			"code page 10000":  encoded(charmap.Macintosh, edited(t, clean, "UTF-8", "macintosh")),
			"stale encoding":   edited(t, clean, "UTF-8", "ISO-8859-1"),
			"CRLF and blanks":  "  \r\n" + strings.ReplaceAll(clean, "\n", "\r\n\r\n"),
			"letter case":      shouted.Replace(clean),
			"zipped":           zipped(t, "station.xml", encoded(unicode.UTF8BOM, clean), `media\picture`, "x"),
		} {
			if got := savedText(t, inspectText(t, saved).Station); got != want {
				t.Errorf("%s gives\n%s\nwant\n%s", how, got, want)
			}
		}
	}
}

func TestBadXMLIsRefusedWithItsPlaceAndCause(t *testing.T) {
	good := textOf(t, railML2File)
	withEntity := func(definition string) string {
		return edited(t, edited(t, good, "<railml", "<!DOCTYPE railml [<!ENTITY x "+definition+">]><railml"), "Süd", "&x;")
	}
	wantRefusal(t, withEntity(`"expanded"`), "entities are never expanded")
	wantRefusal(t, withEntity(`SYSTEM "`+railML3File+`"`), "entities are never expanded")
	wantRefusal(t, good[:len(good)/2], "cut short")
	wantRefusal(t, good+good, "were two files joined?")
	wantRefusal(t, "<railml>\n <a></b>", "file:2:5: </b> does not close <a> of line 2")
	wantRefusal(t, "<railml>"+strings.Repeat("<a>", 200), "limit of 100 levels")
	wantRefusal(t, "<railml><timetable/></railml>", "no track")

	archive := zipped(t, "content.xml", planPro(passingLoop))
	wantRefusal(t, archive[:len(archive)/2], "zip archive is damaged")
	wantRefusal(t, zipped(t, "a.ppxml", "", "b.ppxml", ""), "this archive has 2")
	wantRefusal(t, zipped(t, "xl/worksheets/sheet1.xml", "<worksheet/>"), "not a station in a known format")
	wantRefusal(t, zipped(t, "content.xml", "<office/>"), "the document is <office>")

	var bomb bytes.Buffer
	writer := zip.NewWriter(&bomb)
	if _, err := writer.CreateRaw(&zip.FileHeader{Name: "content.xml", UncompressedSize64: 1 << 31, CRC32: crc32.IEEE}); err != nil || writer.Close() != nil {
		t.Fatal(err)
	}
	wantRefusal(t, bomb.String(), "unpacks to more than the limit")
}

func FuzzPlanPro(f *testing.F) {
	fuzzFile(f, "s.ppxml", planPro(passingLoop), planPro(doubleSlip), planPro(singleSlip), planPro(diamond), zipped(f, "content.xml", planPro(diamond)))
}

// FuzzPlanProObjects varies the short notation, which reaches further into the reader than XML does.
func FuzzPlanProObjects(f *testing.F) {
	for _, seed := range []string{passingLoop, doubleSlip, singleSlip, diamond} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, objects string) {
		if s, err := station.Parse("s.ppxml", []byte(planPro(objects))); err == nil {
			mustSurviveSaving(t, s)
		}
	})
}

func FuzzRailML2(f *testing.F) {
	fuzzFile(f, "s.xml", railML2File, railML2Crossing("doubleSwitchCrossing"))
}

func FuzzRailML3(f *testing.F) {
	fuzzFile(f, "s.xml", railML3File, railML3Slip(doubleSlipRelations, twoDrives), railML3Slip(singleSlipRelations, twoParts))
}
