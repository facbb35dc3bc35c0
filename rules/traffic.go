package rules

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/messages"
)

// trafficRules answer the questions about trains and their choice of routes.
var trafficRules []Definition

// decodeTraffic inserts what those questions carry beyond the request itself.
func decodeTraffic(*desk, *request, *messages.Command, func(fact any)) {}

// trafficFacts are the types of fact that outlast a step, by their names in a snapshot.
var trafficFacts = factTypes{}
