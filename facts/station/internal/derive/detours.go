package derive

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Each pair of points in a row can double the ways from a signal. Past MostWays, only the best few to each goal are kept.
const (
	MostWays = 256
	BestWays = 8
)

// trail is a way from the start, which shares its beginning with others.
type trail struct {
	before *trail
	step   walk.Step
	points int
	length float64
}

func (t *trail) then(step walk.Step) *trail {
	next := &trail{t, step, t.points, t.length + step.Node.Length}
	if step.Node.Kind.Moves() {
		next.points++
	}
	return next
}

// allows is what eachWay demands. A way can come back on itself only at a junction.
func (t *trail) allows(step walk.Step) bool {
	if len(step.Node.Kind.Ports()) <= 2 && !step.Node.Kind.Moves() {
		return true
	}
	partner := step.Setting().Partner()
	for ; t.before != nil; t = t.before {
		again := t.step.Node == step.Node && (step.Node.Kind.Moves() || t.step.In == step.In || t.step.Out == step.In)
		if again || t.step.Node == partner.Node && t.step.Position != partner.Position {
			return false
		}
	}
	return true
}

func (t *trail) path() walk.Path {
	var path walk.Path
	for ; t.before != nil; t = t.before {
		path = append(path, t.step)
	}
	slices.Reverse(path)
	return path
}

// bestWays goes on from each place with only the best ways that reach it, so its work grows with the station and no faster.
func (d *deriver) bestWays() (ways []walk.Path, pruned bool) {
	worse := func(a, b *trail) int { return cmp.Or(b.points-a.points, cmp.Compare(b.length, a.length)) }
	reached := map[facts.Place]int{}
	open := []*trail{{step: walk.Step{Node: d.start, Out: facts.Back}}} // the best is last
	for len(open) > 0 {
		t := open[len(open)-1]
		open = open[:len(open)-1]
		at := t.step.Next()
		if reached[at]++; reached[at] > BestWays {
			pruned = true
			continue
		}
		for _, step := range walk.Steps(at) {
			switch next := t.then(step); {
			case step.Node == d.start && step.In == facts.Front, !t.allows(step):
			case d.isGoal(at):
				ways = append(ways, next.path())
			default:
				i, _ := slices.BinarySearchFunc(open, next, worse)
				open = slices.Insert(open, i, next)
			}
		}
	}
	return ways, pruned
}

// follow makes a route of a way that was found, by taking its steps anew.
func (d *deriver) follow(way walk.Path) {
	if len(way) == 0 {
		d.arrive(d.path[len(d.path)-1].Node)
		return
	}
	d.eachWay(facts.Place{Node: way[0].Node, Port: way[0].In}, func(step walk.Step) {
		if step == way[0] {
			d.follow(way[1:])
		}
	})
}
