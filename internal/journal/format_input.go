package journal

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/messages"
)

// FormatInput writes an input as the scenario line that means the same, without its sequence and time.
func FormatInput(in *messages.Input) string {
	var words []string
	source := []string{Quote(in.GetSource())}
	if in.GetSourceSequence() != 0 {
		source = append(source, strconv.FormatUint(in.GetSourceSequence(), 10))
	}
	sourceImplied := in.GetHeartbeat() != nil ||
		in.GetPrimaryVerdict() != nil && in.GetSource() == messages.PrimarySource && in.GetSourceSequence() == 0
	if (in.GetSource() != "" || in.GetSourceSequence() != 0) && !sourceImplied {
		words = append(append(words, "from"), source...)
	}
	if in.GetId() != "" {
		words = append(words, "id", Quote(in.GetId()))
	}
	switch body := in.GetBody().(type) {
	case *messages.Input_Status:
		words = append(words, "status", Quote(body.Status.GetElement()))
		if body.Status != nil {
			words = append(words, wordsOfStatus(body.Status)...)
		}
	case *messages.Input_AllClear:
		words = append(words, "all", "clear")
	case *messages.Input_Heartbeat:
		words = append(append(words, "heartbeat"), source...)
	case *messages.Input_PrimaryVerdict:
		words = append(words, wordsOfVerdict(body.PrimaryVerdict)...)
	case *messages.Input_Fault:
		words = append(words, "fault", faultWord(body.Fault))
	case *messages.Input_Command:
		words = append(append(words, in.Kind()), wordsOfCommand(body.Command)...)
	default:
		words = append(words, in.Kind())
	}
	return strings.Join(words, " ")
}

func wordsOfVerdict(verdict *messages.PrimaryVerdict) []string {
	words := []string{"primary", "rejected"}
	if verdict.GetAccepted() {
		words[1] = "accepted"
	}
	if verdict.GetCommandId() != "" {
		words = append(words, Quote(verdict.GetCommandId()))
	}
	return words
}

func faultWord(fault *messages.Fault) string {
	if fault.GetEnded() {
		return "ended"
	}
	return quoteName(fault.GetCause(), "ended")
}

func wordsOfCommand(command *messages.Command) []string {
	switch verb := command.GetVerb(); {
	case verb.TakesRoute() && command.GetRoute() == "" && command.GetStart()+command.GetGoal() != "":
		return []string{Quote(command.GetStart()), Quote(command.GetGoal())}
	case verb == messages.Verb_VERB_CONFIRM && command.GetRoute() == "": // of a reset
		return []string{Quote(command.GetElement())}
	case verb.TakesRoute():
		return []string{Quote(command.GetRoute())}
	case verb == messages.Verb_VERB_THROW:
		return []string{Quote(command.GetElement()), quoteState(command.GetPosition())}
	case verb == messages.Verb_VERB_TRAIN:
		return wordsOfTrain(command.GetTrain())
	case verb == messages.Verb_VERB_COLLISIONS:
		var words []string
		for i, assumption := range command.GetAssumptions() {
			if i == 0 {
				words = append(words, "if")
			}
			words = append(words, Quote(assumption.GetElement()), quoteState(assumption.GetState()))
		}
		return words
	case verb == messages.Verb_VERB_OFFERS && command.GetCall() != messages.Call_CALL_UNSPECIFIED:
		return []string{Quote(command.GetElement()), strings.ToLower(strings.TrimPrefix(command.GetCall().String(), "CALL_"))}
	}
	return []string{Quote(command.GetElement())}
}

func wordsOfTrain(train *messages.Train) []string {
	words := []string{Quote(train.GetName())}
	for _, section := range train.GetSections() {
		words = append(words, quoteName(section, "towards"))
	}
	if train.GetTowards() != "" {
		words = append(words, "towards", Quote(train.GetTowards()))
	}
	return words
}

// quoteName also quotes a name that would be read as one of the keywords.
func quoteName(name string, keywords ...string) string {
	if slices.Contains(keywords, strings.ToLower(name)) {
		return strconv.Quote(name)
	}
	return Quote(name)
}

// quoteState also quotes a word whose capitals would be lost.
func quoteState(state string, keywords ...string) string {
	if state != strings.ToLower(state) {
		return strconv.Quote(state)
	}
	return quoteName(state, keywords...)
}
