package vocabulary

// Listings and explanations print a fact by the name of its type, and scripts rely on those.
// So these types keep the names that they were released with, and the rooms use an alias.
type (
	Alarm          = alarm
	AllClear       = allClear
	Arrival        = arrival
	AwaitedVerdict = awaitedVerdict
	Boundary       = boundary
	Cause          = cause
	Claim          = claim
	Consent        = consent
	Coupling       = coupling
	Detector       = detector
	Fouling        = fouling
	Heard          = heard
	Hindrance      = hindrance
	InputFault     = inputFault
	LastAbort      = lastAbort
	LastRuling     = lastRuling
	Movable        = movable
	MoveCheck      = moveCheck
	Need           = need
	Notification   = notification
	Objection      = objection
	Overdue        = overdue
	Owned          = owned
	Permit         = permit
	PrimaryVerdict = primaryVerdict
	Protector      = protector
	Request        = request
	SetRoute       = setRoute
	Sentence       = sentence
	Source         = source
	ThrowOrder     = throwOrder
)
