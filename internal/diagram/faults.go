package diagram

import (
	"fmt"
	"slices"
	"strings"
)

// Fault is something wrong with a station's data.
type Fault struct {
	Names []string // the elements and sections to mark; any other name is passed over
	Text  string
}

const (
	noteHeight   = 16
	noteIndent   = 18
	mostNotes    = 40
	noteRunes    = 160 // on one line
	noteRuneSize = 6
)

// faultyParts maps each part that a fault names to the fault's words.
func (d *Diagram) faultyParts(faults []Fault) map[int]string {
	faulty := map[int]string{}
	for _, fault := range faults {
		for _, name := range fault.Names {
			parts := d.PartsNamed(name)
			if i := slices.IndexFunc(parts, func(i int) bool { return d.Parts[i].Shape == Symbol }); i >= 0 {
				parts = parts[i : i+1]
			}
			for _, i := range parts {
				faulty[i] += "\n" + fault.Text
			}
		}
	}
	return faulty
}

// notes lists the faults under a picture, and returns the bounds of both together.
func notes(faults []Fault, picture box) (markup string, bounds box) {
	var w strings.Builder
	bounds = picture
	line := func(text string) {
		fmt.Fprintf(&w, `<text class="note" x="%s" y="%s">%s</text>`+"\n", number(picture.left+border+noteIndent), number(bounds.bottom), escape(text))
		bounds.right = max(bounds.right, picture.left+2*border+noteIndent+float64(len([]rune(text)))*noteRuneSize)
		bounds.bottom += noteHeight
	}
	for _, fault := range faults[:min(len(faults), mostNotes)] {
		fmt.Fprintf(&w, `<g class="symbol alarm danger"><g class="centre"><g class="if-alarm" transform="translate(%s %s) scale(.75)">%s</g></g></g>`,
			number(picture.left+border+6), number(bounds.bottom-3), warningSign)
		for chunk := range slices.Chunk([]rune(fault.Text), noteRunes) {
			line(string(chunk))
		}
	}
	if more := len(faults) - mostNotes; more > 0 {
		line(fmt.Sprintf("and %d more, which tappet station check lists", more))
	}
	return w.String(), bounds
}
