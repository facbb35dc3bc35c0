package textfile

import "fmt"

// Location is a place in a file. Line and Column count from 1, and are 0 if unknown.
type Location struct {
	File         string
	Line, Column int
}

func (l Location) String() string {
	switch {
	case l.Line == 0:
		return l.File
	case l.Column == 0:
		return fmt.Sprintf("%s:%d", l.File, l.Line)
	}
	return fmt.Sprintf("%s:%d:%d", l.File, l.Line, l.Column)
}

// Errorf makes an error that begins with the place.
func (l Location) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", l, fmt.Errorf(format, args...))
}
