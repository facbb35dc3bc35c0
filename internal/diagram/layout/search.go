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

const turnCost = 120

// arrange lays out one network.
func arrange(net *network) {
	var best *sweep
	bestCost := 0
	poses := promisingPoses(net)
	for _, p := range poses {
		s := newSweep(net, p)
		stacking := s.bestStacking(min(max(beamEffort/len(net.chains), narrowBeam), wideBeam))
		s.stack(stacking)
		s.shareSlots()
		cost := stacking.cost + s.turns*turnCost + s.chooseWays(wayEffort/len(poses)/s.unwieldiness())
		if best == nil || cost < bestCost {
			best, bestCost = s, cost
		}
	}
	best.alignOpenEnds()
	best.trace()
	if best.runsWestwards() {
		net.transform(func(s facts.Spot) facts.Spot { return facts.Spot{X: -s.X, Y: -s.Y} })
	}
}

// promisingPoses is the natural pose alone if that is flawless. Otherwise it
// climbs from there several times, by folding and stretching at random.
func promisingPoses(net *network) []pose {
	natural := naturalPose(net)
	start, startCost, flawless := judge(net, natural)
	tries := min(poseEffort/len(net.chains), mostPoses) / restarts / start.unwieldiness()
	if flawless || tries == 0 {
		return []pose{natural}
	}
	random := rand.New(rand.NewPCG(1, 1))
	var poses []pose
	for range restarts {
		best, bestSweep, bestCost := natural, start, startCost
		for range tries {
			p := best.varied(bestSweep, net, random)
			if s, cost, _ := judge(net, p); cost < bestCost {
				best, bestSweep, bestCost = p, s, cost
			}
		}
		poses = append(poses, best)
	}
	return poses
}

// judge estimates how well a pose would draw.
func judge(net *network, p pose) (s *sweep, cost int, flawless bool) {
	s = newSweep(net, p)
	stacking := s.bestStacking(narrowBeam)
	length, lanes := 0, 0
	for _, e := range s.edges {
		length += e.to.roughX - e.from.roughX
	}
	for step := stacking; step != nil; step = step.before {
		lanes = max(lanes, len(step.open))
	}
	width := s.vertices[len(s.vertices)-1].roughX - s.vertices[0].roughX
	cost = stacking.cost + s.turns*turnCost + length/40 + width/4 + lanes*10
	return s, cost, s.turns == 0 && stacking.cost < mirrorCost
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
