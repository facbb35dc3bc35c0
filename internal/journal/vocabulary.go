package journal

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
)

// Vocabulary holds the words that an output can have. "expect no" with any other word could never fail.
type Vocabulary struct {
	terms map[string]bool // keywords, kinds and names: a word near one of these is a slip
	prose map[string]bool // of causes and sentences, which no list can hold in full
}

const maxProse = 100_000

const outputTerms = `alarm cleared consent withdrawn accepted rejected pending aborted safe unsafe collision undefined unknown
	already-set approach-locked being-thrown both-ways conflicting-route dead-end emergency-release held-by-overlap held-by-route
	held-for-flank held-in-other-position locked-by-route no-conditions no-detection no-such-position no-such-state not-admitted
	not-applicable not-cancellable not-entered not-free not-movable not-protecting not-set nothing-to-acknowledge
	barred cannot-stop carried-over nothing-to-reset opposing advice-fault refused
	nothing-to-confirm refused-by-table single-locked superseded timeout too-many undecided unusable wrong-position
	key-not-held not-secured worked-by-hand`

const outputProse = `detected last shut nowhere nothing came taken train
	a about after again allowed allows and are as aspect be before by can cancelled cancelling cannot changed clear confirmation
	confirmed contradictory crossing dangerous degraded derailer did does double-slip element elements end entered failed flank for
	fouled goal good has heard held in interdiction interlock into is it its kind lamps lie lies limit line lost main-signal
	needed never next no none not nothing occupancy of on one only or point points position proposed protection-signal refused
	reported reports routes section sections set shunting-signal signal signals since single single-lock single-slip state states
	that the there this through thrown to track trains two under usage use vehicle via virtual-signal was ways were with
	closing direction distant-signal key key-lock level-crossing line-block open opening out secured shows train`

// NewVocabulary knows the words of every output line, and these names and kinds.
func NewVocabulary(terms ...string) *Vocabulary {
	v := &Vocabulary{terms: map[string]bool{}, prose: map[string]bool{}}
	for _, term := range slices.Concat(terms, Keywords(), StatusWords(), strings.Fields(outputTerms)) {
		v.terms[term] = true
	}
	v.AddProse(outputProse)
	return v
}

// AddProse makes the words of a text known.
func (v *Vocabulary) AddProse(text string) {
	for field := range strings.FieldsSeq(text) {
		v.learn(word{text: field})
	}
}

func (v *Vocabulary) learn(w word) {
	if len(v.prose) < maxProse {
		v.prose[w.text], v.prose[w.bare()] = true, true
	}
}

// learnStep takes in the names that a scenario makes up, and whatever has been said.
func (v *Vocabulary) learnStep(in *messages.Input, outputs []*messages.Output) {
	for _, name := range []string{in.GetSource(), in.GetCommand().GetTrain().GetName()} {
		if name != "" && len(v.terms) < maxProse {
			v.terms[name] = true
		}
	}
	for _, out := range outputs {
		for _, w := range wordsOfOutput(out) {
			v.learn(w)
		}
	}
}

func (v *Vocabulary) knows(wanted string) bool {
	lower := word{text: strings.ToLower(wanted)}
	if v.terms[wanted] || v.prose[wanted] || (v.terms[lower.text] || v.prose[lower.text]) && lower.matches(wanted) {
		return true
	}
	if _, err := time.ParseDuration(wanted); err == nil {
		return true
	}
	// A count or an attribute's value cannot be listed, but the attribute can.
	name, _, hasValue := strings.Cut(wanted, "=")
	run := strings.Fields(wanted)
	return hasValue && v.terms[name] || len(run) > 1 && !slices.ContainsFunc(run, func(w string) bool { return !v.knows(w) })
}

// Doubt says which of the words no output is known to have; "" if there is none.
// It is a slip if a keyword, a kind or a name is spelt almost so.
func (v *Vocabulary) Doubt(words []string) (doubt string, slip bool) {
	for _, wanted := range words {
		if v.knows(wanted) {
			continue
		}
		terms := slices.Collect(maps.Keys(v.terms))
		if hint := textfile.SuggestWithin(wanted, terms, 1+len(wanted)/8); hint != "" && !isCount(wanted) {
			return fmt.Sprintf("no output can have %.60q%s", wanted, hint), true
		}
		if doubt == "" && !isCount(wanted) {
			doubt = fmt.Sprintf("%.60q is no keyword, kind or name%s", wanted, textfile.Suggest(wanted, terms))
		}
	}
	return doubt, false
}

func isCount(text string) bool { return strings.Trim(text, "0123456789") == "" }
