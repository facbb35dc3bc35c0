package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// acceptUsualSpellings lets the flags of a command, and of those under it, take
// 7d, yes, 100,000 and "a, b". The environment and the settings file go through them too.
func acceptUsualSpellings(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if respell := respellers[flag.Value.Type()]; respell != nil {
			flag.Value = respelt{flag.Value, respell}
			if flag.DefValue == "[]" || flag.DefValue == "0s" {
				flag.DefValue = "" // help leaves these out only for pflag's own types
			}
		}
	})
	for _, sub := range cmd.Commands() {
		acceptUsualSpellings(sub)
	}
}

// respellers turn a value into pflag's spelling, by the flag's type.
var respellers = map[string]func(string) string{
	"duration": func(text string) string {
		if duration, err := textfile.ParseDuration(text); err == nil {
			return duration.String()
		}
		return text
	},
	"bool": func(text string) string {
		if value, ok := textfile.ParseBool(text); ok {
			return strconv.FormatBool(value)
		}
		return text
	},
	"int": textfile.Ungrouped, "int64": textfile.Ungrouped, "uint": textfile.Ungrouped, "uint64": textfile.Ungrouped,
	"stringSlice": withoutSpacesAtCommas,
}

// withoutSpacesAtCommas also drops empty items. What is in quotes stays as it is.
func withoutSpacesAtCommas(text string) string {
	quoted := false
	items := strings.FieldsFunc(text, func(r rune) bool {
		quoted = quoted != (r == '"')
		return r == ',' && !quoted
	})
	var kept []string
	for _, item := range items {
		if item = strings.TrimSpace(item); item != "" {
			kept = append(kept, item)
		}
	}
	return strings.Join(kept, ",")
}

type respelt struct {
	pflag.Value
	respell func(string) string
}

func (v respelt) Set(text string) error {
	if v.Value.Set(v.respell(text)) != nil {
		return errors.New("write " + formOf(v))
	}
	return nil
}

// formOf shows how a flag's value is written.
func formOf(value pflag.Value) string {
	switch value.Type() {
	case "duration":
		return "a time with its unit, such as 200ms, 90s, 2m, 1h30m or 7d"
	case "bool":
		return "yes or no"
	case "int", "int64", "uint", "uint64":
		return "a whole number, such as 100000"
	case "stringSlice":
		return "names with commas between them"
	case "string", "stringArray":
		return "text; put it in quotes if it is empty or begins with a bracket"
	}
	return "a " + value.Type()
}
