package runner

import (
	"encoding/json"
	"slices"

	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

type restrictionKind string

const (
	restrictionBlock      restrictionKind = "block"
	restrictionLock       restrictionKind = "lock"
	restrictionBar        restrictionKind = "bar"
	restrictionLost       restrictionKind = "lost vehicle"
	restrictionRoute      restrictionKind = "route"
	restrictionSpentRoute restrictionKind = "spent route"
	restrictionFault      restrictionKind = "fault"
)

// restriction is something that is forbidden or held, by name.
type restriction struct {
	Kind restrictionKind
	Name string
}

func (r restriction) String() string { return string(r.Kind) + " " + r.Name }

func restrictionsOf(channel *rules.Channel) []restriction {
	snapshot, _ := channel.Snapshot()
	found, _ := restrictionsIn(snapshot)
	return found
}

func restrictionsIn(snapshot []byte) (found []restriction, err error) {
	var saved struct {
		Facts []struct {
			Type, Element string
			Fields        map[string]json.RawMessage
		}
	}
	err = json.Unmarshal(snapshot, &saved)
	for _, fact := range saved.Facts {
		text := func(field string) (value string) {
			_ = json.Unmarshal(fact.Fields[field], &value)
			return value
		}
		if fact.Type == "element" && fact.Fields["Blocked"] != nil {
			found = append(found, restriction{restrictionBlock, fact.Element[2:]})
		}
		if fact.Type == "element" && fact.Fields["Locked"] != nil {
			found = append(found, restriction{restrictionLock, fact.Element[2:]})
		}
		if fact.Type == "route" {
			found = append(found, restriction{restrictionRoute, text("Route")})
		}
		if fact.Type == "alarm" && text("Subject") == self {
			found = append(found, restriction{restrictionFault, text("Text")})
		}
	}
	return found, err
}

// carry reports false for what a command cannot put back.
func carry(channel *rules.Channel, unixNano int64, what restriction) bool {
	verb, ok := verbOfRestriction[what.Kind]
	if !ok {
		return false
	}
	in := commandInput(verb, what.Name)
	in.TimeUnixNano = unixNano
	return slices.ContainsFunc(channel.Step(in), func(out *messages.Output) bool { return changesState(out.GetReply()) })
}
