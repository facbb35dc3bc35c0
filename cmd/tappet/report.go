package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tappet-rail/tappet/internal/report"
	"github.com/tappet-rail/tappet/internal/sheet"
)

func init() { register(topLevel, newReportCommand) }

// reportJob is a replay whose outputs go into a report.
type reportJob struct {
	replayRun
	stationPath string
	flags       channelFlags
	source      logSource
	files       []string
	all         bool
}

func newReportCommand() *cobra.Command {
	var job reportJob
	cmd := &cobra.Command{
		Use:   "report --station FILE LOG",
		Short: "Say what went wrong in a log, and why",
		Long: `Play a log, and sum it up on one screen: the incidents, the alarms, what stayed
unjudged, and what a maintainer should look at.

-o writes the whole report, in the format that the file's name ends in: .html is one
page with a diagram and a timing chart for each incident; .xlsx, .csv and .json are
for further work. LOG is read as replay reads it. The exit status is 0 whatever is found.`,
		Example: `  tappet report --station station.yaml monday.log
  tappet report --station line.yaml --map recorder.yaml --follow -o report.html monday.csv`,
		Args: oneLog,
		RunE: func(cmd *cobra.Command, args []string) error {
			job.cmd, job.path = cmd, args[0]
			return job.run()
		},
	}
	cmd.Flags().StringVar(&job.stationPath, "station", "", "the station `FILE`, in any supported format")
	cmd.Flags().BoolVar(&job.asJSON, "json", false, "print one JSON object")
	cmd.Flags().BoolVar(&job.all, "all", false, "print every incident and alarm, with what to do")
	cmd.Flags().StringArrayVarP(&job.files, "output", "o", nil, "also write the report to this `FILE`: .html, .xlsx, .csv or .json; may be repeated")
	cmd.Flags().Var(&job.player.Until, "until", "stop after this "+momentHelp)
	job.flags.register(cmd)
	job.source.register(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("station"))
	return cmd
}

func (j *reportJob) run() error {
	if err := j.checkFiles(); err != nil {
		return err
	}
	result, err := j.gather()
	if err != nil {
		return err
	}
	if j.asJSON {
		err = printJSON(j.cmd.OutOrStdout(), result)
	} else {
		err = result.WriteText(j.cmd.OutOrStdout(), j.all)
	}
	for _, path := range j.files {
		if err == nil {
			err = reportWriters[extensionOf(path)](result, path)
		}
	}
	return err
}

func (j *reportJob) gather() (*report.Report, error) {
	log, err := j.open(j.stationPath, &j.source)
	if err != nil {
		return nil, err
	}
	defer log.close()
	if err := j.start(&j.flags); err != nil {
		return nil, err
	}
	isPage := func(path string) bool { return strings.HasPrefix(extensionOf(path), ".htm") }
	options := report.Options{Pictures: slices.ContainsFunc(j.files, isPage), Follow: j.config.Follow, Slow: j.config.Times.Grace}
	if j.recording != nil {
		options.Zone = j.recording.Zone
	}
	builder := report.NewBuilder(j.station, j.channel, options)
	j.player.Step = builder.Step
	summary, err := j.player.Play(j.log)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.path, err)
	}
	result := builder.Finish()
	result.Log, result.Command, result.Notes = filepath.Base(j.path), j.asReplay(), append(result.Notes, j.mismatches...)
	for _, gap := range j.log.Header.Incomplete {
		result.Notes = append(result.Notes, "The log is incomplete: "+gap)
	}
	if summary.CutOff != "" {
		warn(j.cmd, j.path, summary.CutOff+"; the report covers what comes before the cut")
		result.Notes = append(result.Notes, "The report ends early, because "+summary.CutOff)
	}
	if j.recording != nil {
		result.Recording = new(j.recording.Tally())
		result.Notes = append(result.Notes, result.Recording.Notes()...)
	}
	return result, nil
}

var plainShellWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// asReplay is the command that plays the log as this run did; "" for standard input.
func (j *reportJob) asReplay() string {
	if j.path == "-" {
		return ""
	}
	words := []string{"tappet", "replay"}
	j.cmd.Flags().Visit(func(flag *pflag.Flag) {
		switch {
		case slices.Contains([]string{"json", "all", "output", "until"}, flag.Name):
		case strings.HasSuffix(flag.Value.Type(), "Slice"):
			words = append(words, "--"+flag.Name, strings.Trim(flag.Value.String(), "[]"))
		case flag.NoOptDefVal == "":
			words = append(words, "--"+flag.Name, flag.Value.String())
		case flag.Value.String() == flag.NoOptDefVal:
			words = append(words, "--"+flag.Name)
		default:
			words = append(words, "--"+flag.Name+"="+flag.Value.String())
		}
	})
	words = append(words, j.path)
	for i, word := range words {
		if !plainShellWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

var reportWriters = map[string]func(*report.Report, string) error{
	".html": writeReportPage,
	".htm":  writeReportPage,
	".xlsx": func(r *report.Report, path string) error { return sheet.Save(path, sheet.XLSX, r.Sheets()...) },
	".csv":  func(r *report.Report, path string) error { return sheet.Save(path, sheet.CSV, r.IncidentSheet()) },
	".json": func(r *report.Report, path string) error {
		return saveWhole(path, func(text *bytes.Buffer) error { return printJSON(text, r) })
	},
}

func writeReportPage(r *report.Report, path string) error {
	return saveWhole(path, func(text *bytes.Buffer) error { return r.WritePage(text) })
}

func saveWhole(path string, write func(*bytes.Buffer) error) error {
	var text bytes.Buffer
	if err := write(&text); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}

// checkFiles refuses a bad -o before the log is played.
func (j *reportJob) checkFiles() error {
	for _, path := range j.files {
		if reportWriters[extensionOf(path)] == nil {
			return fmt.Errorf("-o %s: the name must end in .html, .xlsx, .csv or .json", path)
		}
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return fmt.Errorf("-o %s: there is no folder %s", path, filepath.Dir(path))
		}
		target, _ := os.Stat(path) // nil if it is new
		for _, input := range []string{j.path, j.stationPath, j.source.mapPath, j.flags.conditions, j.flags.practice} {
			if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
				return fmt.Errorf("-o %s: that file is being read; write to another", path)
			}
		}
	}
	return nil
}
