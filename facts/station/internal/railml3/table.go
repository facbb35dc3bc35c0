package railml3

import (
	"slices"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

const movable = `maxThrowTime typicalThrowTime preferredPosition returnsToPreferredPosition connectedToPowerSupply numberOfBladeSwitchActuators isKeyLocked=false `

// Table has the elements and attributes that the reader knows. Any other is named in a note.
var Table = xmltree.Table{
	Everywhere: xmltree.Fields{
		Read: `id ref isNegated refersTo netElementRef netRelationRef pos intrinsicCoord applicationDirection spotLocation`,
		// Names, coordinates and extents; then objects that no interlocking acts on.
		Harmless: `name designator assetName objectName external description remark uuid type linearCoordinate geometricCoordinate gmlLocation* linearLocation areaLocation
			networkLocation belongsToParent basedOnTemplate infrastructureManagerRef
			geometry networks lines operationalPoints platforms platformEdges electrification* loadingGauges overCrossings underCrossings speeds trackBeds trackGauges
			trainRadios weightLimits serviceSections stoppingPlaces mileageChanges physicalFacilities infrastructureVisualizations trainProtectionElements
			powerSuppliesIL controllers specificIMs specificInfrastructureManagers`,
	},
	Objects: map[string]xmltree.Fields{
		"infrastructure":        {},
		"assetsForIL":           {},
		"assetsForInterlocking": {},
		"infrastructureState":   {Read: `elementState refersToElement`, Harmless: `value validityTime`},
		"netElement":            {Read: `length`, Harmless: `relation associatedPositioningSystem elementCollection*`},
		"netRelation":           {Read: `positionOnA positionOnB navigability elementA elementB`},
		"track":                 {Harmless: `length trackBegin trackEnd mainDirection`},
		"bufferStop":            {},
		"border":                {Read: `isOpenEnd`, Harmless: `externalRef`},
		"crossing":              {Read: `straightBranch`, Harmless: `radius length branchingSpeed joiningSpeed`},
		"derailerIS":            {Harmless: `derailSide`},
		"switchIS": {
			Read:     `leftBranch rightBranch straightBranch turningBranch branchingSpeed joiningSpeed`,
			Harmless: `continueCourse branchCourse defaultCourse radius length locationReference`,
		},
		"signalIS":              {Harmless: `isSwitchable signalConstruction isEtcsSignal isTrainMovementSignal isSpeedSignal isAnnouncementSignal isCatenarySignal isInformationSignal isLevelCrossingSignal isMilepost isStopPost isTrainRadioSignal isVehicleEquipmentSignal`},
		"trainDetectionElement": {Harmless: `detectedObject detectorMedium layout`},
		"levelCrossingIS":       {Read: `activation protection hasActiveProtection`, Harmless: `barriers lights acoustic crossesElement obstacleDetection opensOnDemand supervision`},
		"keyLockIS":             {},
		"tvdSection": {
			Read:     `hasDemarcatingTraindetector hasDemarcatingBufferstop`,
			Harmless: `technology frequency isBerthingTrack hasExitSignal hasResetStrategy partialRouteReleaseDelay residualRouteCancellationDelay`,
		},
		"switchIL": {
			Read: `branchLeft branchRight relatedMovableElement numberOfFrogSwitchActuators hasFoulingTrainDetectors`,
			// A restriction has a note of its own.
			Harmless: movable + `branchTip hasPositionRestriction hasTvdSection`,
		},
		"derailerIL": {Read: `relatedMovableElement numberOfFrogSwitchActuators`, Harmless: movable + `hasTvdSection`},
		"signalIL": {
			Read:     `function isVirtual`,
			Harmless: `approachSpeed passingSpeed releaseSpeed malfunctionSpeed releaseDelay callOnAspectTime sightDistance`,
		},
		"levelCrossingIL": {
			Read: `maximumClosedTime`,
			// How the crossing works within. Tappet relies on what it reports.
			Harmless: `isLevelCrossingType typicalTimeToClose constantWarningTime minimumOpenTime unprotectedSpeed preferredPosition activationCondition deactivatedBy hasTvdSection hasInterface requiresStopBeforeUnprotectedLevelCrossing`,
		},
		"keyLockIL": {Harmless: `hasAutomaticKeyRelease hasAutomaticKeyLock keyRequestTime keyAuthoriseTime acceptsKey function hasInterface`},
		"route": {
			Read: `handlesRouteType routeEntry routeExit hasOverlap hasTvdSection additionalRelation facingSwitchInPosition trailingSwitchInPosition
				switchPositionInDepartureTrack inPosition refersToSwitch refersToDerailer`,
			Harmless: `hasReleaseGroup hasDangerPoint locksAutomatically processingDelay routeActivationSection`,
		},
		"routeRelation": {
			Read: `requiredSwitchPosition relatedSwitchAndPosition refersToSwitch requiredDerailerPosition relatedDerailerAndPosition refersToDerailer inPosition
				requiredSignalAspect relatedSignalAndAspect refersToSignal showsAspect requiredSectionState relatedSectionAndVacancy refersToSection inState
				requiredKeyLockState refersToKeyLock requiredLevelCrossingState refersToLevelCrossing relatedLevelCrossingAndState relatedLockAndState`,
			// Every requirement counts as a must that is proved all the time. The last two have a note of their own.
			Harmless: `mustOrShould proving requiredCrossingPosition requiredDetectorState`,
		},
		"overlap": {
			Read: `activeForApproachRoute relatedToTrackAsset length isLimitedBy hasTvdSection requiresSwitchInPosition relatedSwitchAndPosition refersToSwitch inPosition
				overlapRelease overlapReleaseTimer timerValue`,
			Harmless: `mustOrShould proving overlapSpeed overlapValidityTime releaseTriggerSection overlapReleaseCondition`,
		},
		"conflictingRoute": {Read: `refersToRoute conflictsWithRoute`, Harmless: `reasonForConflict`},
		"destinationPoint": {Read: `hasOverlap`, Harmless: `hasDangerPoint`},
		"aspectRelation":   {Read: `appliesToRoute passingSpeed`, Harmless: `masterAspect slaveAspect distantAspect expectingSpeed endSectionTime signalsSpeedProfile`},
	},
}

// unread lists what an interlocking acts on and that Tappet has no place for.
var unread = []xmltree.Unread{
	{Kind: "movableCrossing", What: "drives of crossings", Severity: draft.Warning},
	{Kind: "movableBridgeIL", What: "movable bridges", Severity: draft.Warning},
	{Kind: "tunnelGateIL", What: "tunnel gates", Severity: draft.Warning},
	{Kind: "shuntingZone", What: "shunting zones", Severity: draft.Warning},
	{Kind: "workZone", What: "work zones", Severity: draft.Warning},
	{Kind: "localOperationArea", What: "local operation areas", Severity: draft.Warning},
	{Kind: "dangerPoint", What: "danger points", Severity: draft.Info},
	{Kind: "combinedRoute", What: "combined routes", Severity: draft.Info},
	{Kind: "routeReleaseGroupRear", What: "release groups", Severity: draft.Info},
	{Kind: "balise", What: "balises", Severity: draft.Info},
	{Kind: "baliseGroup", What: "balise groups", Severity: draft.Info},
}

func (r *reader) noteSkipped() {
	table := Table
	for _, u := range unread {
		table.Everywhere.Harmless += " " + u.Kind
		for _, e := range r.all(u.Kind) {
			r.draft.Skipped(u.Severity, u.What, e.At())
		}
	}
	table.NoteUnknown(r.draft, slices.Concat(r.all("infrastructure"), r.all("assetsForIL"), r.all("assetsForInterlocking"), r.all("aspectRelation"))...)
}
