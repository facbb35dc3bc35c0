package conditions

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/builtin"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// DefaultSet returns the conditions that Tappet ships.
func DefaultSet() *Set { return defaultConditions() }

var defaultConditions = sync.OnceValue(func() *Set {
	c, err := conditionsFromFile("the default conditions", []byte(builtin.Default))
	if err != nil {
		panic(err) // the text is embedded, and a test loads it
	}
	return c
})

// LoadSet reads and vets a condition file or a decision table.
func LoadSet(path string) (*Set, error) {
	data, err := textfile.ReadFile(path, logic.MaxFileSize)
	if err != nil {
		return nil, err
	}
	if logic.IsTable(path, data) {
		return conditionsFromTable(path, data)
	}
	return conditionsFromFile(path, data)
}

func conditionsFromFile(name string, data []byte) (*Set, error) {
	file, err := logic.ReadFile(name, data)
	if err != nil {
		return nil, err
	}
	var faults []string
	if r := file.Unused(conditionNames[:]); r != nil {
		faults = append(faults, fmt.Sprintf("line %d: %s would never be asked: the conditions are %s%s",
			r.Line, r.Name, strings.Join(conditionNames[:], ", "), textfile.Suggest(r.Condition(), conditionNames[:])))
	}
	var clauses conditionClauses
	for which, condition := range conditionNames {
		for _, r := range file.Clauses(condition) {
			part := clause{name: r.Name, reason: cmp.Or(r.Reason, "not-admitted"), formula: r.Formula}
			if !outputWord.MatchString(part.name) || !outputWord.MatchString(part.reason) || slices.Contains(fixedWords, part.reason) {
				faults = append(faults, fmt.Sprintf("line %d: the name %q and the reason %q must each be one word, and none of: %s",
					r.Line, part.name, part.reason, strings.Join(fixedWords, ", ")))
			}
			clauses[which] = append(clauses[which], part)
		}
	}
	return vetConditions(name, name, clauses, faults)
}

var outputWord = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN_./-]{0,99}$`)

// fixedWords have a meaning of their own in outputs, so a reason must not pose as one.
var fixedWords = []string{
	"asd", "accepted", "rejected", "pending", "aborted", "consent", "withdrawn", "alarm", "safe", "unsafe",
	"not-free", "wrong-position", "undefined",
}
