package diagram

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
)

func parsed(t testing.TB, text string) *facts.Station {
	t.Helper()
	loaded, err := station.Parse("test.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

const reversingLoop = `
tappet: 1
elements: {W: end, T1: track, A: main-signal, P: point, T2: track, B: main-signal, T3: track}
links: [[W, T1, A>, P.tip-left, T2, B>, T3, P.right]]
`

const wye = `
tappet: 1
elements: {E1: end, E2: end, E3: end, P1: point, P2: point, P3: point, T1: track, T2: track, T3: track, S1: track, S2: track, S3: track}
links: [[E1, S1, P1.tip-left, T1, P2.right-tip, S2, E2], [P2.left, T2, P3.right-tip, S3, E3], [P3.left, T3, P1.right]]
`

const scissors = `
tappet: 1
elements: {W1: end, W2: end, E1: end, E2: end, P1: point, P2: point, P3: point, P4: point, K: crossing, T1: track, T2: track, T3: track, T4: track}
links:
  - [W1, T1, P1.tip-left, P2.right-tip, T2, E1]
  - [W2, T3, P3.tip-right, P4.left-tip, T4, E2]
  - [P1.right, K.nw-se, P4.right]
  - [P3.left, K.sw-ne, P2.left]
`

// longLine is a single line of passing loops. It has a triangle half way along, or else it ends in a balloon loop.
func longLine(triangle bool) string {
	elements, main, others := "W: open-end, E: open-end, X: point, XL: track", "W", ""
	for i := range 8 {
		elements += fmt.Sprintf(", A%[1]d: main-signal, B%[1]d: main-signal, Line%[1]d: line, P%[1]d: point, Q%[1]d: point, Main%[1]d: track, Loop%[1]d: track", i)
		main += fmt.Sprintf(", <B%[1]d, Line%[1]d, A%[1]d>, P%[1]d.tip-left, Main%[1]d, Q%[1]d.right-tip", i)
		others += fmt.Sprintf(", [P%[1]d.right, Loop%[1]d, Q%[1]d.left]", i)
		if triangle && i == 3 {
			elements, main = elements+", Y: point, Z: point, YL: track, ZL: track, Branch: end", main+", X.tip-right, XL, Y.left-tip"
			others += ", [X.left, YL, Z.right-tip, Branch], [Z.left, ZL, Y.right]"
		}
	}
	if main += ", E"; !triangle {
		elements, main = strings.Replace(elements, "E: open-end, ", "", 1), strings.TrimSuffix(main, "E")+"X.tip-left, XL, X.right"
	}
	return fmt.Sprintf("tappet: 1\nelements: {%s}\nlinks: [[%s]%s]\nroutes: {}", elements, main, others)
}

func sharedStations(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("TAPPET_STATIONS")
	if folder == "" && os.Getenv("CI") != "true" {
		t.Skip("TAPPET_STATIONS does not name the public station files")
	}
	return folder
}

// forRealStations runs a test on our own stations, and on every shared one.
func forRealStations(t *testing.T, test func(*testing.T, *facts.Station)) {
	millford, err := os.ReadFile("../../examples/millford.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string][]byte{
		"example": examples.StationYAML(), "millford": millford, "generated": stationgen.YAML(300),
		"reversing loop": []byte(reversingLoop), "wye": []byte(wye), "scissors": []byte(scissors),
	} {
		t.Run(name, func(t *testing.T) { test(t, parsed(t, string(text))) })
	}
	for _, pattern := range []string{"swtbahn/*/config.bahn", "planpro/*.p*", "railml?/*.*ml", "../recordings/*/*.yaml"} {
		t.Run(pattern, func(t *testing.T) {
			paths, _ := filepath.Glob(filepath.Join(sharedStations(t), pattern))
			if len(paths) == 0 {
				t.Fatal("there is no such file")
			}
			for _, path := range paths {
				t.Run(filepath.Base(path), func(t *testing.T) {
					report, err := station.Inspect(path, station.Options{})
					if err != nil {
						t.Fatal(err)
					}
					test(t, report.Station)
				})
			}
		})
	}
}

// tangle joins random elements at random, and leaves a few ports unjoined.
func tangle(seed uint64) *facts.Station {
	random := rand.New(rand.NewPCG(seed, 0))
	s := &facts.Station{Name: "tangle"}
	var ports []facts.Place
	for i := range 1 + random.IntN(14) {
		node := &facts.Node{Name: fmt.Sprint("E", i), Kind: facts.Kind(1 + random.IntN(int(facts.KindTrackEnd)))}
		if node.Kind.Moves() || node.Kind == facts.KindInsulatedTrack {
			node.Sections = []*facts.Node{{Name: node.Name, Kind: facts.KindSection}}
			s.Sections = append(s.Sections, node.Sections...)
		}
		s.Elements = append(s.Elements, node)
		for _, port := range node.Kind.Ports() {
			ports = append(ports, facts.Place{Node: node, Port: port})
		}
	}
	random.Shuffle(len(ports), func(i, j int) { ports[i], ports[j] = ports[j], ports[i] })
	for ports = ports[min(random.IntN(3), len(ports)):]; len(ports) >= 2; ports = ports[2:] {
		facts.Join(ports[0], ports[1])
	}
	return s
}
