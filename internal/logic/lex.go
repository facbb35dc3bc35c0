package logic

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// SyntaxError is a fault at one place of a formula or a condition file.
type SyntaxError struct {
	Source       string // a file's name, or "" for a formula alone
	Line, Column int    // from 1; columns count characters
	Text         string // the line
	Err          error
}

// Error names the place and the cause, and then shows the line with a mark under the column.
func (e *SyntaxError) Error() string {
	place := fmt.Sprintf("line %d, column %d", e.Line, e.Column)
	if e.Source != "" {
		place = e.Source + ": " + place
	} else if e.Line == 1 {
		place = fmt.Sprintf("column %d", e.Column)
	}
	const margin = 60
	line := []rune(strings.Map(printable, e.Text))
	at := min(e.Column-1, len(line))
	from := max(0, at-margin)
	return fmt.Sprintf("%s: %v\n  %s\n  %s^", place, e.Err, string(line[from:min(len(line), at+margin)]), strings.Repeat(" ", at-from))
}

func (e *SyntaxError) Unwrap() error { return e.Err }

func printable(r rune) rune {
	if unicode.IsGraphic(r) {
		return r
	}
	return ' '
}

// source is a text whose faults are reported by byte offset.
type source struct{ name, text string }

func (s source) errorAt(offset int, err error) error {
	start := strings.LastIndexByte(s.text[:offset], '\n') + 1
	line, _, _ := strings.Cut(s.text[start:], "\n")
	return &SyntaxError{s.name, 1 + strings.Count(s.text[:start], "\n"), 1 + utf8.RuneCountInString(s.text[start:offset]), line, err}
}

type tokenKind uint8

const (
	endToken tokenKind = iota
	symbolToken
	wordToken
	quotedToken
)

type token struct {
	kind       tokenKind
	text       string // for a symbol, its ASCII form
	start, end int
}

// symbols pairs each spelling with its ASCII form, longer ones first.
var symbols = [][2]string{
	{"<=>", "<=>"}, {"<->", "<=>"}, {"↔", "<=>"}, {"⇔", "<=>"}, {"≡", "<=>"},
	{"=>", "=>"}, {"->", "=>"}, {"→", "=>"}, {"⇒", "=>"}, {"⟹", "=>"},
	{"!=", "!="}, {"<>", "!="}, {"≠", "!="}, {"<=", "<="}, {"≤", "<="}, {">=", ">="}, {"≥", ">="},
	{"==", "="}, {"=", "="}, {"<", "<"}, {">", ">"},
	{"~", "~"}, {"∼", "~"}, {"¬", "~"}, {"!", "~"},
	{"&&", "&"}, {"&", "&"}, {"∧", "&"}, {"||", "|"}, {"|", "|"}, {"∨", "|"},
	{"∀", "all"}, {"∃", "any"}, {"∈", "in"}, {"⊤", "true"}, {"⊥", "false"},
	{"(", "("}, {")", ")"}, {"{", "{"}, {"}", "}"}, {",", ","}, {":", ":"}, {"..", ".."},
}

var keywords = map[string]bool{"all": true, "any": true, "in": true, "true": true, "false": true}

const letters = `[\pL\pM\pN_]+`

var (
	// A word is a name, such as ZPZ-DWeg/1.7, or a number.
	wordPattern   = regexp.MustCompile(`^(?:[-−][0-9]+|` + letters + `(?:[-./]` + letters + `)*)`)
	quotedPattern = regexp.MustCompile(`^"(?:[^"\n]|"")+"`)
	// A plain name can stand for an attribute without quotes.
	plainName = regexp.MustCompile(`^[\pL_][\pL\pM\pN_]*(?:\.` + letters + `)*(?:\(` + letters + `\))?$`)
)

// lex splits text[from:to] into tokens, and ends them with an endToken.
func (s source) lex(from, to int) ([]token, error) {
	var tokens []token
	last := from
	for at := from; at < to; {
		rest := s.text[at:to]
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r):
			at += size
			continue
		case r == '#':
			comment, _, _ := strings.Cut(rest, "\n")
			at += len(comment)
			continue
		case len(tokens) == 4*MaxTerms:
			return nil, s.errorAt(at, tooLarge("more than the limit of %d terms", MaxTerms))
		}
		kind, text, length := firstToken(rest)
		if length == 0 && r == '"' {
			return nil, s.errorAt(at, fmt.Errorf("a name in quotes must not be empty, and must end on its line"))
		} else if length == 0 {
			return nil, s.errorAt(at, fmt.Errorf("unexpected %q; the connectives are ~ & | => <=>", r))
		}
		tokens = append(tokens, token{kind, text, at, at + length})
		at += length
		last = at
	}
	return append(tokens, token{endToken, "", last, last}), nil
}

func firstToken(text string) (kind tokenKind, value string, length int) {
	for _, symbol := range symbols {
		if strings.HasPrefix(text, symbol[0]) {
			return symbolToken, symbol[1], len(symbol[0])
		}
	}
	if word := wordPattern.FindString(text); keywords[word] {
		return symbolToken, word, len(word)
	} else if word != "" {
		return wordToken, word, len(word)
	}
	if quoted := quotedPattern.FindString(text); quoted != "" {
		return quotedToken, strings.ReplaceAll(quoted[1:len(quoted)-1], `""`, `"`), len(quoted)
	}
	return endToken, "", 0
}

func quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

func quoteName(name string) string {
	if stem, argument, _ := strings.Cut(strings.TrimSuffix(name, ")"), "("); plainName.MatchString(name) && !keywords[stem] && !keywords[argument] {
		return name
	}
	return quote(name)
}

func quoteValue(value string) string {
	if wordPattern.FindString(value) == value && !keywords[value] {
		return value
	}
	return quote(value)
}
