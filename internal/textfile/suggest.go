package textfile

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// longestSuggested bounds the work that a nonsense name can cause.
const longestSuggested = 100

// Suggest returns `; did you mean "x"?` for the candidate nearest to a misspelt
// word, or "" if none is near. Of equally near ones it takes the first in
// alphabetical order, so the order of candidates does not matter.
func Suggest(word string, candidates []string) string {
	return SuggestWithin(word, candidates, 1+utf8.RuneCountInString(word)/4)
}

// SuggestWithin is Suggest for candidates that are at most so many edits away.
func SuggestWithin(word string, candidates []string, edits int) string {
	typed := []rune(strings.ToLower(word))
	if len(typed) > longestSuggested {
		return ""
	}
	best, nearest := "", edits
	for _, candidate := range candidates {
		known := []rune(strings.ToLower(candidate))
		if max(len(known)-len(typed), len(typed)-len(known)) > nearest {
			continue
		}
		d := editDistance(typed, known)
		if d < nearest || d == nearest && (best == "" || candidate < best) {
			best, nearest = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b []rune) int {
	before, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, previous, row = previous, row, before
		row[0] = i + 1
		for j := range b {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
