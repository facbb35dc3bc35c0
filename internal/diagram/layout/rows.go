package layout

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/tappet-rail/tappet/facts"
)

// The rows are chosen to fill the room that a laptop has for the diagram.
const (
	screenWidth  = 1366
	screenHeight = 440

	widestRow    = 2400 // that is left uncut
	leastGain    = 1.25 // in scale, that makes it worth cutting
	leastRowGain = 1.05 // that makes it worth another row
	rowGap       = 2 * laneHeight
	cutStep      = 4
	trackCost    = 150 // how far a cut may move to sever one track less
)

// Continuation is where a track leaves its row, or arrives in the next. Its two places bear one letter.
type Continuation struct {
	Mark   // heading out of the row
	Letter string
}

// inRows cuts a long plan into rows, as a signal box's panel is. With wanted at 0 it chooses how many.
func (p *Plan) inRows(wanted int) *Plan {
	low, high := p.extent()
	width, height := high.X-low.X, high.Y-low.Y
	if wanted == 1 || wanted == 0 && width <= widestRow || len(p.Strokes) == 0 {
		return p
	}
	tracks := p.severed(low.X, high.X)
	if wanted > 1 {
		return p.cutAt(chooseCuts(tracks, low.X, wanted))
	}
	best, bestScale := p, p.scaleOnScreen()*leastGain
	guess := int(math.Sqrt(width / (height + rowGap) * screenHeight / screenWidth))
	for rows := max(guess, 2); rows <= guess+2; rows++ {
		if cut := p.cutAt(chooseCuts(tracks, low.X, rows)); cut.scaleOnScreen() > bestScale {
			best, bestScale = cut, cut.scaleOnScreen()*leastRowGain
		}
	}
	return best
}

func (p *Plan) extent() (low, high facts.Spot) {
	low, high = facts.Spot{X: math.Inf(1), Y: math.Inf(1)}, facts.Spot{X: math.Inf(-1), Y: math.Inf(-1)}
	for _, stroke := range p.Strokes {
		for _, s := range stroke.Course {
			low, high = facts.Spot{X: min(low.X, s.X), Y: min(low.Y, s.Y)}, facts.Spot{X: max(high.X, s.X), Y: max(high.Y, s.Y)}
		}
	}
	return low, high
}

func (p *Plan) scaleOnScreen() float64 {
	low, high := p.extent()
	return min(screenWidth/(high.X-low.X+rowGap), screenHeight/(high.Y-low.Y+rowGap), 1)
}

// uncuttable counts as so many tracks.
const uncuttable = 1 << 20

// severed counts the tracks that a cut would sever, for each step from the left. Only plain, level track may be cut.
func (p *Plan) severed(left, right float64) []int {
	changes := make([]int, int((right-left)/cutStep)+2)
	add := func(from, to float64, count int) {
		step := func(x float64) int { return min(max(int(math.Ceil((x-left)/cutStep)), 0), len(changes)-1) }
		changes[step(min(from, to))] += count
		changes[step(max(from, to))] -= count
	}
	for _, stroke := range p.Strokes {
		for i := 1; i < len(stroke.Course); i++ {
			from, to := stroke.Course[i-1], stroke.Course[i]
			if stroke.Port == 0 && from.Y == to.Y {
				add(from.X, to.X, 1)
			} else {
				add(min(from.X, to.X)-cutStep, max(from.X, to.X)+cutStep, uncuttable)
			}
		}
		for _, end := range []facts.Spot{stroke.Course[0], stroke.Course[len(stroke.Course)-1]} {
			add(end.X-1, end.X+1, uncuttable)
		}
	}
	for _, mark := range p.Marks {
		add(mark.At.X-SignalLength, mark.At.X+SignalLength, uncuttable)
	}
	for i := 1; i < len(changes); i++ {
		changes[i] += changes[i-1]
	}
	return changes
}

// chooseCuts gives fewer rows than are wanted if there is no place to cut.
func chooseCuts(tracks []int, left float64, rows int) (cuts []float64) {
	for from := 0; rows > 1; rows-- {
		length := (len(tracks) - from) / rows
		ideal, best, bestCost := from+length, -1, uncuttable
		for i := ideal - length/2 + 1; i < ideal+length/2; i++ {
			if cost := tracks[i]*trackCost + abs(i-ideal)*cutStep; cost < bestCost {
				best, bestCost = i, cost
			}
		}
		if best >= 0 {
			cuts, from = append(cuts, left+float64(best*cutStep)), best
		}
	}
	return cuts
}

func (p *Plan) cutAt(cuts []float64) *Plan {
	if len(cuts) == 0 {
		return p
	}
	rowOf := func(s facts.Spot) int { return sort.SearchFloat64s(cuts, s.X) }
	rows := make([]Plan, len(cuts)+1)
	var severed []facts.Spot
	for _, stroke := range p.Strokes {
		for i, piece := range stroke.Course.cutAt(cuts) {
			middle, _ := piece.At(piece.Length() / 2)
			stroke.Course = piece
			rows[rowOf(middle)].Strokes = append(rows[rowOf(middle)].Strokes, stroke)
			if i > 0 {
				severed = append(severed, piece[0])
			}
		}
	}
	whole, shifts := &Plan{Unmet: p.Unmet}, make([]facts.Spot, len(rows))
	moved := func(s facts.Spot, row int) facts.Spot {
		return facts.Spot{X: s.X + shifts[row].X, Y: s.Y + shifts[row].Y}
	}
	top := 0.0
	for row := range rows {
		low, high := rows[row].extent()
		shifts[row], top = facts.Spot{X: -low.X, Y: top - low.Y}, top+max(high.Y-low.Y, 0)+rowGap
		for _, stroke := range rows[row].Strokes {
			for i, spot := range stroke.Course {
				stroke.Course[i] = moved(spot, row)
			}
			whole.Strokes = append(whole.Strokes, stroke)
		}
	}
	movedMarks := func(marks []Mark) []Mark {
		marks = slices.Clone(marks)
		for i, mark := range marks {
			marks[i].At = moved(mark.At, rowOf(mark.At))
		}
		return marks
	}
	whole.Marks, whole.Joints, whole.Flyovers = movedMarks(p.Marks), movedMarks(p.Joints), movedMarks(p.Flyovers)
	slices.SortFunc(severed, func(a, b facts.Spot) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	for i, spot := range severed {
		whole.Continuations = append(whole.Continuations,
			Continuation{Mark{At: moved(spot, rowOf(spot)), Heading: facts.Spot{X: 1}}, letter(i)},
			Continuation{Mark{At: moved(spot, rowOf(spot)+1), Heading: facts.Spot{X: -1}}, letter(i)})
	}
	return whole
}

// cutAt returns new courses. The cuts pass through level segments only.
func (c Course) cutAt(cuts []float64) []Course {
	pieces := []Course{{c[0]}}
	for i := 1; i < len(c); i++ {
		first, last := sort.SearchFloat64s(cuts, min(c[i-1].X, c[i].X)), sort.SearchFloat64s(cuts, max(c[i-1].X, c[i].X))
		crossed := slices.Clone(cuts[first:last])
		if c[i].X < c[i-1].X {
			slices.Reverse(crossed)
		}
		for _, x := range crossed {
			spot := facts.Spot{X: x, Y: c[i].Y}
			pieces[len(pieces)-1] = append(pieces[len(pieces)-1], spot)
			pieces = append(pieces, Course{spot})
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], c[i])
	}
	return pieces
}

// letter counts a to z, and then aa.
func letter(i int) string {
	if i < 26 {
		return string(rune('a' + i))
	}
	return letter(i/26-1) + letter(i%26)
}
