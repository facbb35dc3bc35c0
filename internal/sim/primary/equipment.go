package primary

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// hearEquipment keeps only whether a crossing, line or key lets a train go.
func (x *Interlocking) hearEquipment(node *facts.Node, status *messages.Status) {
	for _, proved := range node.Equipment.Proves {
		if x.plant[proved.Node].position = facts.PositionUndefined; status.GetKey().GetHeld() {
			x.plant[proved.Node].position = proved.Position
		}
	}
	x.ready[node] = status.GetRoad().GetSecured() || status.GetKey().GetHeld() || status.GetDirection().GetOutgoing() && status.GetOccupancy().GetFree()
}

// Gates lists the equipment that must be ready before a route's signal clears.
func (r *Row) Gates() []*facts.Node {
	gates := slices.Concat(r.KeyLocks, r.Secures())
	if r.Block != nil {
		gates = append(gates, r.Block)
	}
	return gates
}

func (x *Interlocking) equipmentReady(r *route) bool {
	return !slices.ContainsFunc(r.Gates(), func(gate *facts.Node) bool { return !x.ready[gate] && gate != x.Defects.Overlooks })
}

// Needs tells that a set route has still to pass a level crossing, leads onto a line, or rests on a key.
func (x *Interlocking) Needs(equipment *facts.Node) bool {
	return equipment != nil && slices.ContainsFunc(x.routes, func(r *route) bool {
		if equipment.Kind != facts.KindLevelCrossing {
			return r.Block == equipment || slices.Contains(r.KeyLocks, equipment)
		}
		i := slices.IndexFunc(r.LevelCrossings, func(crossed facts.Crossed) bool { return crossed.Node == equipment })
		return i >= 0 && r.LevelCrossings[i].Covered && (r.LevelCrossings[i].Beyond ||
			slices.ContainsFunc(r.holds, func(h *hold) bool { return h.Use <= Overlap && slices.Contains(equipment.Equipment.On, h.Node) }))
	})
}

// RouteOf is the route that a signal was last cleared for.
func (x *Interlocking) RouteOf(signal *facts.Node) *facts.Route { return x.plant[signal].route }
