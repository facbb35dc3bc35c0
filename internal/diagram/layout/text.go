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

// LabelWidth estimates, a little generously, the width of a name's label in Arial at 11 pixels.
func LabelWidth(name string) float64 {
	width := 0.0
	for _, r := range Label(name) {
		switch {
		case strings.ContainsRune("iljtfrI.,:;'|!/()- ", r):
			width += 3.8
		case strings.ContainsRune("mwMW@%…", r), r >= 0x2E80: // from there on, East Asian scripts
			width += 11
		case unicode.IsUpper(r):
			width += 8
		default:
			width += 6.3
		}
	}
	return width
}
