package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/workbench"
	"github.com/tappet-rail/tappet/internal/sheet"
	"github.com/tappet-rail/tappet/internal/textfile"
)

const logicInputsHelp = `

An input is a formula such as 'DWELb => Solllage', a table as CSV or xlsx, or
FILE:NAME for a condition in a file. "default" and "safety" name the built-in
files, as in default:UMBP, and "-" is standard input.`

// logicFlags are shared by the commands of the logic workbench.
type logicFlags struct {
	options                workbench.Options
	file, domain, meanings string
	format, output         string
	json                   bool
	paths                  []string // of the files that were read
}

// newLogicCommand gives a command the flags that all of the workbench takes.
// Its run gets the arguments read into a bench, one subject for each.
func newLogicCommand(f *logicFlags, cmd *cobra.Command, least, most int, run func(*cobra.Command, *workbench.Bench) error) *cobra.Command {
	cmd.Long = cmp.Or(cmd.Long, cmd.Short+".") + logicInputsHelp
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("usage: %s; got %d inputs (a formula needs quotes around it)", cmd.UseLine(), len(args))
		}
		return nil
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		bench, err := f.open(cmd, args)
		if err != nil {
			return err
		}
		err = run(cmd, bench)
		for _, note := range bench.Notes {
			fmt.Fprintln(cmd.ErrOrStderr(), "note:", sheet.Escape(sheet.Text, note))
		}
		return err
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.file, "file", "f", "", "condition `FILE` whose attributes, sets and conditions the inputs may use")
	flags.IntVar(&f.options.MaxRows, "max-rows", 0, fmt.Sprintf("print at most `N` rules or findings (default %d; 1000 counterexamples)", logic.MaxRules))
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`, in the format of its extension")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	return cmd
}

func (f *logicFlags) withFormats(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().StringVar(&f.format, "format", "", "text, markdown, csv, xlsx or json")
	cmd.Flags().StringVar(&f.meanings, "meanings", "", "print what the attributes mean, in `LANGUAGE` en or de")
	return cmd
}

func (f *logicFlags) withOrder(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().StringSliceVar(&f.options.Order, "order", nil, "`ATTRIBUTES` to put first, set off by commas; the others follow as they appear")
	return cmd
}

func (f *logicFlags) withDomain(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().StringVar(&f.domain, "domain", "", "a file with \"impossible\" statements, or an `INPUT` that admits just the possible situations")
	cmd.Flags().BoolVar(&f.options.SkipImpossible, "skip-impossible", false, "leave out the situations that are declared impossible")
	return cmd
}

func (f *logicFlags) open(cmd *cobra.Command, args []string) (*workbench.Bench, error) {
	inputs := make([]workbench.Input, len(args))
	var err error
	for i, arg := range args {
		if inputs[i], err = f.input(cmd, arg); err != nil {
			return nil, err
		}
	}
	if f.file != "" {
		file, err := f.input(cmd, f.file)
		if err != nil {
			return nil, err
		} else if file.Name == "" {
			return nil, fmt.Errorf("--file %s: no such file", f.file)
		}
		f.options.File = &file
	}
	if f.domain != "" {
		domain, err := f.input(cmd, f.domain)
		if err != nil {
			return nil, err
		}
		f.options.Domain = &domain
	}
	f.options.Meanings = logic.Language(f.meanings)
	return workbench.Open(f.options, inputs...)
}

// fileLike keeps a misspelt path from passing for a formula: table.csv would be a valid attribute.
var fileLike = regexp.MustCompile(`(?i)^([^&|=~]*\.(csv|tsv|xlsx?|ods|txt|conditions?|cond|logic))(:.*)?$|^(\.{0,2}/[^:]*)`)

// input takes an argument for a file if there is one of that name, and else for a formula.
func (f *logicFlags) input(cmd *cobra.Command, arg string) (workbench.Input, error) {
	if arg == "-" {
		data, err := io.ReadAll(io.LimitReader(cmd.InOrStdin(), logic.MaxFileSize+1))
		return workbench.Input{Name: "standard input", Data: data}, err
	}
	splits := [][2]string{{arg, ""}}
	if colon := strings.LastIndexByte(arg, ':'); colon > 0 {
		splits = append(splits, [2]string{arg[:colon], arg[colon+1:]})
	}
	for _, split := range splits {
		path, part := split[0], split[1]
		if input, known := workbench.Builtin(path, part); known {
			return input, nil
		}
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			data, err := textfile.ReadFile(path, logic.MaxFileSize)
			f.paths = append(f.paths, path)
			return workbench.Input{Name: path, Data: data, Part: part}, err
		}
	}
	if match := fileLike.FindStringSubmatch(arg); match != nil {
		_, err := textfile.ReadFile(cmp.Or(match[1], match[4]), 0)
		return workbench.Input{}, cmp.Or(err, fmt.Errorf("%s: no such file", arg))
	}
	return workbench.Input{Formula: arg}, nil
}

// requireNoInput keeps a result from replacing the file that it was made from.
func (f *logicFlags) requireNoInput(path string) error {
	target, err := os.Stat(path)
	for _, input := range f.paths {
		if source, sourceErr := os.Stat(input); err == nil && sourceErr == nil && os.SameFile(source, target) {
			return fmt.Errorf("%s is an input; write to another file", path)
		}
	}
	return nil
}

func (f *logicFlags) wantsJSON() bool {
	return f.json || f.format == "json" || f.format == "" && strings.EqualFold(filepath.Ext(f.output), ".json")
}

// writeLogicReport prints a report or its document, as the flags say, and then fails the command unless passed.
func writeLogicReport[R any](cmd *cobra.Command, f *logicFlags, report R, document *workbench.Document, passed bool) error {
	format := cmp.Or(sheet.Format(f.format), sheet.FormatFor(f.output), sheet.Text)
	if format == "md" {
		format = sheet.Markdown
	}
	var out bytes.Buffer
	err := f.requireNoInput(f.output)
	switch {
	case err != nil:
	case f.wantsJSON():
		err = cmp.Or(printJSON(&out, report), f.write(cmd, out.Bytes()))
	case f.output != "" && (format == sheet.CSV || format == sheet.XLSX):
		err = sheet.Save(f.output, format, document.Sheets()...)
	case format == sheet.XLSX && stdoutIsCharacterDevice():
		err = errors.New("a workbook needs a file: add --output NAME.xlsx")
	default:
		if err = document.Write(&out, format); err == nil {
			err = f.write(cmd, out.Bytes())
		}
	}
	if err == nil && !passed {
		return errCheckFailed
	}
	return err
}

func (f *logicFlags) write(cmd *cobra.Command, data []byte) error {
	if f.output == "" {
		_, err := cmd.OutOrStdout().Write(data)
		return err
	}
	if err := f.requireNoInput(f.output); err != nil {
		return err
	}
	return os.WriteFile(f.output, data, 0o666)
}

func stdoutIsCharacterDevice() bool {
	info, err := os.Stdout.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
