package layout

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const longestLabel = 24 // characters

// Label shortens a long name to what the diagram prints. Its numbers are what tells it from its neighbours.
func Label(name string) string {
	if utf8.RuneCountInString(name) <= longestLabel {
		return name
	}
	numbered := slices.DeleteFunc(strings.Fields(name), func(word string) bool { return !strings.ContainsFunc(word, unicode.IsDigit) })
	if short := strings.Trim(strings.Join(numbered, " "), ",;:"); short != "" && short != name {
		name = "…" + short
	}
	if runes := []rune(name); len(runes) > longestLabel {
		return string(runes[:longestLabel/2]) + "…" + string(runes[len(runes)-longestLabel/2+1:])
	}
	return name
}

// advances are the widths of the printable ASCII characters in Arial and Helvetica, in thousandths of the font's size.
var advances = [...]int{
	278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556, 556, 556, 556,
	556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
	667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556,
	556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
}

// FontSize is that of a label at the natural zoom.
const FontSize = 11

// LabelWidth is the width of a name's label. The picture holds each label to it, whatever font is at hand.
func LabelWidth(name string) float64 {
	width := 0
	for _, r := range Label(name) {
		switch {
		case ' ' <= r && r <= '~':
			width += advances[r-' ']
		case r == '…', r >= 0x2E80: // from there on, East Asian scripts
			width += 1000
		case unicode.IsUpper(r):
			width += 722
		default:
			width += 556
		}
	}
	return float64(width) * FontSize / 1000
}
