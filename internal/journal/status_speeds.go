package journal

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/messages"
)

// A speed is written speed=60, or speed=line for a dark indicator.
const (
	shownSpeed    = "speed="
	expectedSpeed = "expect="
	lineSpeed     = "line"
)

func isSpeedWord(keyword string) bool {
	return strings.HasPrefix(keyword, shownSpeed) || strings.HasPrefix(keyword, expectedSpeed)
}

func hasColour(aspect *messages.AspectBits) bool {
	return aspect.GetYellow() || aspect.GetDoubleYellow() || aspect.GetGreen()
}

// setIndication completes an aspect with what its colour implies, and with the speed words.
func setIndication(aspect *messages.AspectBits, speeds []string) error {
	if hasColour(aspect) {
		aspect.Proceed = true
	}
	if aspect == nil && len(speeds) > 0 {
		return errors.New("a speed is part of an aspect; write it like \"green speed=60\"")
	}
	for _, keyword := range speeds {
		field := &aspect.Speed
		if strings.HasPrefix(keyword, expectedSpeed) {
			field = &aspect.ExpectSpeed
		}
		name, figure, _ := strings.Cut(keyword, "=")
		kmh, err := strconv.ParseUint(figure, 10, 32)
		switch {
		case figure != lineSpeed && (err != nil || kmh == 0):
			return fmt.Errorf("%q is no speed; write km/h as in %s=60, or %s=%s", keyword, name, name, lineSpeed)
		case *field != nil:
			return fmt.Errorf("%s is given twice", name)
		}
		*field = new(uint32(kmh))
	}
	return nil
}

func wordsOfSpeeds(aspect *messages.AspectBits) (words []string) {
	add := func(prefix string, kmh *uint32) {
		switch {
		case kmh == nil:
		case *kmh == 0:
			words = append(words, prefix+lineSpeed)
		default:
			words = append(words, prefix+strconv.FormatUint(uint64(*kmh), 10))
		}
	}
	if aspect != nil {
		add(shownSpeed, aspect.Speed)
		add(expectedSpeed, aspect.ExpectSpeed)
	}
	return words
}
