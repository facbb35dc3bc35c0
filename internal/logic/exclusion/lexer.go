package exclusion

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// token is a name, or else a sign or keyword in its plain spelling. The zero text is the end of the file.
type token struct {
	text   string
	isName bool
	offset int
}

func (t token) String() string {
	if t.text == "" {
		return "the end of the file"
	}
	return fmt.Sprintf("%.60q", t.text)
}

var keywords = []string{"attribute", "decisions", "rule", "never", "in", "not", "and", "or"}

// signs gives each spelling its plain one. Longer ones come before their prefixes.
var signs = [][2]string{
	{"=>", "=>"}, {"⇒", "=>"}, {"!=", "!="}, {"≠", "!="}, {"<=", "<="}, {"≤", "<="}, {">=", ">="}, {"≥", ">="},
	{"=", "="}, {"<", "<"}, {">", ">"}, {"&", "and"}, {"∧", "and"}, {"|", "or"}, {"∨", "or"}, {"∈", "in"},
	{"*", "*"}, {"∗", "*"}, {"(", "("}, {")", ")"}, {"{", "{"}, {"}", "}"}, {",", ","}, {":", ":"},
}

func inBareName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || strings.ContainsRune("_.-+/", r)
}

// isBlank includes the zero-width space, which comes along with text copied from a page.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' }

// scan reads the first token at or after an offset, and says where it ends.
func scan(text string, offset int) (token, int, error) {
	rest := strings.TrimLeftFunc(text[offset:], isBlank)
	for strings.HasPrefix(rest, "#") {
		_, rest, _ = strings.Cut(rest, "\n")
		rest = strings.TrimLeftFunc(rest, isBlank)
	}
	t := token{offset: len(text) - len(rest)}
	if rest == "" {
		return t, t.offset, nil
	}
	if length := len(rest) - len(strings.TrimLeftFunc(rest, inBareName)); length > 0 {
		t.text = rest[:length]
		t.isName = !slices.Contains(keywords, t.text)
		return t, t.offset + length, nil
	}
	if rest[0] == '"' {
		quoted, _ := strconv.QuotedPrefix(rest) // empty if it is not closed
		if t.text, _ = strconv.Unquote(quoted); t.text == "" {
			return t, 0, errors.New("a name in quotes must not be empty, and must end on its line")
		}
		t.isName = true
		return t, t.offset + len(quoted), nil
	}
	for _, sign := range signs {
		if strings.HasPrefix(rest, sign[0]) {
			t.text = sign[1]
			return t, t.offset + len(sign[0]), nil
		}
	}
	r, _ := utf8.DecodeRuneInString(rest)
	return t, 0, fmt.Errorf(`unexpected %q; a name with such a character goes in "quotes"`, r)
}

// quote writes a name so that scan reads it back.
func quote(name string) string {
	if strings.TrimLeftFunc(name, inBareName) == "" && !slices.Contains(keywords, name) {
		return name
	}
	return strconv.Quote(name)
}
