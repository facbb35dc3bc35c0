package mqtt

import "strings"

// The server writes a topic's levels as the tokens of a subject. An empty level becomes "/", and a dot "//".

func subjectOf(filter string) string {
	levels := strings.Split(filter, "/")
	for i, level := range levels {
		switch level {
		case "":
			levels[i] = "/"
		case "#":
			levels[i] = ">"
		default:
			levels[i] = strings.ReplaceAll(level, ".", "//")
		}
	}
	return strings.Join(levels, ".")
}

func topicOf(subject string) string {
	tokens := strings.Split(subject, ".")
	for i, token := range tokens {
		if tokens[i] = strings.ReplaceAll(token, "//", "."); token == "/" {
			tokens[i] = ""
		}
	}
	return strings.Join(tokens, "/")
}
