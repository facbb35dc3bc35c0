package diagram

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tappet-rail/tappet/facts"
)

var throats = flag.Uint64("throats", 2, "how many random termini to lay out")

// terminus is built on a grid, so there is a way to draw it with no track across another but at its bridges.
type terminus struct {
	random  *rand.Rand
	station *facts.Station
	open    map[int]facts.Place // by track: the port that waits for the next element
	// handless points say normal and reverse, which does not tell on which side a leg lies.
	handless bool
	bridges  int
}

func (b *terminus) add(kind facts.Kind) *facts.Node {
	node := &facts.Node{Name: fmt.Sprintf("%.1s%d", kind, len(b.station.Elements)), Kind: kind}
	if kind == facts.KindInsulatedTrack {
		node.Sections = []*facts.Node{{Name: node.Name, Kind: facts.KindSection}}
		b.station.Sections = append(b.station.Sections, node.Sections...)
	}
	b.station.Elements = append(b.station.Elements, node)
	return node
}

// lay continues a track through a node. A track that has not begun yet begins at an end of its own.
func (b *terminus) lay(track int, node *facts.Node, in, out facts.Port) {
	if _, begun := b.open[track]; !begun {
		b.open[track] = facts.Place{Node: b.add(facts.KindTrackEnd), Port: facts.Joint}
	}
	facts.Join(b.open[track], facts.Place{Node: node, Port: in})
	b.open[track] = facts.Place{Node: node, Port: out}
}

// point returns the leg that runs straight, and the place of the other.
func (b *terminus) point(branchesRight bool) (facts.Port, facts.Place) {
	node := b.add(facts.KindPoint)
	if b.handless {
		node.LeftWord, node.RightWord, branchesRight = "normal", "reverse", true
	}
	if branchesRight {
		return facts.LeftLeg, facts.Place{Node: node, Port: facts.RightLeg}
	}
	return facts.RightLeg, facts.Place{Node: node, Port: facts.LeftLeg}
}

// ladder leads from one track to another, and crosses those between by slips and crossings.
func (b *terminus) ladder(from, to, step int) {
	straight, diagonal := b.point(step > 0)
	b.lay(from, diagonal.Node, facts.Tip, straight)
	for track := from + step; track != to; track += step {
		if b.random.IntN(12) == 0 { // the file knows of no crossing here
			b.bridges++
			continue
		}
		if b.random.IntN(2) == 0 { // a slip with two drives
			straight, arriving := b.point(step > 0)
			b.lay(track, arriving.Node, straight, facts.Tip)
			facts.Join(diagonal, arriving)
			straight, diagonal = b.point(step > 0)
			b.lay(track, diagonal.Node, facts.Tip, straight)
			continue
		}
		node := b.add([]facts.Kind{facts.KindCrossing, facts.KindSingleSlip, facts.KindDoubleSlip}[b.random.IntN(3)])
		ways := [][2]facts.Port{{facts.SouthWest, facts.NorthEast}, {facts.NorthWest, facts.SouthEast}}
		if step < 0 != (b.handless && b.random.IntN(2) == 0) {
			ways[0], ways[1] = ways[1], ways[0]
		}
		b.lay(track, node, ways[0][0], ways[0][1])
		facts.Join(diagonal, facts.Place{Node: node, Port: ways[1][0]})
		diagonal = facts.Place{Node: node, Port: ways[1][1]}
	}
	if _, begun := b.open[to]; !begun && b.random.IntN(3) > 0 {
		b.open[to] = diagonal // the throat fans out
		return
	}
	straight, arriving := b.point(step > 0)
	b.lay(to, arriving.Node, straight, facts.Tip)
	facts.Join(diagonal, arriving)
}

func randomTerminus(seed uint64) (station *facts.Station, bridges int) {
	b := &terminus{rand.New(rand.NewPCG(seed, 1)), &facts.Station{Name: "terminus"}, map[int]facts.Place{}, seed%3 != 0, 0}
	top, bottom := 0, 5+int(seed%2)*10
	for range 16 + b.random.IntN(16) {
		from, step := top+b.random.IntN(bottom-top+1), 1-2*b.random.IntN(2)
		to := min(max(from+step*(1+b.random.IntN(6)), top-1), bottom+1)
		b.ladder(from, to, step)
		top, bottom = min(top, to), max(bottom, to)
		for range b.random.IntN(4) {
			track := top + b.random.IntN(bottom-top+1)
			b.lay(track, b.add(facts.KindMainSignal), facts.Front, facts.Back)
			b.lay(track, b.add(facts.KindInsulatedTrack), facts.West, facts.East)
		}
	}
	for track := top; track <= bottom; track++ {
		b.lay(track, b.add(facts.KindMainSignal), facts.Back, facts.Front)
		b.lay(track, b.add(facts.KindInsulatedTrack), facts.West, facts.East)
		b.lay(track, b.add(facts.KindTrackEnd), facts.Joint, 0)
	}
	elements := b.station.Elements
	b.random.Shuffle(len(elements), func(i, j int) { elements[i], elements[j] = elements[j], elements[i] })
	return b.station, b.bridges
}

func TestAThroatFullOfSlipsIsNotTangled(t *testing.T) {
	const first = 5 // which is tangled without foresight
	for seed := uint64(first); seed < first+*throats; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			station, bridges := randomTerminus(seed)
			d := New(station)
			checkComplete(t, station, d)
			checkGeometry(t, d)
			if n := crossingLines(d); n > bridges {
				t.Errorf("%d tracks cross, where %d would do", n, bridges)
			}
		})
	}
}
