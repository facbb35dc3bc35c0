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
	turnCost  = 120
	bendCost  = 30
	splayCost = 60 // neither leg of a point runs straight
)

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
		cost := stacking.cost + s.turns*turnCost + s.chooseWays(wayEffort/len(poses))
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
	tries := min(poseEffort/len(net.chains), mostPoses) / restarts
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

// chooseWays decides which leg runs straight at each junction, finds the coordinates, and returns their cost.
func (s *sweep) chooseWays(effort int) int {
	s.guessWays()
	best := s.place()
	for improved := true; improved; {
		improved = false
		for _, v := range s.vertices {
			for _, way := range v.ways() {
				if way == v.through || effort < len(s.edges) {
					continue
				}
				effort -= len(s.edges)
				undo := s.runStraight(v, way)
				if cost := s.place(); cost < best {
					best, improved = cost, true
				} else {
					undo()
				}
			}
		}
	}
	return s.place()
}

// runStraight sets a vertex's way. Where its two legs meet again, as round a
// passing loop, the other end follows, since one end alone would gain nothing.
func (s *sweep) runStraight(v *vertex, way [2]*edge) (undo func()) {
	other := v
	if len(v.out) == 2 && v.out[0].to == v.out[1].to && !v.isCrossing() && len(v.out[0].to.out) == 1 {
		other = v.out[0].to
	}
	was, otherWas := v.through, other.through
	other.through[0] = way[1]
	v.through = way
	return func() { other.through, v.through = otherWas, was }
}

// place finds the coordinates for the chosen ways, and returns their cost.
func (s *sweep) place() int {
	s.markCrossovers()
	for settled := false; !settled; {
		s.findLevels(true)
		s.findColumns()
		settled = true
		for _, e := range s.edges {
			if e.slanted && e.run() > 0 { // too long for one diagonal, so it needs a lane after all
				e.slanted, settled = false, false
			}
		}
	}
	return s.untidiness()
}

func (s *sweep) untidiness() int {
	cost, length := 0, 0
	first := s.vertices[0]
	left, right, top, bottom := first.x, first.x, first.level, first.level
	for _, e := range s.edges {
		left, right, top, bottom = min(left, e.from.x), max(right, e.to.x), min(top, e.level), max(bottom, e.level)
		length += e.to.x - e.from.x
		for side, v := range []*vertex{e.to, e.from} {
			if v.isTurn() || e.slope(v) == 0 {
				continue
			}
			cost += e.slope(v) / levelHeight
			if e.run() > 0 {
				cost += bendCost
			}
			if v.through[side] == e {
				cost += splayCost
			}
			if v.favoured(v.sides()[side], side) == e {
				cost += bendCost / 3
			}
		}
	}
	return cost + length/40 + (right-left)/8 + (bottom-top)*3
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
