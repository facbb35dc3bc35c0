// Package stationgen makes valid stations of any size, for benchmarks and tests.
package stationgen

import (
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
)

// ElementsPerLoop is how many elements the station grows by at a time.
const ElementsPerLoop = 15

// In both templates # is the loop's number, and @ that of the next.
const (
	loopElements = `  L#: {kind: line, length: 2000}
  A#: main-signal
  F#: main-signal
  TA#: {kind: track, length: 200}
  TF#: {kind: track, length: 200}
  WA#: {kind: point, length: 40}
  WF#: {kind: point, length: 40}
  T#a: {kind: track, length: 600}
  T#b: {kind: track, length: 600}
  N#a: main-signal
  N#b: main-signal
  P#a: main-signal
  P#b: main-signal
  S#: shunting-signal
  V#: virtual-signal
`
	loopLinks = `  - [L#, A#>, <V#, TA#, S#>, WA#.tip-left, <P#a, T#a, N#a>, WF#.right-tip, TF#, <F#, L@]
  - [WA#.right, <P#b, T#b, N#b>, WF#.left]
`
)

// YAML is a single line with passing loops, of at least the given number of
// elements. It declares no routes. Loop 7 has the entry signals A7 and F7, the
// points WA7 and WF7, the tracks T7a and T7b, and the exit signals N7a, N7b, P7a and P7b.
func YAML(elements int) []byte {
	loops := max(1, (elements+ElementsPerLoop-1)/ElementsPerLoop)
	var text strings.Builder
	repeat := func(template string) {
		for i := 1; i <= loops; i++ {
			text.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(template))
		}
	}
	fmt.Fprintf(&text, "tappet: 1\nname: generated\nelements:\n  West: open-end\n  East: open-end\n  L%d: {kind: line, length: 2000}\n", loops+1)
	repeat(loopElements)
	fmt.Fprintf(&text, "links:\n  - [West, L1]\n  - [L%d, East]\n", loops+1)
	repeat(loopLinks)
	return []byte(text.String())
}

// Station loads YAML(elements). Each loop has eight derived routes, such as
// A7-N7a and N7a-A8, with overlaps and flank protection. The entries A1-N1a,
// A2-N2a and so on can all be set at once. It fails past 37,500 elements, where
// the routes exceed the default limit of derivation.
func Station(elements int) (*facts.Station, error) {
	return station.Parse("generated.yaml", YAML(elements))
}
