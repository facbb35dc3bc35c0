// Package plain says what Tappet says as a signaller would: the cause first, in the railway's
// words, and the clause after it. It also folds alarms with one cause into an [Incident].
//
// It only rewords outputs, and decides nothing.
package plain

import (
	"cmp"
	"strings"

	"github.com/tappet-rail/tappet/messages"
)

// Severity is how much an alarm matters. The worst sorts first, and is the zero value.
type Severity uint8

// The severities.
const (
	Danger   Severity = iota // a train may be at risk
	Fault                    // equipment or a link has failed
	Nuisance                 // traffic is held up, and nothing is at risk
)

// Severities lists them, the worst first.
func Severities() []Severity { return []Severity{Danger, Fault, Nuisance} }

func (s Severity) String() string { return [...]string{"danger", "fault", "nuisance"}[s] }

// MarshalText makes it a word in JSON.
func (s Severity) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// alarmWords is one kind of alarm. In its sentence, @ is the element and $ the alarm's own cause.
type alarmWords struct {
	severity                             Severity
	title, sentence, requirement, advice string
}

var alarmKinds = map[string]alarmWords{
	"proceed-without-consent": {Danger, "Unsafe proceed aspect", "Signal @ showed a proceed aspect without Tappet's consent",
		"A signal may clear only for a way that is set, free and protected.",
		"Stop trains at this signal, and keep it at stop until the cause is found."},
	"aspect-sequence": {Danger, "Wrong aspect sequence", "Signal @ promised too much: $",
		"A signal must warn of what the next one shows.",
		"Caution drivers at this signal, and have its controls tested."},
	"crossing-unsecured": {Danger, "Level crossing not secured", "Level crossing @ did not protect a train: $",
		"A level crossing must stay secured until the train has passed.",
		"Stop trains short of the crossing, and have it guarded."},
	"block-direction": {Danger, "Wrong direction on the line", "The direction of line block @ cannot be trusted: $",
		"One end holds the direction, and keeps it while a train is sent or on the line.",
		"Send no train from either end, and speak to the neighbour."},
	"block-missed-train": {Danger, "Line block missed a train", "Line block @ missed a train: $",
		"A line must be occupied until its train is reported back.",
		"Make sure that the train has arrived complete. Then reset the block."},
	"key-not-held": {Danger, "Key not held", "Key lock @ did not hold its key: $",
		"A key may come out only when it is released, and no route needs it.",
		"Keep trains off its hand points until the key is back."},
	"moved-while-locked": {Danger, "Locked point moved", "Point @ moved while it was locked: $",
		"A point must stay where a route or a single lock holds it.",
		"Keep trains off the point, and have it inspected."},
	"moved-while-occupied": {Danger, "Point moved under a vehicle", "Point @ moved under a vehicle: $",
		"A point must not move under a vehicle.",
		"Stop the movement, and look for a derailment."},
	"trailed": {Danger, "Point run through", "Point @ was run through",
		"A vehicle may run over a point only as it lies.",
		"Have the point inspected before any use, and then say so with \"inspected\"."},
	"wrong-leg": {Danger, "Vehicle on the wrong leg", "Point @ does not lie as it is detected: $",
		"A vehicle must take the leg for which a point is detected.",
		"Keep trains off the point. Have it inspected, and then say so with \"inspected\"."},
	"moved-unasked": {Danger, "Point moved unasked", "Point @ moved by itself: $",
		"A point may move only for a route or a throw.",
		"Keep trains off the point until it is known what moved it."},
	"unexpected-occupancy": {Fault, "Occupied with no train", "@ showed occupied, but $",
		"A section becomes occupied only when a vehicle comes to it.",
		"Treat it as occupied. Look for a vehicle, a broken rail or a failed track circuit."},
	"passed-at-stop": {Danger, "Signal passed at stop", "A vehicle passed signal @ at stop, $",
		"No vehicle may pass a signal at stop.",
		"Stop all movements nearby, and speak to the driver."},
	"train-vanished": {Danger, "Train lost from detection", "A train vanished from @: $",
		"A train that leaves a section must be in the next.",
		"Treat the section as occupied until the train is found. Then reset it."},
	"primary-accepted": {Danger, "Primary accepted what Tappet refused", "The primary accepted $",
		"A command needs the agreement of both channels.",
		"Cancel it in the primary, and let no train rely on it."},
	"locks-differ": {Danger, "Locks differ", "The primary and Tappet differ on the locking of @: $",
		"Both channels must hold the same elements.",
		"Suspect an early release, and hold trains until the two agree."},
	"crossing-faulty": {Fault, "Level crossing faulty", "Level crossing @ reports a fault: $",
		"A level crossing must be able to close, and its road be clear.",
		"Caution trains over the crossing, and have it guarded."},
	"crossing-timeout": {Fault, "Level crossing out of time", "Level crossing @ is past its time: $",
		"A level crossing must close in time, and open when no train needs it.",
		"Have the crossing checked. Road users may go round its barriers."},
	"point-timeout": {Fault, "Point did not arrive", "Point @ did not arrive: it was $",
		"A point must arrive within the point time.",
		"Throw it back and try again. Look for an obstruction."},
	"lost-detection": {Fault, "Detection lost", "@ lost its detection while it was $",
		"What a route holds must stay detected.",
		"Treat it as occupied, and have the equipment checked."},
	"no-verdict": {Fault, "No answer from the primary", "The primary gave no verdict $",
		"The primary must answer each command that changes something.",
		"Check the link to the primary."},
	"source-silent": {Fault, "Source silent", "Source @ fell silent: $",
		"A supervised source must be heard within the source time.",
		"Check the link, then have the source report everything again."},
	"unusable-report": {Fault, "Report of no use", "A report about @ could not be used, so its state is unknown: $",
		"An element can only be reported in a state that it has.",
		"Mend the sender or the map, and have it report everything again."},
	"sequence-gap": {Fault, "Message lost", "A message from @ was lost or repeated: $",
		"A source's messages must come in the order of their numbers.",
		"Have the source report everything again."},
	"input-fault": {Fault, "Inputs in doubt", "Tappet may have missed inputs, and withdrew every consent: $",
		"Tappet does not rely on what it may have missed.",
		"Have every element report again, then cancel the routes and set them anew."},
	"internal-fault": {Fault, "Fault in Tappet", "Tappet failed, and watches nothing until that is acknowledged: $",
		"A fault inside Tappet withdraws every consent.",
		"Export the log and report it. Then acknowledge tappet."},
	"primary-rejected": {Nuisance, "Primary refused what Tappet allowed", "The primary refused $",
		"A command needs the agreement of both channels.",
		"Compare the station data of the two."},
}

// wordsFor takes a kind that it does not know for dangerous.
func wordsFor(kind string) alarmWords {
	if words, known := alarmKinds[kind]; known {
		return words
	}
	return alarmWords{Danger, capital(spaced(kind)), "@ has the alarm " + kind + ": $", "", "Hold trains here until the cause is known."}
}

// SeverityOf is the severity of a kind of alarm. An unknown kind is a danger.
func SeverityOf(kind string) Severity { return wordsFor(kind).severity }

// Title names a kind of alarm in a few words.
func Title(kind string) string { return wordsFor(kind).title }

// Requirement is the rule that a kind of alarm finds broken.
func Requirement(kind string) string { return wordsFor(kind).requirement }

// Advice says what to do about a kind of alarm.
func Advice(kind string) string { return wordsFor(kind).advice }

// Alarm says what happened and why, with no full stop.
func Alarm(alarm *messages.Alarm) string {
	sentence, cause := wordsFor(alarm.GetKind()).sentence, alarm.GetCause()
	if what, ok := strings.CutPrefix(cause, "dangerous: Tappet refused "); ok {
		cause = what + ", which Tappet had refused"
	} else if what, ok := strings.CutPrefix(cause, "nuisance: Tappet allowed "); ok {
		cause = what + ", which Tappet had allowed"
	} else if locks := primaryLocks(alarm); locks != "" {
		sentence = locks
	} else if alarm.GetKind() == "proceed-without-consent" && strings.Contains(cause, "a train has taken it") {
		sentence += ", and a train took it"
	}
	if cause == "" {
		sentence = strings.TrimRight(strings.TrimSuffix(sentence, "$"), ":, ")
	}
	sentence = strings.NewReplacer("@", alarm.GetElement(), "$", cause).Replace(sentence)
	reasons := alarm.GetFindings()
	if len(reasons) == 0 {
		return sentence
	}
	if strings.Contains(sentence, ": ") {
		return sentence + "; " + Findings(reasons)
	}
	return sentence + ": " + Findings(reasons)
}

// primaryLocks words the usual causes of locks-differ.
func primaryLocks(alarm *messages.Alarm) string {
	report, ok := strings.CutPrefix(alarm.GetCause(), "for the primary, ")
	if !ok {
		return ""
	}
	return cmp.Or(map[string]string{
		"usage is unused":         "The primary has released @, but Tappet still holds it",
		"interlock is released":   "The primary has released @, but Tappet still holds it",
		"single-lock is locked":   "The primary has a single lock on @, and Tappet has none",
		"single-lock is unlocked": "The primary has lifted the single lock on @, but Tappet still has it",
	}[report], "The primary and Tappet differ on the locking of @: $")
}

func spaced(word string) string { return strings.ReplaceAll(word, "-", " ") }

// capital is for Tappet's own words, never for a name.
func capital(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}
