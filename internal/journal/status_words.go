package journal

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tappet-rail/tappet/messages"
)

// group is the words for one group of booleans in a status notification.
type group struct {
	none  string   // the word for no bit set, if there is one
	words []string // one for each bit; the first two contradict each other
	// bits points at the group's booleans, or is nil if s lacks the group.
	bits func(s *messages.Status) []*bool
	add  func(s *messages.Status)
}

var groups = []group{
	{"", []string{"free", "occupied"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Occupancy, func(g *messages.OccupancyBits) []*bool { return []*bool{&g.Free, &g.Occupied} })
		},
		func(s *messages.Status) { s.Occupancy = &messages.OccupancyBits{} }},
	{"moving", []string{"left", "right", "trailed"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Position, func(g *messages.PositionBits) []*bool { return []*bool{&g.Left, &g.Right, &g.Trailed} })
		},
		func(s *messages.Status) { s.Position = &messages.PositionBits{} }},
	{"dark", []string{"stop", "proceed", "shunt", "subsidiary", "yellow", "double-yellow", "green"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Aspect, func(g *messages.AspectBits) []*bool {
				return []*bool{&g.Stop, &g.Proceed, &g.Shunt, &g.Subsidiary, &g.Yellow, &g.DoubleYellow, &g.Green}
			})
		},
		func(s *messages.Status) { s.Aspect = &messages.AspectBits{} }},
	{"lamps-good", []string{"lamps-degraded", "lamps-failed"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Lamps, func(g *messages.LampBits) []*bool { return []*bool{&g.Degraded, &g.Failed} })
		},
		func(s *messages.Status) { s.Lamps = &messages.LampBits{} }},
	{"unlocked", []string{"locked"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.SingleLock, func(g *messages.SingleLockBits) []*bool { return []*bool{&g.Locked} })
		},
		func(s *messages.Status) { s.SingleLock = &messages.SingleLockBits{} }},
	{"released", []string{"reserved", "interlocked"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Interlock, func(g *messages.InterlockBits) []*bool { return []*bool{&g.Reserved, &g.Locked} })
		},
		func(s *messages.Status) { s.Interlock = &messages.InterlockBits{} }},
	{"unblocked", []string{"blocked"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Interdiction, func(g *messages.InterdictionBits) []*bool { return []*bool{&g.Blocked} })
		},
		func(s *messages.Status) { s.Interdiction = &messages.InterdictionBits{} }},
	{"unused", []string{"train-route", "shunting-route", "overlap"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.RouteUsage, func(g *messages.RouteUsageBits) []*bool { return []*bool{&g.TrainRoute, &g.ShuntingRoute, &g.Overlap} })
		},
		func(s *messages.Status) { s.RouteUsage = &messages.RouteUsageBits{} }},
	{"", []string{"crossing-open", "crossing-closing", "crossing-secured", "crossing-opening", "crossing-obstructed", "crossing-failed"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Road, func(g *messages.RoadBits) []*bool {
				return []*bool{&g.Open, &g.Closing, &g.Secured, &g.Opening, &g.Obstructed, &g.Failed}
			})
		},
		func(s *messages.Status) { s.Road = &messages.RoadBits{} }},
	{"no-direction", []string{"outgoing", "incoming"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Direction, func(g *messages.DirectionBits) []*bool { return []*bool{&g.Outgoing, &g.Incoming} })
		},
		func(s *messages.Status) { s.Direction = &messages.DirectionBits{} }},
	{"", []string{"key-held", "key-released", "key-out"},
		func(s *messages.Status) []*bool {
			return bitsOf(s.Key, func(g *messages.KeyBits) []*bool { return []*bool{&g.Held, &g.Released, &g.Out} })
		},
		func(s *messages.Status) { s.Key = &messages.KeyBits{} }},
}

func bitsOf[G any](group *G, fields func(*G) []*bool) []*bool {
	if group == nil {
		return nil
	}
	return fields(group)
}

const staleWord = "stale"

// StatusWords lists the words that status takes, beside a station's own position words.
func StatusWords() []string {
	words := []string{staleWord}
	for _, g := range groups {
		words = append(words, g.words...)
		if g.none != "" {
			words = append(words, g.none)
		}
	}
	return words
}

var statusWords = StatusWords()

func parseStatus(element string, args []word) (*messages.Status, error) {
	status := &messages.Status{Element: element}
	var known, own, speeds []string
	for _, arg := range args {
		switch keyword := arg.keyword(); {
		case keyword == staleWord, keyword == "kazd":
			status.Kazd = true
		case slices.Contains(statusWords, keyword):
			known = append(known, keyword)
		case isSpeedWord(keyword):
			speeds = append(speeds, keyword)
		case arg.text == "":
			return nil, errUsage
		default:
			own = append(own, stateWord(arg))
		}
	}
	for _, g := range groups {
		if err := g.set(status, known); err != nil {
			return nil, err
		}
	}
	if err := setIndication(status.Aspect, speeds); err != nil {
		return nil, err
	}
	if len(own) > 0 {
		if status.Position == nil {
			status.Position = &messages.PositionBits{}
		}
		status.Position.Word = own[0]
		if len(slices.Compact(own)) > 1 || slices.Contains(known, "moving") {
			status.Position.Left, status.Position.Right = true, true
		}
	}
	return status, nil
}

// set gives the status this group if any of the words belongs to it.
func (g group) set(status *messages.Status, words []string) error {
	none := slices.Contains(words, g.none)
	some := slices.ContainsFunc(words, func(w string) bool { return slices.Contains(g.words, w) })
	if !none && !some {
		return nil
	}
	g.add(status)
	bits := g.bits(status)
	for i, bit := range bits {
		*bit = slices.Contains(words, g.words[i])
	}
	if none && some {
		if len(bits) == 1 {
			return fmt.Errorf("%q and %q are one bit, so no message can say both", g.words[0], g.none)
		}
		*bits[0], *bits[1] = true, true
	}
	return nil
}

// wordsOfStatus is the inverse of parseStatus.
func wordsOfStatus(status *messages.Status) []string {
	var words []string
	for _, g := range groups {
		bits, before := g.bits(status), len(words)
		for i, bit := range bits {
			if *bit && (g.words[i] != "proceed" || !hasColour(status.Aspect)) {
				words = append(words, g.words[i])
			}
		}
		switch own := status.GetPosition().GetWord(); {
		case g.none == "moving" && own != "":
			words = append(words, quoteOwnWord(own))
		case bits == nil || len(words) > before:
		case g.none == "": // no bit is as undefined as two
			words = append(words, g.words[:2]...)
		default:
			words = append(words, g.none)
		}
	}
	words = append(words, wordsOfSpeeds(status.Aspect)...)
	if status.GetKazd() {
		words = append(words, staleWord)
	}
	return words
}

// quoteOwnWord keeps a station's own position word from being read as one of ours.
func quoteOwnWord(own string) string {
	if isSpeedWord(own) {
		return strconv.Quote(own)
	}
	return quoteState(own, append(StatusWords(), "kazd")...)
}
