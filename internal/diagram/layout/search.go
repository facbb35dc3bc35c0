package layout

import (
	"math/rand/v2"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// Effort is counted in chains handled, never in time, so that the result is the same on every machine.
const (
	poseEffort = 60_000
	wayEffort  = 60_000
	mostPoses  = 1200
	restarts   = 6

	narrowBeam = 24
	wideBeam   = 256
	beamEffort = 200_000
)

const (
	// turnCost is so high that no line is folded merely to make the picture narrower. Rows do that better.
	turnCost     = 600
	compactWidth = 1400
)

// widthCost favours a picture that fits a screen. Of those that do not, it favours the wider, in which
// a line that runs through a triangle or round a loop is not doubled back.
func widthCost(width int) int {
	return min(width, compactWidth)/8 - min(max(width-compactWidth, 0)/12, compactWidth/8)
}

// arrange lays out one network.
func arrange(net *network, hints facts.Hints) {
	w := wishesFor(net, hints)
	best, cost := tidiest(net, w)
	upsideDown := false
	if len(w.above) > 0 {
		if other, otherCost := tidiest(net, w.upsideDown()); otherCost < cost {
			best, upsideDown = other, true
		}
	}
	best.alignEnds()
	best.trace()
	mirrored, wished := wishesMirror(net, w, hints)
	// Left and right legs stay what they are only if the picture is turned both ways, or neither.
	switch {
	case len(w.above) > 0 && !wished:
		mirrored = upsideDown
	case len(w.above) == 0:
		mirrored = mirrored || !wished && best.runsWestwards()
		upsideDown = mirrored
	}
	net.transform(func(s facts.Spot) facts.Spot {
		if mirrored {
			s.X = -s.X
		}
		if upsideDown {
			s.Y = -s.Y
		}
		return s
	})
}

func tidiest(net *network, w wishes) (best *sweep, bestCost int) {
	poses := promisingPoses(net, w)
	for _, p := range poses {
		s := newSweep(net, p, w)
		stacking := s.carefulStacking(min(max(beamEffort/len(net.chains), narrowBeam), wideBeam))
		s.stack(stacking)
		s.shareSlots()
		cost := stacking.cost + s.turns*turnCost + s.poseWishCost() + s.chooseWays(wayEffort/len(poses)/s.unwieldiness())
		if best == nil || cost < bestCost {
			best, bestCost = s, cost
		}
	}
	return best, bestCost
}

// promisingPoses is the natural pose alone if that is flawless. Otherwise it
// climbs from there several times, by folding and stretching at random.
func promisingPoses(net *network, w wishes) []pose {
	natural := naturalPose(net)
	start, startCost, flawless := judge(net, natural, w)
	tries := min(poseEffort/len(net.chains), mostPoses) / restarts / start.unwieldiness()
	if flawless || tries == 0 {
		return []pose{natural}
	}
	random := rand.New(rand.NewPCG(1, 1))
	var poses []pose
	for restart := range restarts {
		best, bestSweep, bestCost := natural, start, startCost
		if restart%2 == 1 { // a throat that is hard to stack from one side may be easy from the other
			best = natural.turnedRound()
			bestSweep, bestCost, _ = judge(net, best, w)
		}
		for range tries {
			p := best.varied(bestSweep, net, random)
			if s, cost, _ := judge(net, p, w); cost < bestCost {
				best, bestSweep, bestCost = p, s, cost
			}
		}
		poses = append(poses, best)
	}
	return poses
}

// judge estimates how well a pose would draw.
func judge(net *network, p pose, w wishes) (s *sweep, cost int, flawless bool) {
	s = newSweep(net, p, w)
	stacking := s.bestStacking(narrowBeam, nil)
	length, lanes := 0, 0
	for _, e := range s.edges {
		length += e.to.roughX - e.from.roughX
	}
	for step := stacking; step != nil; step = step.before {
		lanes = max(lanes, len(step.open))
	}
	width := s.vertices[len(s.vertices)-1].roughX - s.vertices[0].roughX
	flaws := stacking.cost + s.turns*turnCost + s.poseWishCost()
	return s, flaws + length/40 + s.spanCost(width)*2 + lanes*10, flaws < mirrorCost
}

func (p pose) turnedRound() pose {
	p.turned = slices.Clone(p.turned)
	for i := range p.turned {
		p.turned[i] = !p.turned[i]
	}
	return p
}

// varied changes one thing about a pose.
func (p pose) varied(s *sweep, net *network, random *rand.Rand) pose {
	p = pose{slices.Clone(p.turned), slices.Clone(p.slack)}
	turn := func(j *junction) { p.turned[j.index] = !p.turned[j.index] }
	switch choice := random.IntN(4); {
	case s.turns == 0 || choice == 0:
		p.slack[random.IntN(len(p.slack))] = random.IntN(4) * random.IntN(6) * laneHeight
	case choice == 1: // fold the sweep back at some place
		for _, v := range s.vertices[random.IntN(len(s.vertices)):] {
			if !v.isTurn() {
				turn(v.junction)
			}
		}
	default: // move a few neighbours round a U-turn
		group := []*junction{net.junctions[random.IntN(len(net.junctions))]}
		for range random.IntN(len(net.junctions)) * random.IntN(3) {
			j := group[random.IntN(len(group))]
			end := j.ends[random.IntN(len(j.ends))]
			if next := end.far().junction; len(s.byChain[end.chain.index]) == 1 && !slices.Contains(group, next) {
				group = append(group, next)
			}
		}
		for _, j := range group {
			turn(j)
		}
	}
	return p
}

// runsWestwards tells whether most tracks came out with their West port on the right.
func (s *sweep) runsWestwards() bool {
	votes := 0
	for _, e := range s.edges {
		for _, slot := range e.slots {
			if !slot.stretches() {
				continue
			}
			if (slot.Port == facts.West) == e.backwards {
				votes++
			} else {
				votes--
			}
		}
	}
	return votes > 0
}
