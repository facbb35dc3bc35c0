package facts

import (
	"math"
	"strconv"
	"strings"
)

// Indication is what a proceed aspect says beyond "go". Its zero value says nothing more.
type Indication struct {
	Colour Colour
	Speed  Speed // that holds from this signal on
	Expect Speed // that it announces for the next signal
}

func (i Indication) String() string {
	var words []string
	if i.Colour != NoColour {
		words = append(words, i.Colour.String())
	}
	if i.Speed != 0 {
		words = append(words, "at "+i.Speed.String())
	}
	if i.Expect != 0 {
		words = append(words, "expect "+i.Expect.String())
	}
	return strings.Join(words, ", ")
}

// Colour is what a signal promises of the next one, named as in multiple-aspect signalling.
type Colour uint8

// The colours, from the least promise to the most.
const (
	NoColour     Colour = iota // not reported
	Yellow                     // the next signal may be at stop (Ks 2, Vr 0)
	DoubleYellow               // the next signal shows at least yellow
	Green                      // the same, and at least double yellow where signals have four aspects (Ks 1, Vr 1)
)

// ColourOf aggregates the lamp bits. The first yellow may be lit beside the second;
// any other two contradict each other.
func ColourOf(yellow, doubleYellow, green bool) (colour Colour, consistent bool) {
	switch {
	case green:
		return Green, !yellow && !doubleYellow
	case doubleYellow:
		return DoubleYellow, true
	case yellow:
		return Yellow, true
	}
	return NoColour, true
}

func (c Colour) String() string {
	return nameOf(c, []string{"no colour", "yellow", "double yellow", "green"})
}

// Speed is in km/h. 0 is not stated.
type Speed uint16

// LineSpeed is shown by a signal whose speed indicator is dark. It is above every other speed.
const LineSpeed Speed = math.MaxUint16

// MaxSpeed is the highest speed that can be stated in figures.
const MaxSpeed Speed = 999

// Lower gives the more restrictive of two speeds, of which either may be unstated.
func (s Speed) Lower(other Speed) Speed {
	if s == 0 || other != 0 && other < s {
		return other
	}
	return s
}

func (s Speed) String() string {
	if s == LineSpeed {
		return "line speed"
	}
	return strconv.Itoa(int(s)) + " km/h"
}
