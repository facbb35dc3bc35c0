package vocabulary

import (
	"time"

	"github.com/tappet-rail/tappet/facts"
)

// FormerRoute is a route as another channel held it, perhaps under another station. It knows elements only by name.
type FormerRoute struct {
	Name string
	// Way is nil for a route of the table.
	Way    *FormerWay
	Claims []FormerClaim

	Holder                 Holder
	Followed, OnSight      bool
	Locked, Entered, Moved bool
	Shown                  bool
	Sections, Released     int
	OverlapReleased        bool
	OverlapAt, IdleAt      time.Time
	Barred                 string
	Cancelling             bool
	ReleaseAt              time.Time
}

// FormerWay is a followed way that the route table lacked.
type FormerWay struct {
	Shunting    bool
	Start, Goal string
	Decisions   []FormerSetting
}

// FormerSetting is how such a way met a facing point.
type FormerSetting struct {
	Node     string
	Position facts.Position
}

// FormerClaim is a former route's hold on an element or section.
type FormerClaim struct {
	Element          string
	IsSection        bool
	Role             facts.Role
	Position, Waived facts.Position
	Stage            int
	Progress         Progress
	StandsAt         time.Time
	Spent            bool
}

// Carrying goes with a request to hold a former route again. It lasts for that request.
type Carrying struct {
	facts.Ticket
	Former *FormerRoute
	// Whole is set when the route is held, with all that it ran over before.
	Whole bool
}

// CarriedOver bars a former route that cannot simply be cleared again.
const CarriedOver = "carried-over"
