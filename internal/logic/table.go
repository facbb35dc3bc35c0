package logic

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// Table is a decision table. Its rules have no order of priority.
type Table struct {
	Conditions, Decisions []*Attribute
	Rules                 []Rule
	RulePerRow            bool     // otherwise the thesis's layout, with a rule in each column
	Notes                 []string // what its reader had to assume

	layout *layout // where it stood, if it was read
}

// Rule gives a value to each decision in the situations that it covers.
type Rule struct {
	Name string
	When Cells
	Then []int64
}

// IsYesNo reports whether the table has one boolean decision, and so admits or refuses.
func (t *Table) IsYesNo() bool { return len(t.Decisions) == 1 && t.Decisions[0].Kind == Boolean }

// Formula returns the situations that have a rule with the action Y. If the
// table is not IsYesNo, it relates conditions to decisions instead: it holds
// where some rule covers the situation and gives those values to the decisions.
func (t *Table) Formula() *Formula {
	var terms []*Formula
	for _, r := range t.Rules {
		if !t.IsYesNo() {
			cells := slices.Clone(r.When)
			for _, value := range r.Then {
				cells = append(cells, Only(value))
			}
			terms = append(terms, cells.Formula(slices.Concat(t.Conditions, t.Decisions)))
		} else if r.Then[0] == 1 {
			terms = append(terms, r.When.Formula(t.Conditions))
		}
	}
	return Or(terms...)
}

// Decision writes what a rule decides: "Y", or "In=b1 Out=none" if there are several decisions.
func (t *Table) Decision(r Rule) string {
	if len(t.Decisions) == 1 {
		return t.Decisions[0].Spell(r.Then[0])
	}
	words := make([]string, len(r.Then))
	for i, value := range r.Then {
		words[i] = t.Decisions[i].Name + "=" + t.Decisions[i].Spell(value)
	}
	return strings.Join(words, " ")
}

// Pattern writes cells as "YN-" if all attributes are boolean, and otherwise as Describe does.
func (c Cells) Pattern(attributes []*Attribute) string {
	var pattern strings.Builder
	for i, a := range attributes {
		if a.Kind != Boolean {
			return c.Describe(attributes)
		}
		pattern.WriteString(a.Cell(c[i]))
	}
	return pattern.String()
}

// Meets reports whether two rules over the same attributes share a situation.
func (c Cells) Meets(d Cells) bool {
	for i, values := range c {
		if values != nil && d[i] != nil && !values.meets(d[i]) {
			return false
		}
	}
	return true
}

// intersect is for cells that meet.
func (c Cells) intersect(d Cells) Cells {
	common := slices.Clone(c)
	for i, values := range d {
		if c[i] == nil {
			common[i] = values
		} else if values != nil {
			common[i] = c[i].intersect(values)
		}
	}
	return common
}

// maxCells bounds the memory of a table, whatever number of rules is allowed.
const maxCells = 2_000_000

func (s *Space) allowRules(rules *big.Int, limit int) error {
	if err := s.failure(); err != nil {
		return err
	}
	if limit = min(limit, maxCells/(len(s.attributes)+2)); rules.Cmp(big.NewInt(int64(limit))) > 0 {
		return tooLarge("the table has %v rules, more than the limit of %d", rules, limit)
	}
	return nil
}

func (s *Space) emptyTable(action string) *Table {
	for IndexOf(s.attributes, action) >= 0 {
		action += "_"
	}
	return &Table{Conditions: s.attributes, Decisions: []*Attribute{NewBoolean(action)}}
}

func (t *Table) add(when Cells, admitted bool) {
	then := []int64{0}
	if admitted {
		then[0] = 1
	}
	t.Rules = append(t.Rules, Rule{fmt.Sprintf("R%d", len(t.Rules)+1), slices.Clone(when), then})
}

// Table returns the decision table of a formula: the paths of its reduced BDD, Y first.
func (s *Space) Table(f *Formula, action string, maxRules int) (*Table, error) {
	root := s.compile(f)
	if err := s.allowRules(s.pathCount(root), maxRules); err != nil {
		return nil, err
	}
	t := s.emptyTable(action)
	s.walk(root, true, func(cells Cells, admitted bool) bool {
		t.add(cells, admitted)
		return true
	})
	return t, s.failure()
}

// TruthTable returns a table with one row for each situation, Y first.
func (s *Space) TruthTable(f *Formula, action string, maxRules int) (*Table, error) {
	root := s.compile(f)
	if err := s.allowRules(s.Size(), maxRules); err != nil {
		return nil, err
	}
	t, cells := s.emptyTable(action), make(Cells, len(s.attributes))
	t.RulePerRow = true
	var fill func(i int, r bdd.Ref)
	fill = func(i int, r bdd.Ref) {
		if i == len(cells) {
			t.add(cells, r == bdd.True)
			return
		}
		a := s.attributes[i]
		for value := a.Min; value <= a.Max; value++ {
			code, next := value-a.Min, r
			if a.Kind == Boolean {
				code = 1 - code
			}
			for level := s.firstLevel[i]; level < s.firstLevel[i+1]; level++ {
				low, high := s.bdd.Cofactors(next, level)
				next = [2]bdd.Ref{low, high}[code>>(s.firstLevel[i+1]-level-1)&1]
			}
			cells[i] = Only(a.Min + code)
			fill(i+1, next)
		}
	}
	fill(0, root)
	return t, nil
}
