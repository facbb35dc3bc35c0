package advice

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// zoneVisits is who can get to a section, or to an element without one.
type zoneVisits struct {
	zone   *facts.Node
	visits []*reachable // earliest first
	rival  *reachable   // the earliest of another train than the first's; nil if only one gets there
}

// encounter is a place where a train can meet another, and how many elements each has to run for it.
type encounter struct {
	at       *reachable
	zone     *facts.Node
	farthest int // of the two
	together int
}

// collisionsAmong groups the trains that endanger each other, directly or through others.
// Each train is given its way to where it could meet another soonest. The reaches come earliest first.
func collisionsAmong(reached []*reachable) []*messages.Collision {
	contested := slices.DeleteFunc(visitsByZone(reached), func(z *zoneVisits) bool { return z.rival == nil })
	groups, soonest := trainGroups{}, map[*Train]encounter{}
	for _, z := range contested {
		for _, at := range z.visits {
			other := z.visits[0]
			if other.Train == at.Train {
				other = z.rival
			}
			groups.join(at.Train, other.Train)
			e := encounter{at, z.zone, max(at.Wave, other.Wave), at.Wave + other.Wave}
			if best, known := soonest[at.Train]; !known || e.compare(best) < 0 {
				soonest[at.Train] = e
			}
		}
	}

	var reports []*messages.Collision
	byGroup := map[*Train]*messages.Collision{}
	for _, t := range slices.SortedFunc(maps.Keys(soonest), func(a, b *Train) int { return cmp.Compare(a.Name, b.Name) }) {
		group := groups.find(t)
		if byGroup[group] == nil {
			byGroup[group] = &messages.Collision{}
			reports = append(reports, byGroup[group])
		}
		byGroup[group].Ways = append(byGroup[group].Ways, &messages.Way{Train: t.Name, Sections: soonest[t].way()})
	}
	ends := map[*facts.Node]bool{}
	for _, e := range soonest {
		ends[e.zone] = true
	}
	for _, z := range contested {
		if report := byGroup[groups.find(z.rival.Train)]; hasLength(z.zone) || ends[z.zone] {
			report.Sections = append(report.Sections, z.zone.Name)
		}
	}
	return reports
}

func visitsByZone(reached []*reachable) (inOrder []*zoneVisits) {
	byZone := map[*facts.Node]*zoneVisits{}
	for _, at := range reached {
		for _, zone := range at.zonesAhead() {
			z := byZone[zone]
			if z == nil {
				z = &zoneVisits{zone: zone}
				byZone[zone], inOrder = z, append(inOrder, z)
			}
			if z.visits = append(z.visits, at); z.rival == nil && at.Train != z.visits[0].Train {
				z.rival = at
			}
		}
	}
	return inOrder
}

// hasLength tells track from a signal or an end. Those are named only where trains can meet nowhere else.
func hasLength(zone *facts.Node) bool { return zone.Kind.Groups()&facts.InterdictionGroup != 0 }

func (e encounter) compare(other encounter) int {
	if hasLength(e.zone) != hasLength(other.zone) {
		if hasLength(e.zone) {
			return -1
		}
		return 1
	}
	return cmp.Or(cmp.Compare(e.farthest, other.farthest), cmp.Compare(e.together, other.together))
}

// way lists the sections from where the train stands to the encounter.
func (e encounter) way() []string {
	last := e.at.zonesAhead()
	backwards := slices.Clone(last[:slices.Index(last, e.zone)+1])
	slices.Reverse(backwards)
	for at := e.at.From; at != nil; at = at.From {
		for _, zone := range slices.Backward(at.zonesAhead()) {
			if hasLength(zone) {
				backwards = append(backwards, zone)
			}
		}
	}
	var names []string
	for _, zone := range slices.Backward(slices.Compact(backwards)) {
		names = append(names, zone.Name)
	}
	return names
}

// trainGroups is a union-find forest: each train points to another of its group, or to none.
type trainGroups map[*Train]*Train

func (g trainGroups) find(t *Train) *Train {
	if g[t] == nil {
		return t
	}
	g[t] = g.find(g[t])
	return g[t]
}

func (g trainGroups) join(a, b *Train) {
	if a, b = g.find(a), g.find(b); a != b {
		g[a] = b
	}
}
