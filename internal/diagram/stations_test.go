package diagram

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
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

// forRealStations runs a test on each station that can be drawn with no track across another.
func forRealStations(t *testing.T, test func(*testing.T, *facts.Station)) {
	for name, text := range map[string][]byte{
		"example": examples.StationYAML(), "generated": stationgen.YAML(300),
		"reversing loop": []byte(reversingLoop), "wye": []byte(wye), "scissors": []byte(scissors),
	} {
		t.Run(name, func(t *testing.T) { test(t, parsed(t, string(text))) })
	}
	for _, name := range []string{
		"swtbahn/lite/config.bahn", "swtbahn/standard/config.bahn",
		"planpro/ABC_01_01_Ibn-Zustand_DT.planpro", "planpro/Kr-Sample.ppxml", "planpro/flank-protection-example2.ppxml",
		"railml2/holmlia.railml", "railml2/kolbotn.railml", "railml2/weert.railml",
		"railml3/tutorial.xml", "railml3/Example_1.railml", "railml3/Example_3.railml",
	} {
		t.Run(name, func(t *testing.T) {
			folder := os.Getenv("TAPPET_STATIONS")
			if folder == "" && os.Getenv("CI") != "true" {
				t.Skip("TAPPET_STATIONS does not name the public station files")
			}
			t.Parallel()
			loaded, err := station.Load(filepath.Join(folder, name))
			if err != nil {
				t.Fatal(err)
			}
			test(t, loaded)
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
