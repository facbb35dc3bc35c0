package journal

import (
	"strings"

	"github.com/tappet-rail/tappet/messages"
)

func parseCommand(keyword string, args []word) (*messages.Command, error) {
	command := &messages.Command{Verb: messages.Verb(messages.Verb_value["VERB_"+strings.ToUpper(keyword)])}
	switch verb := command.Verb; {
	case verb == messages.Verb_VERB_COLLISIONS:
		return command, parseAssumptions(command, args)
	case verb == messages.Verb_VERB_UNSPECIFIED, len(args) == 0:
		return nil, errUsage
	case verb == messages.Verb_VERB_TRAIN:
		return command, parseTrain(command, args)
	case verb == messages.Verb_VERB_THROW:
		if len(args) != 2 {
			return nil, errUsage
		}
		command.Element, command.Position = args[0].text, stateWord(args[1])
	case verb == messages.Verb_VERB_OFFERS && len(args) == 2:
		command.Element = args[0].text
		command.Call = messages.Call(messages.Call_value["CALL_"+strings.ToUpper(args[1].keyword())])
		if command.Call == messages.Call_CALL_UNSPECIFIED {
			return nil, errUsage
		}
	case verb.TakesRoute() && len(args) == 2:
		command.Start, command.Goal = args[0].text, args[1].text
	case len(args) != 1:
		return nil, errUsage
	case verb.TakesRoute():
		command.Route = args[0].text
	default:
		command.Element = args[0].text
	}
	return command, nil
}

// stateWord is a keyword in lower case, or a quoted word as it stands.
func stateWord(w word) string {
	if w.quoted {
		return w.text
	}
	return w.keyword()
}

func parseTrain(command *messages.Command, args []word) error {
	train := &messages.Train{Name: args[0].text}
	command.Train, args = train, args[1:]
	for i, arg := range args {
		if arg.keyword() == "towards" {
			if i == 0 || i != len(args)-2 {
				return errUsage
			}
			train.Towards = args[i+1].text
			break
		}
		train.Sections = append(train.Sections, arg.text)
	}
	return nil
}

func parseAssumptions(command *messages.Command, args []word) error {
	if len(args) == 0 {
		return nil
	}
	if args[0].keyword() != "if" || len(args) < 3 || len(args)%2 == 0 {
		return errUsage
	}
	for i := 1; i < len(args); i += 2 {
		command.Assumptions = append(command.Assumptions, &messages.Assumption{Element: args[i].text, State: stateWord(args[i+1])})
	}
	return nil
}
