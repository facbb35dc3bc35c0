// Package workbench offers the operations of package logic on whatever an
// engineer has at hand: a formula, a condition in a file, or a table. Inputs
// are bytes in memory, results are reports that print in every format, and the
// cost of each call is bounded.
package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/builtin"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// Input is a formula, or else the content of a condition file or a table.
type Input struct {
	Name    string // for messages, and for telling a table from a condition file; empty for a formula
	Data    []byte
	Part    string // a condition or requirement of a file, or a sheet of a workbook
	Formula string
	Grid    [][]string // a table's cells, in place of Data; it needs a Name too
}

// Builtin returns the shipped file "default" or "safety".
func Builtin(name, part string) (Input, bool) {
	text, known := map[string]string{"default": builtin.Default, "safety": builtin.Safety}[name]
	return Input{Name: name, Data: []byte(text), Part: part}, known
}

// Options apply to every operation. The zero value is fine.
type Options struct {
	File           *Input // a condition file whose attributes, sets and conditions formulas may use
	Domain         *Input // a file that declares impossible situations, or anything that admits just the possible ones
	SkipImpossible bool
	Order          []string // attributes to put first
	MaxRows        int
	Meanings       logic.Language
}

// MaxRows is the most that Options.MaxRows may ask for.
const MaxRows = 200_000

// Bench holds inputs that were read in one scope, so that they share their attributes.
type Bench struct {
	Subjects []*Subject // one for each input
	Notes    []string   // what had to be assumed; operations add to them

	options    Options
	scope      *logic.File
	impossible []*logic.Requirement

	maxCounterexamples int
}

// Open reads the inputs: files first, then tables, then formulas, so that each may use what the earlier ones declare.
func Open(options Options, inputs ...Input) (*Bench, error) {
	b := &Bench{options: options, scope: logic.NewFile()}
	// Each counterexample is traced to both sides, so by default there are fewer of them than of other rows.
	b.options.MaxRows, b.maxCounterexamples = cmp.Or(options.MaxRows, logic.MaxRules), cmp.Or(options.MaxRows, 1000)
	if options.MaxRows < 0 || options.MaxRows > MaxRows {
		return nil, fmt.Errorf("the limit on rows must be from 1 to %d", MaxRows)
	}
	if !slices.Contains([]logic.Language{"", logic.English, logic.German}, options.Meanings) {
		return nil, fmt.Errorf("meanings are in en or de, not %q", options.Meanings)
	}
	if options.File != nil {
		var err error
		if b.scope, err = logic.ReadFile(options.File.Name, options.File.Data); err != nil {
			return nil, err
		}
		b.learn(b.scope.Impossible)
	}
	given := len(inputs)
	if options.Domain != nil {
		inputs = append(slices.Clip(inputs), *options.Domain)
	}
	subjects := make([]*Subject, len(inputs))
	for _, stage := range []func(Input) (*Subject, error){b.readFile, b.readTable, b.readFormula} {
		for i, input := range inputs {
			var err error
			if subjects[i] == nil {
				subjects[i], err = stage(input)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	b.Subjects = subjects[:given]
	if options.Domain != nil {
		if err := b.learnDomain(subjects[given], options.Domain.Part); err != nil {
			return nil, err
		}
	}
	if options.SkipImpossible && len(b.impossible) == 0 {
		b.note("no situation is declared impossible, so none is left out")
	} else if err := b.requireSomePossible(); err != nil {
		return nil, err
	}
	b.noteLookalikes()
	return b, nil
}

func (b *Bench) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(b.Notes, note) {
		b.Notes = append(b.Notes, note)
	}
}

func (b *Bench) readFile(input Input) (*Subject, error) {
	if input.Name == "" || input.Grid != nil || logic.IsTable(input.Name, input.Data) {
		return nil, nil
	}
	file, err := logic.ReadFile(input.Name, input.Data)
	if err != nil {
		return nil, err
	}
	for _, a := range file.Attributes {
		if err := b.scope.Declare(a); err != nil {
			return nil, fmt.Errorf("%s: %w", input.Name, err)
		}
	}
	b.learn(file.Impossible)
	part := input.Part
	if conditions := file.Conditions(); part == "" && len(conditions) != 1 {
		return &Subject{Name: input.Name, File: file, whole: true}, nil
	} else if part == "" {
		part = conditions[0]
	}
	subject := conditionOf(file, part)
	if subject == nil {
		names := file.Conditions()
		for _, r := range file.Requirements {
			names = append(names, r.Name)
		}
		return nil, fmt.Errorf("%s has no formula named or alone numbered %q; its conditions are %s%s",
			input.Name, part, strings.Join(file.Conditions(), ", "), textfile.Suggest(part, names))
	}
	subject.Name, subject.whole = input.Name+":"+part, input.Part == ""
	return subject, nil
}

func (b *Bench) readTable(input Input) (*Subject, error) {
	if input.Name == "" {
		return nil, nil
	}
	var table *logic.Table
	var err error
	if input.Grid == nil {
		table, err = b.scope.ReadSheet(input.Name, input.Part, input.Data)
	} else if table, err = b.scope.TableFromGrid(input.Grid); err != nil {
		err = fmt.Errorf("%s: %w", input.Name, err)
	}
	if err != nil {
		return nil, err
	}
	for _, note := range table.Notes {
		b.note("%s: %s", input.Name, note)
	}
	return tableSubject(input.Name, table), nil
}

func (b *Bench) readFormula(input Input) (*Subject, error) {
	if subject := conditionOf(b.scope, strings.TrimSpace(input.Formula)); subject != nil {
		return subject, nil
	}
	if len(input.Formula) > logic.MaxFileSize {
		return nil, fmt.Errorf("%w: the formula is longer than the limit of %d bytes", logic.ErrTooLarge, logic.MaxFileSize)
	}
	formula, err := b.scope.Parse(input.Formula)
	if err != nil {
		return nil, err
	}
	name := strings.Join(strings.Fields(input.Formula), " ")
	return &Subject{Name: name, Action: "Result", formula: formula, attributes: formula.Attributes()}, nil
}

// noteLookalikes catches a slip that would otherwise pass for a second attribute.
func (b *Bench) noteLookalikes() {
	seen := map[string]string{}
	for _, a := range b.scope.Attributes {
		folded := strings.ToLower(logic.Key(a.Name))
		if other, found := seen[folded]; found && len(folded) > 1 {
			b.note("%s and %s differ only in case, and count as two attributes", other, a.Name)
		}
		seen[folded] = a.Name
	}
}

// space returns the space of the attributes, with those of Options.Order first.
func (b *Bench) space(lists ...[]*logic.Attribute) (*logic.Space, error) {
	attributes, err := logic.Merge(lists...)
	if err == nil {
		attributes, err = logic.Reorder(attributes, b.options.Order)
	}
	if err != nil {
		return nil, err
	}
	return logic.NewSpace(attributes)
}

// explained gives attributes that lack a meaning the one that another input, or else the default file, has.
func (b *Bench) explained(attributes []*logic.Attribute) []*logic.Attribute {
	shipped, err := logic.ReadFile("default", []byte(builtin.Default))
	if err != nil {
		return attributes
	}
	var copies []*logic.Attribute
	for _, a := range attributes {
		own := *a
		for _, other := range []*logic.Attribute{b.scope.Attribute(a.Name), shipped.Attribute(a.Name)} {
			if own.English == "" && own.German == "" && other != nil {
				own.English, own.German = other.English, other.German
			}
		}
		copies = append(copies, &own)
	}
	return copies
}
