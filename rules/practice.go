package rules

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/practice"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// Practice says how a railway is worked, where railways differ. It overlays a
// station in any format, and the station's own practice. It is immutable and safe to share.
type Practice struct{ customs facts.Practice }

// LoadPractice reads a practice file. [NewChannel] then refuses a pattern that matches nothing in its station.
func LoadPractice(path string) (*Practice, error) {
	customs, err := practice.Load(path)
	if err != nil {
		return nil, err
	}
	return &Practice{customs}, nil
}

// ParsePractice reads a practice from a file's text. The name is for messages.
func ParsePractice(name string, text []byte) (*Practice, error) {
	customs, err := practice.Parse(name, text)
	if err != nil {
		return nil, err
	}
	return &Practice{customs}, nil
}

// Hash identifies what the practice says, whatever its comments and layout. It is empty for nil.
func (p *Practice) Hash() string { return practice.Hash(p.over(nil)) }

func (p *Practice) over(station facts.Practice) facts.Practice {
	if p == nil {
		return station
	}
	return slices.Concat(station, p.customs)
}

// customsOf puts the practice into the rules' own words, so that they import no file reader.
func customsOf(station *facts.Station, config Config) (vocabulary.Customs, error) {
	applied, err := practice.Apply(station, config.Practice.over(station.Practice))
	return vocabulary.Customs{
		Follow:  config.Follow,
		Signals: converted(applied.Signals, func(s practice.Signal) vocabulary.SignalCustom { return vocabulary.SignalCustom(s) }),
		Routes:  converted(applied.Routes, routeCustom),
		From:    converted(applied.From, routeCustom),
		Bobs:    applied.Bobs,
	}, err
}

func routeCustom(r practice.Route) vocabulary.RouteCustom { return vocabulary.RouteCustom(r) }

func converted[K comparable, A, B any](from map[K]A, convert func(A) B) map[K]B {
	to := make(map[K]B, len(from))
	for key, value := range from {
		to[key] = convert(value)
	}
	return to
}
