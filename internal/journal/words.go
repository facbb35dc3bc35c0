package journal

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// word is one word of a scenario line. A quoted word is never a keyword.
type word struct {
	text   string
	quoted bool
}

func (w word) keyword() string {
	if w.quoted {
		return ""
	}
	return strings.ToLower(w.text)
}

// closingQuotes includes the marks that word processors put in place of ".
var closingQuotes = map[rune]string{'"': `"`, '“': `”"`, '„': `“”"`}

// splitWords cuts a line at white space. A word that begins with # starts a comment.
func splitWords(line string) ([]word, error) {
	var words []word
	for {
		line = strings.TrimLeftFunc(line, unicode.IsSpace)
		if line == "" || line[0] == '#' {
			return words, nil
		}
		first, size := utf8.DecodeRuneInString(line)
		if closers, quoted := closingQuotes[first]; quoted {
			text, rest, err := cutQuoted(line[size:], closers)
			if err != nil {
				return nil, err
			}
			words, line = append(words, word{text, true}), rest
			continue
		}
		end := strings.IndexFunc(line, unicode.IsSpace)
		if end < 0 {
			end = len(line)
		}
		words, line = append(words, word{text: line[:end]}), line[end:]
	}
}

// cutQuoted reads up to the closing quote. It takes Go's escapes, and any other backslash as itself.
func cutQuoted(s, closers string) (text, rest string, err error) {
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if strings.ContainsRune(closers, r) {
			return b.String(), s[size:], nil
		}
		tail := s[size:]
		if r == '\\' {
			if escaped, _, after, err := strconv.UnquoteChar(s, '"'); err == nil {
				r, tail = escaped, after
			}
		}
		b.WriteRune(r)
		s = tail
	}
	return "", "", errors.New("a quote is not closed")
}

// Quote writes a name as one word of a line: bare if it can be, else in double quotes.
func Quote(name string) string {
	first, _ := utf8.DecodeRuneInString(name)
	_, opensQuote := closingQuotes[first]
	if name == "" || name == ";" || first == '#' || opensQuote || strings.ContainsFunc(name, breaksWord) {
		return strconv.Quote(name)
	}
	return name
}

func breaksWord(r rune) bool { return r == ' ' || r == utf8.RuneError || !strconv.IsPrint(r) }

// Printable escapes whatever could end a line or steer a terminal.
func Printable(text string) string {
	if !strings.ContainsFunc(text, breaksWord) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if strconv.IsPrint(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// JoinArguments makes a scenario line of a command's arguments. A single one is
// the whole line. Of several, each is a word, whose quotes the shell has removed.
func JoinArguments(args []string) string {
	if len(args) == 1 {
		return args[0]
	}
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = Quote(arg)
		if own, err := splitWords(arg); err == nil && len(own) == 1 && own[0].quoted {
			words[i] = arg
		}
	}
	return strings.Join(words, " ")
}

func texts(words []word) []string {
	var all []string
	for _, w := range words {
		all = append(all, w.text)
	}
	return all
}
