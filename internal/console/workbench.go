package console

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/workbench"
	"github.com/tappet-rail/tappet/internal/sheet"
)

const (
	// mostCells is what a browser can edit without a stutter.
	mostCells = 20_000
	// mostRows bounds the rules of a formula's table, and each list of findings.
	mostRows = 500
)

// benchRequest carries all that an operation needs, so the server keeps nothing and reads no file.
type benchRequest struct {
	Conditions *file      `json:"conditions"` // whose names formulas may use; nil for the built-in ones
	File       file       `json:"file"`
	Formula    string     `json:"formula"`
	Grid       [][]string `json:"grid"`
	Other      [][]string `json:"other"`     // the second table of a comparison
	Situation  []string   `json:"situation"` // a value for each condition of the table, or "" to leave it open
	Format     string     `json:"format"`
}

type file struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

func (s *server) routeWorkbench() {
	turn := make(chan struct{}, 1)
	routeOperation(s, turn, "names", benchRequest.names)
	routeOperation(s, turn, "table", benchRequest.table)
	routeOperation(s, turn, "open", benchRequest.open)
	routeOperation(s, turn, "check", benchRequest.check)
	routeOperation(s, turn, "situation", benchRequest.situation)
	routeOperation(s, turn, "compare", benchRequest.compare)
	routeOperation(s, turn, "download", benchRequest.download)
}

// routeOperation runs one operation at a time, so that the workbench takes at most one processor from the channel.
func routeOperation[Result any](s *server, turn chan struct{}, name string, operate func(benchRequest) (Result, error)) {
	route(s, "POST /api/logic/"+name, func(_ *desk, r *http.Request) (result Result, err error) {
		request, err := readBody[benchRequest](r)
		if err != nil {
			return result, err
		}
		select {
		case turn <- struct{}{}:
			defer func() { <-turn }()
			return operate(request)
		case <-r.Context().Done():
			return result, r.Context().Err()
		}
	})
}

func (q benchRequest) scope() workbench.Input {
	if q.Conditions != nil {
		return workbench.Input{Name: q.Conditions.Name, Data: q.Conditions.Data}
	}
	builtin, _ := workbench.Builtin("default", "")
	return builtin
}

// names lists the conditions and requirements that a formula may name.
func (q benchRequest) names() ([]string, error) {
	scope := q.scope()
	conditions, err := logic.ReadFile(scope.Name, scope.Data)
	if err != nil {
		return nil, err
	}
	names := append([]string{}, conditions.Conditions()...)
	for _, requirement := range conditions.Requirements {
		if requirement.Formula != nil && !slices.Contains(names, requirement.Name) {
			names = append(names, requirement.Name)
		}
	}
	return names, nil
}

func (q benchRequest) table() ([][]string, error) {
	bench, err := workbench.Open(workbench.Options{File: new(q.scope()), MaxRows: mostRows}, workbench.Input{Formula: q.Formula})
	if err != nil && q.Conditions == nil { // the built-in names are on offer, but a formula may have its own
		bench, err = workbench.Open(workbench.Options{MaxRows: mostRows}, workbench.Input{Formula: q.Formula})
	}
	if err != nil {
		return nil, err
	}
	report, err := bench.Table(bench.Subjects[0], workbench.TableOptions{})
	if err != nil {
		return nil, err
	}
	return editable(report.Table.Grid(""))
}

// open returns a file's cells even if they are no table yet, so that they can be mended on the page.
func (q benchRequest) open() ([][]string, error) {
	if !logic.IsTable(q.File.Name, q.File.Data) {
		return nil, fmt.Errorf("%s is no table; open it as a condition file, at the top of the page", q.File.Name)
	}
	cells, err := logic.TableCells(q.File.Name, q.File.Data)
	if err != nil {
		return nil, err
	}
	return editable(cells)
}

// editable makes a grid's rows equally long.
func editable(grid [][]string) ([][]string, error) {
	width := 0
	for _, row := range grid {
		width = max(width, len(row))
	}
	switch cells := width * len(grid); {
	case cells == 0:
		return nil, errors.New("the table is empty")
	case cells > mostCells:
		return nil, fmt.Errorf("the table has %d cells, and the page edits at most %d; 'tappet logic' takes larger ones", cells, mostCells)
	}
	return mapped(grid, func(row []string) []string { return slices.Concat(row, make([]string, width-len(row))) }), nil
}

// openGrids reads the request's table, and the other if there is one, as A and B.
func (q benchRequest) openGrids(more ...workbench.Input) (*workbench.Bench, error) {
	if q.Grid == nil {
		return nil, errors.New("there is no table")
	}
	inputs := []workbench.Input{{Name: "The table", Grid: q.Grid}}
	if q.Other != nil {
		inputs = []workbench.Input{{Name: "A", Grid: q.Grid}, {Name: "B", Grid: q.Other}}
	}
	options := workbench.Options{MaxRows: mostRows}
	if q.Conditions != nil {
		options.File = new(q.scope())
	}
	return workbench.Open(options, append(inputs, more...)...)
}

// section is a sentence, a grid, or both.
type section struct {
	Sentence string     `json:"sentence"`
	Rows     [][]string `json:"rows"`
}

func sectionsOf(document workbench.Document, notes []string) []section {
	sections := mapped(document.Sections, func(s workbench.Section) section { return section{s.Sentence, s.Rows} })
	return append(sections, mapped(notes, func(note string) section { return section{Sentence: "Note: " + note} })...)
}

func (q benchRequest) comparison() (*workbench.Bench, *workbench.CompareReport, error) {
	if q.Other == nil {
		return nil, nil, errors.New("a comparison needs a table in both A and B")
	}
	bench, err := q.openGrids()
	if err != nil {
		return nil, nil, err
	}
	report, err := bench.Compare(bench.Subjects[0], bench.Subjects[1])
	return bench, report, err
}

func (q benchRequest) compare() ([]section, error) {
	bench, report, err := q.comparison()
	if err != nil {
		return nil, err
	}
	return sectionsOf(report.Document, bench.Notes), nil
}

// download writes the comparison if there are two tables, and else the one table as it stands.
func (q benchRequest) download() (file, error) {
	document, name := workbench.Document{Bare: true, Sections: []workbench.Section{{Name: "Table", Rows: q.Grid}}}, "table"
	if q.Other != nil {
		_, report, err := q.comparison()
		if err != nil {
			return file{}, err
		}
		document, name = report.Document, "comparison"
	}
	format := sheet.FormatFor("." + q.Format)
	if format == "" {
		return file{}, fmt.Errorf("there is no format %q", q.Format)
	}
	var data bytes.Buffer
	if err := document.Write(&data, format); err != nil {
		return file{}, err
	}
	if format == sheet.CSV && strings.ContainsFunc(data.String(), func(r rune) bool { return r > '~' }) {
		return file{name + ".csv", append([]byte("\uFEFF"), data.Bytes()...)}, nil // or Excel would misread it
	}
	return file{name + "." + q.Format, data.Bytes()}, nil
}
