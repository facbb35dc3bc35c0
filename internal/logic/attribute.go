package logic

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// Kind is the type of an attribute's values.
type Kind uint8

// The kinds of attribute.
const (
	Boolean    Kind = iota // N is 0 and Y is 1
	Enumerated             // a value is an index into Names
	Integer
)

// Attribute is one thing that a situation says. Its values run from Min to Max.
type Attribute struct {
	Name            string
	Kind            Kind
	Names           []string
	Min, Max        int64
	English, German string
}

// NewBoolean returns an attribute that is Y or N.
func NewBoolean(name string) *Attribute { return &Attribute{Name: name, Max: 1} }

// NewEnumerated returns an attribute with the named values, of which there must be at least one.
func NewEnumerated(name string, values ...string) *Attribute {
	return &Attribute{Name: name, Kind: Enumerated, Names: values, Max: int64(len(values) - 1)}
}

// NewInteger returns an attribute with the values low to high.
func NewInteger(name string, low, high int64) *Attribute {
	return &Attribute{Name: name, Kind: Integer, Min: low, Max: high}
}

// Key is what two spellings of one name share: FWEL(b) is FWELb, and
// "Alle FLSchutzbieten" is AlleFLSchutzbieten.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '(' || r == ')' || unicode.IsSpace(r) {
			return -1
		}
		return r
	}, norm.NFC.String(name))
}

// All returns the attribute's whole domain.
func (a *Attribute) All() Values { return Values{{a.Min, a.Max}} }

func (a *Attribute) isAll(v Values) bool { return len(v) == 1 && v[0] == Range{a.Min, a.Max} }

func (a *Attribute) complement(v Values) Values {
	var rest Values
	next := a.Min
	for _, r := range v {
		rest = append(rest, Range{next, r.Low - 1})
		next = r.High + 1
	}
	return append(rest, Range{next, a.Max}).normalised()
}

func (a *Attribute) sameDomain(b *Attribute) bool {
	return a.Kind == b.Kind && a.Min == b.Min && a.Max == b.Max && slices.Equal(a.Names, b.Names)
}

// Domain returns the values as a declaration writes them.
func (a *Attribute) Domain() string {
	switch a.Kind {
	case Enumerated:
		return "{" + strings.Join(a.spellEach(a.All()), ", ") + "}"
	case Integer:
		return fmt.Sprintf("%d..%d", a.Min, a.Max)
	default:
		return "boolean"
	}
}

// Value reads one value.
func (a *Attribute) Value(text string) (int64, error) {
	switch a.Kind {
	case Enumerated:
		if i := slices.Index(a.Names, text); i >= 0 {
			return int64(i), nil
		}
		// Spreadsheets capitalise what is typed into them.
		if alike := func(name string) bool { return strings.EqualFold(name, text) }; count(a.Names, alike) == 1 {
			return int64(slices.IndexFunc(a.Names, alike)), nil
		}
		return 0, fmt.Errorf("%q is not a value of %s, which is one of %s%s", text, a.Name, a.Domain(), textfile.Suggest(text, a.Names))
	case Integer:
		if n, ok := readInteger(text); ok && a.Min <= n && n <= a.Max {
			return n, nil
		}
		return 0, fmt.Errorf("%q is not a value of %s, which is a whole number in %s", text, a.Name, a.Domain())
	default:
		if value, ok := readBoolean(text); ok {
			return value, nil
		}
		return 0, fmt.Errorf("%q is not a value of %s, which is Y or N", text, a.Name)
	}
}

// Spell is the inverse of Value.
func (a *Attribute) Spell(value int64) string {
	switch a.Kind {
	case Enumerated:
		return a.Names[value]
	case Integer:
		return strconv.FormatInt(value, 10)
	default:
		return "NY"[value : value+1]
	}
}

// spellEach writes the members of a set as formulas do, integers as ranges.
func (a *Attribute) spellEach(v Values) []string {
	var words []string
	for _, r := range v {
		if a.Kind == Integer && r.Low < r.High {
			words = append(words, fmt.Sprintf("%d..%d", r.Low, r.High))
			continue
		}
		for value := r.Low; value <= r.High; value++ {
			words = append(words, quoteValue(a.Spell(value)))
		}
	}
	return words
}

func readBoolean(text string) (value int64, ok bool) {
	switch strings.ToLower(text) {
	case "y", "yes", "j", "ja", "true", "wahr", "1":
		return 1, true
	case "n", "no", "nein", "false", "falsch", "0":
		return 0, true
	}
	return 0, false
}

func readInteger(text string) (int64, bool) {
	n, err := strconv.ParseInt(strings.Replace(text, "−", "-", 1), 10, 64)
	return n, err == nil && -maxInteger <= n && n <= maxInteger
}

// Names returns the names of the attributes.
func Names(attributes []*Attribute) []string {
	names := make([]string, len(attributes))
	for i, a := range attributes {
		names[i] = a.Name
	}
	return names
}

// IndexOf finds an attribute by any spelling of its name, or returns -1.
func IndexOf(attributes []*Attribute, name string) int {
	key := Key(name)
	return slices.IndexFunc(attributes, func(a *Attribute) bool { return Key(a.Name) == key })
}

// Merge joins lists of attributes in order, each name once. It refuses a name that has two domains.
func Merge(lists ...[]*Attribute) ([]*Attribute, error) {
	var merged []*Attribute
	seen := map[string]*Attribute{}
	for _, a := range slices.Concat(lists...) {
		switch first := seen[Key(a.Name)]; {
		case first == nil:
			seen[Key(a.Name)] = a
			merged = append(merged, a)
		case !first.sameDomain(a):
			return nil, twoDomains(first, a)
		}
	}
	return merged, nil
}

func twoDomains(a, b *Attribute) error {
	return fmt.Errorf("%s is %s in one place and %s in another; declare it alike in both", a.Name, a.Domain(), b.Domain())
}
