package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

// A flag wins over the environment, and that over the settings file. No error
// here quotes a value or a line, which could be a password.

const largestSettings = 1 << 20

// applyEnvironment gives --some-flag the value of $TAPPET_SOME_FLAG.
func applyEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "TAPPET_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(variable); value != "" && !flag.Changed && flags.Set(flag.Name, value) != nil {
			err = errors.Join(err, fmt.Errorf("$%s needs %s", variable, formOf(flag.Value)))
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
	return applySettings(flags, path, data)
}

func applySettings(flags *pflag.FlagSet, path string, data []byte) error {
	documents, err := yamldoc.ParseAll(path, data)
	if err != nil {
		return err
	}
	for _, document := range documents {
		if root := document.Root(); !root.IsMapping() && !root.IsNull() {
			root.Failf("expected lines of the form 'flag: value'")
		}
		lines := map[string]int{}
		for _, setting := range document.Root().Entries() {
			name := strings.ReplaceAll(strings.TrimPrefix(setting.Key.Keyword(), "--"), "_", "-")
			if line, twice := lines[name]; twice {
				setting.Key.Failf("%s is set twice; it is first set on line %d", name, line)
			} else if err := applySetting(flags, name, setting.Value); err != nil {
				setting.Key.Failf("%w", err)
			}
			lines[name] = setting.Key.At().Line
		}
		if err := document.Err(); err != nil {
			return err
		}
	}
	return nil
}

func applySetting(flags *pflag.FlagSet, name string, setting yamldoc.Value) error {
	flag := flags.Lookup(name)
	if flag == nil || name == "config" || name == "help" {
		var names []string
		flags.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		return fmt.Errorf("unknown setting %q%s", name, textfile.Suggest(name, names))
	}
	if flag.Changed {
		return nil
	}
	values := []yamldoc.Value{setting}
	if kind := flag.Value.Type(); strings.HasSuffix(kind, "Slice") || strings.HasSuffix(kind, "Array") {
		values = setting.List()
	} else if setting.IsList() {
		return fmt.Errorf("%s takes one value, not a list", name)
	}
	for _, value := range values {
		if !value.IsText() || value.IsNull() || flags.Set(name, value.Text()) != nil {
			return fmt.Errorf("%s needs %s", name, formOf(flag.Value))
		}
	}
	return nil
}
