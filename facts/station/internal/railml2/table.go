package railml2

import "github.com/tappet-rail/tappet/facts/station/internal/xmltree"

const movable = `length model clearance remoteIndicated `

// Table has the elements and attributes that the reader knows. Any other is named in a note.
var Table = xmltree.Table{
	Everywhere: xmltree.Fields{
		Read: `id ref name code pos dir`,
		// Names, mileage and owners; then objects that no interlocking acts on; then those with a note of their own.
		Harmless: `description additionalName absPos* geoCoord lang change controllerRef ocpRef ocpStationRef states
			mileageChanges crossSections borders speedChanges gradientChanges radiusChanges tunnels bridges brigdes ownerChanges operationModeChanges
			trainProtectionChanges electrificationChanges powerTransmissionChanges axleWeightChanges gaugeChanges clearanceGaugeChanges geoMappings
			platformEdges serviceSections trackConditions trainRadioChanges stopPosts infraAttrGroup* trackDescr trackGroups operationControlPoints controllers speedProfiles projects
			balises trainProtectionElements`,
	},
	Objects: map[string]xmltree.Fields{
		"infrastructure":     {Harmless: `version timetableRef rollingstockRef schemaLocation base`},
		"track":              {Read: `trackBegin trackEnd connection bufferStop openEnd macroscopicNode`, Harmless: `type mainDir flowDirection`},
		"switch":             {Read: `connection orientation course passable maxSpeed trackContinueCourse normalPosition lockRef remoteOperated`, Harmless: movable + `type radius trackContinueRadius`},
		"crossing":           {Read: `type connection orientation course passable lockRef remoteOperated`, Harmless: movable + `maxSpeed radius trackContinueCourse trackContinueRadius normalPosition`},
		"derailer":           {Read: `lockRef remoteOperated`, Harmless: movable + `derailSide kind`},
		"signal":             {Read: `type function virtual switchable`, Harmless: `ruleCode sight lamps mounted side sigSystem trackDist height maskableRoute maskableATC distNearestDangerPoint etcs speed milepost catenary trainRadio levelCrossing line braking baliseGroup trainProtectionElementGroup`},
		"trainDetector":      {Harmless: `detectionObject medium posInTrack directionDetection model axleCounting`},
		"trackCircuitBorder": {Harmless: `insulatedRail`},
		"levelCrossing":      {Read: `protection`, Harmless: `length angle roadStartPos roadEndPos`},
		"lock":               {Harmless: `keyAtRef lockSide lockType`},
		"area":               {Read: `type isLimitedBy`},
		"route": {
			Read:     `entryRef exitRef proceedSpeed overlapEndRef overlapValidityTime switchAndPosition overlapSwitchAndPosition switchRef switchPosition`,
			Harmless: `releaseSpeed releaseGroup releaseTriggerHead releaseTriggerRef approachSpeed`,
		},
	},
}
