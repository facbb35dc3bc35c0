package station_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tappet-rail/tappet/facts/station"
)

// fuzzFile puts each input in a folder beside the invented SWTbahn layout.
// Whatever loads must pass through the audit, and survive saving.
func fuzzFile(f *testing.F, name string, seeds ...string) {
	folder := f.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata/swtbahn")); err != nil {
		f.Fatal(err)
	}
	for _, seed := range seeds {
		if data, err := os.ReadFile(seed); err == nil {
			seed = string(data)
		}
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		if report, err := station.Inspect(path, station.Options{MaxRoutes: 200}); err == nil {
			mustSurviveSaving(t, report.Station)
		}
	})
}

func FuzzYAML(f *testing.F) { fuzzFile(f, "s.yaml", fork, yard, "testdata/version1.yaml") }

func FuzzSWTbahnLayout(f *testing.F) { fuzzFile(f, layoutFile, "testdata/swtbahn/"+layoutFile) }

func FuzzSWTbahnTable(f *testing.F) { fuzzFile(f, tableFile, "testdata/swtbahn/"+tableFile) }
