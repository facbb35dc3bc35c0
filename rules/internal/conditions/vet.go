package conditions

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/builtin"
	"github.com/tappet-rail/tappet/internal/textfile"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// vetConditions compiles the clauses, unless it or the caller found a fault in them.
func vetConditions(source, origin string, clauses conditionClauses, faults []string) (*Set, error) {
	safety, err := logic.ReadFile("the safety requirements", []byte(builtin.Safety))
	if err != nil {
		return nil, err
	}
	for which, parts := range clauses {
		found := faultsOfForm(Question(which), parts)
		if len(found) == 0 {
			if found, err = faultsOfMeaning(Question(which), parts, safety); err != nil {
				return nil, fmt.Errorf("%s: %w", source, err)
			}
		}
		faults = append(faults, found...)
	}
	if len(faults) > 0 {
		return nil, &logic.UnfitError{Source: source, Faults: faults}
	}
	return compileConditions(origin, clauses)
}

func faultsOfForm(which Question, parts []clause) []string {
	if len(parts) == 0 {
		return []string{"incomplete: there is no condition " + conditionNames[which]}
	}
	return unsuppliedAttributes(which, allOf(parts).Attributes())
}

func unsuppliedAttributes(which Question, used []*logic.Attribute) []string {
	name := conditionNames[which]
	var supplied, faults []string
	for bit, attribute := range attributeNames {
		if suppliedAttributes[which]>>bit&1 == 1 {
			supplied = append(supplied, attribute)
		}
	}
	for _, a := range used {
		if !slices.Contains(supplied, logic.Key(a.Name)) {
			faults = append(faults, fmt.Sprintf("%s uses %s, which Tappet cannot supply to it; it supplies %s%s",
				name, a.Name, strings.Join(supplied, ", "), textfile.Suggest(a.Name, supplied)))
		} else if a.Kind != logic.Boolean {
			faults = append(faults, fmt.Sprintf("%s takes %s as %s, but Tappet supplies it as Y or N", name, a.Name, a.Domain()))
		}
	}
	return faults
}

func faultsOfMeaning(which Question, parts []clause, safety *logic.File) ([]string, error) {
	name, admitted := conditionNames[which], allOf(parts)
	space, err := situationSpace()
	if err != nil {
		return nil, err
	}
	culprits, err := space.Contradicting(logic.And(), formulasOf(parts))
	if err != nil {
		return nil, err
	}
	if len(culprits) > 0 {
		var names []string
		for _, i := range culprits {
			names = append(names, parts[i].name)
		}
		return []string{fmt.Sprintf("contradictory: %s admits no situation, because of %s", name, strings.Join(names, " and "))}, nil
	}
	var faults []string
	for _, required := range safety.Clauses(name) {
		examples, err := space.Examples(logic.And(admitted, logic.Not(required.Formula)), 1)
		if err != nil {
			return nil, err
		}
		for _, example := range examples {
			faults = append(faults, fmt.Sprintf("unsafe: %s does not imply the safety requirement %s: %s\n%s\ncounterexample: it admits %s",
				name, required.Name, required.Text, required.English, example.Describe(space.Attributes())))
		}
	}
	return faults, nil
}
