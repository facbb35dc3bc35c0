package station_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
)

// generated writes a station without routes, or with the routes that are derived for it.
func generated(tb testing.TB, elements int, declared bool) string {
	text := stationgen.YAML(elements)
	if declared {
		s, err := stationgen.Station(elements)
		if err != nil {
			tb.Fatal(err)
		}
		text = []byte(savedText(tb, s))
	}
	path := filepath.Join(tb.TempDir(), "generated.yaml")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func TestMemoryGrowsLinearly(t *testing.T) {
	for _, declared := range []bool{false, true} {
		allocated := func(elements int) float64 {
			path := generated(t, elements, declared)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			report := mustInspect(t, path)
			runtime.ReadMemStats(&after)
			wantEqual(t, "findings", report.Findings, nil)
			wantEqual(t, "routes", len(report.Station.Routes), 8*elements/stationgen.ElementsPerLoop)
			return float64(after.TotalAlloc - before.TotalAlloc)
		}
		if ratio := allocated(4500) / allocated(450); ratio > 12 {
			t.Errorf("ten times the station takes %.1f times the memory", ratio)
		}
	}
}

// BenchmarkInspect loads and audits. The time for each element should not grow with the station.
func BenchmarkInspect(b *testing.B) {
	for _, routes := range []string{"derived", "declared"} {
		for _, elements := range []int{450, 4500, 30_000} {
			b.Run(fmt.Sprint(routes, "/", elements), func(b *testing.B) {
				path := generated(b, elements, routes == "declared")
				b.ReportAllocs()
				for b.Loop() {
					if _, err := station.Inspect(path, station.Options{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*elements), "µs/element")
			})
		}
	}
}
