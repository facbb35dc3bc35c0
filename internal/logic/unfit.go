package logic

import (
	"fmt"
	"strings"
)

// UnfitError says that conditions could be read, but failed their checks.
type UnfitError struct {
	Source string
	Faults []string
}

// Error lists the first faults, one to a paragraph.
func (e *UnfitError) Error() string {
	const shown = 20
	var text strings.Builder
	text.WriteString(e.Source + ": the conditions are refused")
	for _, fault := range e.Faults[:min(len(e.Faults), shown)] {
		text.WriteString("\n  " + strings.ReplaceAll(fault, "\n", "\n    "))
	}
	if len(e.Faults) > shown {
		fmt.Fprintf(&text, "\n  and %d more", len(e.Faults)-shown)
	}
	return text.String()
}
