package runner

import (
	"cmp"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/store"
)

// Settings are the operator's choices. A zero field means its default.
type Settings struct {
	// Replicas of new streams. The default is three in a cluster, and one outside.
	Replicas int
	// A snapshot is taken after SnapshotInputs inputs, or after SnapshotTime if there was any.
	SnapshotInputs uint64
	SnapshotTime   time.Duration
	Retention      store.Retention
	// MaxPending is how many plain requests of one role may wait for their response.
	MaxPending int
	// OutageTime is how long the journal may be out of reach, or the station unserved, before that is a fault.
	OutageTime time.Duration
	// AcceptChange carries the restrictions over if the journal was written under another station, conditions, practice or times.
	AcceptChange bool
	// NoAllClear refuses "all clear", with which one sender can declare the whole station free.
	NoAllClear bool
}

// DefaultSettings has every default filled in.
func DefaultSettings() Settings { return Settings{}.withDefaults() }

func (s Settings) withDefaults() Settings {
	s.SnapshotInputs = cmp.Or(s.SnapshotInputs, 100_000)
	s.SnapshotTime = cmp.Or(s.SnapshotTime, 5*time.Minute)
	s.Retention.Time = cmp.Or(s.Retention.Time, 7*24*time.Hour)
	s.Retention.Inputs = cmp.Or(s.Retention.Inputs, 10_000_000)
	s.MaxPending = cmp.Or(s.MaxPending, 1000)
	s.OutageTime = cmp.Or(s.OutageTime, 15*time.Second) // NATS takes 4 to 9 s to elect a leader
	return s
}
