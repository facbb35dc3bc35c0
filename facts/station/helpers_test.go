package station_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
)

// fataler is a *testing.T or a *rapid.T.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustParse(t fataler, text string) *facts.Station {
	t.Helper()
	s, err := station.Parse("test.yaml", []byte("tappet: 1\n"+text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return s
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// folderOf writes pairs of name and content to a new folder.
func folderOf(t *testing.T, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(folder, file[0]), []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func mustInspect(t *testing.T, path string) *station.Report {
	t.Helper()
	report, err := station.Inspect(path, station.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func inspectText(t *testing.T, text string) *station.Report {
	t.Helper()
	return mustInspect(t, filepath.Join(folderOf(t, "test.yaml", text), "test.yaml"))
}

// edited replaces the first old, which must be there.
func edited(t *testing.T, text, old, replacement string) string {
	t.Helper()
	if !strings.Contains(text, old) {
		t.Fatalf("no %q to replace", old)
	}
	return strings.Replace(text, old, replacement, 1)
}

// findingLines are the errors and warnings, without the file's name.
func findingLines(report *station.Report) []string {
	var lines []string
	for _, f := range report.Findings {
		if f.Severity != station.Info {
			lines = append(lines, fmt.Sprintf("%d: %s: %s: %s", f.At.Line, f.Severity, f.Kind, f.Message))
		}
	}
	return lines
}

func savedText(t fataler, s *facts.Station) string {
	t.Helper()
	var text bytes.Buffer
	if err := station.Save(&text, s); err != nil {
		t.Fatalf("%v", err)
	}
	return text.String()
}

func mustSurviveSaving(t fataler, s *facts.Station) {
	t.Helper()
	text := savedText(t, s)
	again, err := station.Parse("saved.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	if !reflect.DeepEqual(s, again) {
		t.Fatalf("this loads back to another station:\n%s\nwhich saves as\n%s", text, savedText(t, again))
	}
}

func routeNamed(t *testing.T, s *facts.Station, name string) *facts.Route {
	t.Helper()
	for _, route := range s.Routes {
		if route.Name == name {
			return route
		}
	}
	t.Fatalf("no route %s among %s", name, routeList(s.Routes))
	return nil
}

func routeList(routes []*facts.Route) string {
	var names []string
	for _, route := range routes {
		names = append(names, route.Name)
	}
	return strings.Join(names, " ")
}

func nodeList(nodes []*facts.Node) string {
	var names []string
	for _, node := range nodes {
		names = append(names, node.Name)
	}
	return strings.Join(names, " ")
}

func flankList(flank []facts.Protection) string {
	var entries []string
	for _, p := range flank {
		entry := p.By.Name
		if p.Position.IsEnd() {
			entry += " " + p.Position.String()
		}
		if p.For != nil {
			entry += " for " + p.For.Name
		}
		entries = append(entries, entry+" ["+nodeList(p.Space)+"]")
	}
	return strings.Join(entries, ", ")
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}

func publicSWTbahn(t *testing.T, layout string) string {
	t.Helper()
	folder := os.Getenv("TAPPET_STATIONS")
	if folder == "" && os.Getenv("CI") == "true" {
		t.Fatal("TAPPET_STATIONS is not set")
	} else if folder == "" {
		t.Skip("TAPPET_STATIONS does not name the folder of public stations")
	}
	return filepath.Join(folder, "swtbahn", layout)
}
