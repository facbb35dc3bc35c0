package world

import (
	"cmp"
	"slices"
)

// touching is how another route bears on one stretch.
type touching uint8

const (
	follows   touching = 1 << iota // it runs over the same piece, the same way
	crosses                        // it runs over the same piece any other way
	adjoins                        // it runs through the same section, or foul of it
	overlies                       // its overlap does any of that
	turnsAway                      // it needs a point of the stretch the other way
)

// A rival is another route that could bring harm to the train of a slice's route.
type rival struct {
	route *Route
	shape
	size int // how many stretches it touches
	// lastMet is the last place at which its train could meet that of the slice; -1 if there is none.
	lastMet int
	// meetsAt and clearAt number, in its own way, the first and the last stretch that touch the slice.
	meetsAt, clearAt int
	// typical marks the smallest rival of each shape.
	typical bool
}

// A shape is what keeps a rival out for longest: the last stretch that it touches, and how.
type shape struct {
	last              int // as Slice.places numbers them
	how               touching
	shunting, leadsIn bool
	// direct tells a rival that touches the way itself by more than its overlap.
	direct bool
}

func (r *Route) touches(own *stretch) (how touching) {
	for _, theirs := range r.way {
		switch a, b, meet := own.meeting(theirs); {
		case meet && a.in == b.in:
			how |= follows
		case meet:
			how |= crosses
		case touch(own, theirs):
			how |= adjoins
		}
	}
	if slices.ContainsFunc(r.overlap, func(theirs *stretch) bool { return touch(own, theirs) }) {
		how |= overlies
	}
	if slices.ContainsFunc(own.needs, r.opposes) {
		how |= turnsAway
	}
	return how
}

func (c *Slice) findRivals() {
	for _, q := range c.Routes {
		if found, ok := c.rivalry(q); ok {
			c.rivals = append(c.rivals, found)
		}
	}
	slices.SortStableFunc(c.rivals, func(a, b rival) int {
		return cmp.Or(cmp.Compare(a.size, b.size), cmp.Compare(len(a.route.way), len(b.route.way)))
	})
	seen := map[shape]bool{}
	for i := range c.rivals {
		q := &c.rivals[i]
		q.typical, seen[q.shape] = !seen[q.shape], true
	}
}

func (c *Slice) rival(route *Route) *rival {
	if i := slices.IndexFunc(c.rivals, func(q rival) bool { return q.route == route }); i >= 0 {
		return &c.rivals[i]
	}
	return nil
}

func (c *Slice) rivalry(q *Route) (found rival, ok bool) {
	if q == c.route || q.Start == c.route.Goal {
		return found, false
	}
	found = rival{route: q, lastMet: -1, shape: shape{shunting: q.Shunting, leadsIn: q.Goal == c.route.Start}}
	for i, own := range c.track {
		how := q.touches(own)
		if how == 0 {
			continue
		}
		if own.section == nil && len(own.steps) > 0 && i < len(c.route.leadIn) {
			// Tappet has not seen this train come. How it guards such track is tried in the slice of the route that leads there.
			return found, false
		}
		if found.size++; how&(follows|crosses|adjoins) != 0 && i < len(c.places) {
			found.lastMet = i
		}
		// What a direct rival has to do with the overlap keeps it out for longer, but protects no train that obeys signals.
		if direct := how&^overlies != 0 && slices.Contains(c.route.way, own); direct || !found.direct {
			found.last, found.how, found.direct = i, how, direct
		}
	}
	for i, theirs := range slices.Backward(q.way) {
		if found.size > 0 && slices.ContainsFunc(c.track, func(own *stretch) bool { return touch(own, theirs) }) {
			found.meetsAt, found.clearAt = i, max(found.clearAt, i)
		}
	}
	return found, found.size > 0
}

// findOnward picks the routes that the same train may take next, straight on or after turning back.
// It takes the shortest of each shape, and each for which no route that leads to it is shorter than this one.
func (c *Slice) findOnward() {
	type kind struct{ back, shunting, agrees bool }
	shortest := map[kind]*Route{}
	kindOf := func(q *Route) kind {
		return kind{c.route.turnsBackInto(q), q.Shunting, !slices.ContainsFunc(q.settings, func(s setting) bool { return c.route.opposes(need{setting: s}) })}
	}
	var candidates []*Route
	for _, q := range c.Routes {
		if q != c.route && (q.Start == c.route.Goal || c.route.turnsBackInto(q)) {
			candidates = append(candidates, q)
			if k := kindOf(q); shortest[k] == nil || len(q.way) < len(shortest[k].way) {
				shortest[k] = q
			}
		}
	}
	isShortestEntry := !slices.ContainsFunc(c.Routes, func(other *Route) bool {
		return other.Goal == c.route.Goal && other.Shunting == c.route.Shunting && len(other.way) > 0 &&
			cmp.Or(cmp.Compare(len(other.way), len(c.route.way)), cmp.Compare(other.number, c.route.number)) < 0
	})
	for _, q := range candidates {
		if shortest[kindOf(q)] == q || isShortestEntry && q.Start == c.route.Goal {
			c.onward = append(c.onward, q)
		}
	}
}

func (r *Route) turnsBackInto(q *Route) bool {
	if len(r.way) == 0 {
		return false
	}
	back := r.way[len(r.way)-1].reverse
	return back != nil && back.section != nil && slices.Contains(q.leadIn, back)
}
