package messages

// The capability interfaces of a status notification. A getter returns nil for
// a group that was left out.
type (
	// MonitoringReport is about a detection section.
	MonitoringReport interface {
		GetOccupancy() *OccupancyBits
		GetRouteUsage() *RouteUsageBits
	}
	// MovingReport is about a point, slip or derailer.
	MovingReport interface {
		GetPosition() *PositionBits
	}
	// SignalReport is about a signal.
	SignalReport interface {
		GetAspect() *AspectBits
		GetLamps() *LampBits
	}
	// LockingReport is about an element's locks.
	LockingReport interface {
		GetSingleLock() *SingleLockBits
		GetInterlock() *InterlockBits
	}
	// RunningReport is about an element that can be closed to trains.
	RunningReport interface {
		GetInterdiction() *InterdictionBits
	}
)
