package journal

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// Version is the format version that logs are written in. All earlier ones are read.
const Version = 1

// Header says what a log was recorded with. A field that is zero is unknown.
type Header struct {
	Station        string            `json:"station,omitempty"`
	StationHash    string            `json:"station_hash,omitempty"`
	ConditionsHash string            `json:"conditions_hash,omitempty"`
	RulesVersion   int               `json:"rules_version,omitempty"`
	Times          map[string]string `json:"times,omitempty"`
	Supervise      []string          `json:"supervise,omitempty"`
	Follow         bool              `json:"follow,omitempty"`
	PracticeHash   string            `json:"practice_hash,omitempty"`

	// Snapshot is the channel's state before the first input, if the log does not begin at the start.
	Snapshot []byte `json:"snapshot,omitempty"`
	// InputsOnly marks a log without recorded outputs, which cannot be verified.
	InputsOnly bool `json:"inputs_only,omitempty"`
	// Incomplete says which inputs were left out, so that a replay may differ from what happened.
	Incomplete []string `json:"incomplete,omitempty"`
}

// storedHeader is a header as both formats hold it.
type storedHeader struct {
	Version int `json:"version"`
	Header
}

func checkVersion(version int) error {
	if version < 1 || version > Version {
		return fmt.Errorf("the log has format version %d, and this Tappet reads 1 to %d", version, Version)
	}
	return nil
}

// Differences says, a sentence for each, where what is in use now is not what h recorded.
func (h Header) Differences(now Header) []string {
	var differences []string
	compare := func(what, recorded, current string) {
		if recorded != "" && recorded != current {
			differences = append(differences, fmt.Sprintf("%s: recorded with %s, now %s", what, Printable(recorded), Printable(current)))
		}
	}
	if h.StationHash != now.StationHash {
		compare("the station differs", labelled(h.Station, h.StationHash), labelled(now.Station, now.StationHash))
	}
	if h.ConditionsHash != now.ConditionsHash {
		compare("the conditions differ", labelled("hash", h.ConditionsHash), labelled("hash", now.ConditionsHash))
	}
	if h.RulesVersion != 0 {
		compare("the rules differ", fmt.Sprint("version ", h.RulesVersion), fmt.Sprint("version ", now.RulesVersion))
	}
	for _, name := range slices.Sorted(maps.Keys(h.Times)) {
		compare("the "+Printable(name)+" time differs", h.Times[name], now.Times[name])
	}
	if h.RulesVersion != 0 {
		compare("the supervised sources differ", sortedList(h.Supervise), sortedList(now.Supervise))
		compare("following differs", fmt.Sprint("--follow=", h.Follow), fmt.Sprint("--follow=", now.Follow))
		compare("the practice differs", cmp.Or(labelled("hash", h.PracticeHash), "none"), cmp.Or(labelled("hash", now.PracticeHash), "none"))
	}
	return differences
}

func labelled(label, hash string) string {
	if hash == "" {
		return ""
	}
	return fmt.Sprintf("%s %.12s", label, hash)
}

func sortedList(names []string) string {
	return fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(names))))
}
