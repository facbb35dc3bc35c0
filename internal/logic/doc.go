// Package logic holds formulas, condition files and decision tables, and the
// operations on them: tables from formulas, checks, implication, counting, and
// compilation for evaluation at run time.
//
// A situation gives each [Attribute] a value. A [Formula] admits some
// situations, and a [Space] reasons about formulas through a BDD. Nothing here
// touches a file, and every operation is bounded: past a limit it returns an
// error that wraps [ErrTooLarge].
package logic

import (
	"fmt"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// Limits. The BDD has its own, on nodes and on steps.
const (
	MaxFileSize   = 16 << 20 // bytes of a condition file or a table
	MaxDepth      = 200      // nesting of a formula
	MaxTerms      = 500_000  // terms of the formulas in one scope, quantifiers written out
	MaxAttributes = 1_000
	MaxRules      = 10_000 // of a table that is read, and by default of one that is printed
	maxInteger    = 1_000_000_000_000
)

// ErrTooLarge is wrapped by every refusal that a limit causes.
var ErrTooLarge = bdd.ErrTooLarge

func tooLarge(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrTooLarge, fmt.Sprintf(format, args...))
}
