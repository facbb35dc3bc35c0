package facts

// Ticket numbers a command. Every working fact of the command embeds it, and
// goes when the command is finished.
type Ticket uint64

// Owner is the ticket itself, so that one pattern can match every fact that embeds one.
func (t Ticket) Owner() Ticket { return t }

// Role is what a route needs an element for.
type Role uint8

// The roles.
const (
	RoleRoute Role = iota + 1
	RoleOverlap
	RoleFlank
	RoleFlankSpace // a section that must be free, but that the route does not hold
)

func (r Role) String() string {
	return nameOf(r, []string{"none", "route", "overlap", "flank", "flank-space"})
}

// Stages past any section's number.
const (
	StageArrival = 1<<30 + iota // released when the train has arrived
	StageOverlap                // released with the overlap
)

// Use is how a route uses one element or section.
type Use struct {
	Element  Element
	Role     Role
	Position Position // that it must lie in, if any
	Facing   bool
	Step     int // counts the uses in running order
	// Stage is the number of the route's section, from 0, with which it is released.
	Stage int
	// Ahead is, for a signal, the number of the first section behind it.
	Ahead int
}

// Token marks an element for a command's checks.
type Token struct {
	Ticket
	Use
	Seen State // the element's state when the token was left
}

// Finding is one objection to a command.
type Finding struct {
	Ticket
	Step       int // of the token, to list findings in running order
	Subject    string
	Kind       string
	State      string
	Rule       string
	Attributes []string
	// Waivable findings do not stop a command that the operator must confirm.
	Waivable bool
}

// Movement plays a vehicle that runs along a route or an overlap.
type Movement struct {
	Ticket
	Route *Route
	Role  Role    // RoleRoute or RoleOverlap
	At    Element // nil once it has run off the data
	In    Port    // the port that it came in by: two elements may be joined twice

	Steps    int   // tokens left so far
	Sections int   // of the route, met so far
	Last     *Node // the element that it crossed last
	Section  *Node // the section that it met last
	Fuel     int   // elements that it may still cross; a walk that circles runs out
}

// Arrived tells whether the walk is complete. A goal signal counts only from its
// front, since a route may first pass it from behind.
func (m *Movement) Arrived() bool {
	if m.Role == RoleOverlap {
		end := m.Route.Overlap.End
		return m.Last == end || m.At != nil && m.At.Node() == end && m.In == Joint
	}
	return m.At != nil && m.At.Node() == m.Route.Goal && (m.In == Front || m.In == Joint)
}

// Ways lists the passages through the element ahead.
func (m *Movement) Ways() []Passage {
	if m.At == nil {
		return nil
	}
	return m.At.Node().Kind.Passages(m.In)
}

// Decided finds the passage that the route's decisions choose through the element ahead.
func (m *Movement) Decided() (Passage, bool) {
	decisions := m.Route.Decisions
	if m.Role == RoleOverlap {
		decisions = m.Route.Overlap.Decisions
	}
	for _, way := range m.Ways() {
		if way.Position == Decision(decisions, m.At.Node()) {
			return way, true
		}
	}
	return Passage{}, false
}
