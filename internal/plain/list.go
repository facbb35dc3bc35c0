package plain

import (
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// List names at most so many, and counts the rest.
func List(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %s more", strings.Join(names[:most], ", "), textfile.Thousands(len(names)-most))
}

// Unjudged says which elements never reported, so that a quiet run is not taken for a clean one.
func Unjudged(names []string) string {
	if len(names) == 0 {
		return "0 elements stayed unjudged: every one reported"
	}
	return fmt.Sprintf("%s stayed unjudged, having never reported: %s", textfile.Count(len(names), "element"), List(names, 5))
}
