package facts

import "time"

// Route leads from behind a signal to its goal.
type Route struct {
	Name     string
	SourceID string // the id in the file that it was imported from, if that is not its name
	Shunting bool

	Start *Node // a signal, or a virtual one; the route leaves by its Back
	Goal  *Node // a signal that faces the train, a virtual signal, or a track end
	// Decisions give the position of every node that the route meets facing.
	Decisions []Setting

	Overlap *Overlap     // nil if there is none
	Flank   []Protection // of the route; the overlap has its own

	// Speed is the most that its signal may show for the route's own elements; 0 if they set no limit.
	Speed Speed

	LevelCrossings []Crossed // on the route and its overlap, in running order
	Block          *Node     // the line block onto which it leads; nil if it is no exit
	KeyLocks       []*Node   // whose keys must be held

	// Conflicts are all the routes that cannot be set beside this one, whether
	// declared or implied by the topology.
	Conflicts []*Route
	// Excludes are those of Conflicts that only a declaration explains. They
	// wait until the whole route is released, the others only for what they share.
	// Each lists this route in turn.
	Excludes []*Route
}

// Overlap is the track kept clear beyond a route's goal, from the goal's Back.
type Overlap struct {
	End       *Node // the last element that belongs to it
	Decisions []Setting
	Flank     []Protection
	Release   time.Duration // after the train has arrived; 0 for the channel's default
	Speed     Speed         // the most that the route's signal may show with this overlap; 0 if it sets no limit
}

// Protection keeps other vehicles off the flank of a route.
type Protection struct {
	// By is a signal, which must show stop; a point or derailer, which must lie
	// in Position; or a track end, where only Space matters.
	By       *Node
	Position Position
	// For is the point or crossing that is protected, and with which the
	// protection is released. If nil, it lasts as long as the route or overlap.
	For *Node
	// Space lists the sections between the two, which must be free.
	Space []*Node
}

// Decision finds the position that decisions give to a node; PositionUndefined if none.
func Decision(decisions []Setting, node *Node) Position {
	for _, decision := range decisions {
		if decision.Node == node {
			return decision.Position
		}
	}
	return PositionUndefined
}

// Secures lists the level crossings that the route's consent needs secured.
func (r *Route) Secures() (crossings []*Node) {
	for _, crossed := range r.LevelCrossings {
		if crossed.Covered {
			crossings = append(crossings, crossed.Node)
		}
	}
	return crossings
}

// Approach lists the sections in which a train waits for the route: those of the
// nearest detected element in front of the start. It is empty if that is in doubt.
func (r *Route) Approach() []*Node {
	for at := r.Start.Beyond(Front); at.Node != nil && at.Node != r.Start; {
		if len(at.Node.Sections) > 0 {
			return at.Node.SectionsFrom(at.Port)
		}
		ways := at.Node.Kind.Passages(at.Port)
		if len(ways) != 1 || at.Node.Kind.Moves() {
			break
		}
		at = at.Node.Beyond(ways[0].Out)
	}
	return nil
}
