package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/spf13/pflag"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// A flag wins over the environment, and that over the settings file. No error
// here quotes a value or a line, which could be a password.

const largestSettings = 1 << 20

// applyEnvironment gives --some-flag the value of $TAPPET_SOME_FLAG.
func applyEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "TAPPET_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(variable); value != "" && !flag.Changed && flags.Set(flag.Name, value) != nil {
			err = errors.Join(err, fmt.Errorf("$%s is no valid %s", variable, flag.Value.Type()))
		}
	})
	return err
}

// applySettingsFile reads YAML whose keys are the names of flags.
func applySettingsFile(flags *pflag.FlagSet, path string) error {
	data, err := textfile.ReadFile(path, largestSettings)
	if err != nil {
		return err
	}
	if err := applySettings(flags, data); err != nil {
		return fmt.Errorf("%s:%w", path, err)
	}
	return nil
}

func applySettings(flags *pflag.FlagSet, data []byte) error {
	text, err := textfile.Decode(data)
	if err != nil {
		return fmt.Errorf(" %w", err)
	}
	file, err := parser.ParseBytes(text, 0)
	if syntax := yaml.Error(nil); errors.As(err, &syntax) && syntax.GetToken() != nil {
		at := syntax.GetToken().Position
		return fmt.Errorf("%d:%d: not valid YAML, or a setting is given twice", at.Line, at.Column)
	} else if err != nil {
		return errors.New(" not valid YAML")
	}
	for _, document := range file.Docs {
		switch body := document.Body.(type) {
		case nil, *ast.DirectiveNode, *ast.CommentGroupNode:
		case *ast.MappingNode:
			for _, setting := range body.Values {
				if err := applySetting(flags, setting); err != nil {
					at := setting.Key.GetToken().Position
					return fmt.Errorf("%d:%d: %w", at.Line, at.Column, err)
				}
			}
		default:
			return errors.New("1:1: expected lines of the form 'flag: value'")
		}
	}
	return nil
}

func applySetting(flags *pflag.FlagSet, setting *ast.MappingValueNode) error {
	name := setting.Key.GetToken().Value
	flag := flags.Lookup(name)
	if flag == nil || name == "config" || name == "help" {
		var names []string
		flags.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		return fmt.Errorf("unknown setting %q%s", name, textfile.Suggest(name, names))
	}
	if flag.Changed {
		return nil
	}
	values := []ast.Node{setting.Value}
	if list, isList := setting.Value.(*ast.SequenceNode); isList {
		if _, takesList := flag.Value.(pflag.SliceValue); !takesList {
			return fmt.Errorf("%s takes one value, not a list", name)
		}
		values = list.Values
	}
	for _, value := range values {
		switch value.(type) {
		case *ast.StringNode, *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode:
			// The token keeps a password such as 0123 as it was written.
			if flags.Set(name, value.GetToken().Value) == nil {
				continue
			}
		}
		return fmt.Errorf("%s needs a %s", name, strings.TrimSuffix(strings.TrimSuffix(flag.Value.Type(), "Array"), "Slice"))
	}
	return nil
}
