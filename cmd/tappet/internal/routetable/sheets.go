package routetable

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tappet-rail/tappet/internal/sheet"
)

// MaxMatrixRoutes is the most routes for which a conflict matrix is laid out.
const MaxMatrixRoutes = 1400

// Routes is the route table, with or without a column that lists the conflicts.
// The last columns are there only if the station has speeds or equipment.
func Routes(rows []Row, withConflicts bool) sheet.Sheet {
	header := []string{"route", "kind", "start", "goal", "sections", "points", "flank", "overlap", "overlap points", "overlap flank"}
	if withConflicts {
		header = append(header, "conflicts")
	}
	equipped := slices.ContainsFunc(rows, func(row Row) bool { return strings.Join(row.equipmentCells(), "") != "" })
	if equipped {
		header = append(header, "speed", "overlap speed", "road crossings", "secures", "key locks", "line block")
	}
	table := sheet.Sheet{Name: "Routes", Rows: [][]string{header}}
	for _, row := range rows {
		kind, overlap := "train", Stretch{}
		if row.Shunting {
			kind = "shunting"
		}
		if row.Overlap != nil {
			overlap = *row.Overlap
		}
		cells := append([]string{row.Name, kind, row.Start, row.Goal}, row.cells()...)
		cells = append(cells, overlap.cells()...)
		if withConflicts {
			cells = append(cells, nameList(row.Conflicts))
		}
		if equipped {
			cells = append(cells, row.equipmentCells()...)
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

func (s Stretch) cells() []string {
	return []string{nameList(s.Sections), elementList(s.Points), elementList(s.Flank)}
}

func (row Row) equipmentCells() []string {
	speed := func(s *Stretch) string {
		if s == nil || s.Speed == 0 {
			return ""
		}
		return strconv.Itoa(int(s.Speed))
	}
	return []string{speed(&row.Stretch), speed(row.Overlap), nameList(row.LevelCrossings), nameList(row.Secures), nameList(row.KeyLocks), row.Block}
}

// inList quotes a name that could not be told from its neighbours.
func inList(name string) string {
	if strings.ContainsAny(name, `,"`) {
		return strconv.Quote(name)
	}
	return name
}

func nameList(names []string) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = inList(name)
	}
	return strings.Join(texts, ", ")
}

func elementList(elements []Element) string {
	texts := make([]string, len(elements))
	for i, e := range elements {
		texts[i] = strings.TrimSpace(inList(e.Name) + " " + e.Position)
	}
	return strings.Join(texts, ", ")
}

// Matrix has a row and a column for each route, and x where two conflict.
func Matrix(rows []Row) sheet.Sheet {
	header, column := []string{"route"}, map[string]int{}
	for _, row := range rows {
		column[row.Name] = len(header)
		header = append(header, row.Name)
	}
	matrix := sheet.Sheet{Name: "Conflicts", Rows: [][]string{header}}
	for _, row := range rows {
		cells := make([]string, len(header))
		cells[0] = row.Name
		for _, other := range row.Conflicts {
			cells[column[other]] = "x"
		}
		matrix.Rows = append(matrix.Rows, cells)
	}
	return matrix
}

// WriteMatrix prints the matrix for a terminal: routes are numbered, and a column's number reads downwards.
func WriteMatrix(w io.Writer, rows []Row) error {
	out := bufio.NewWriter(w)
	digits, nameWidth := len(fmt.Sprint(len(rows))), len("conflicts")
	for _, row := range rows {
		nameWidth = max(nameWidth, utf8.RuneCountInString(row.Name))
	}
	for digit := range digits {
		title := ""
		if digit == digits-1 {
			title = "conflicts"
		}
		fmt.Fprintf(out, "%*s %-*s", digits, "", nameWidth, title)
		for i := range rows {
			fmt.Fprintf(out, " %c", fmt.Sprintf("%*d", digits, i+1)[digit])
		}
		fmt.Fprintln(out)
	}
	for i, cells := range Matrix(rows).Rows[1:] {
		fmt.Fprintf(out, "%*d %-*s", digits, i+1, nameWidth, cells[0])
		for j, cell := range cells[1:] {
			if i == j {
				cell = `\`
			} else if cell == "" {
				cell = "."
			}
			fmt.Fprint(out, " ", cell)
		}
		fmt.Fprintln(out)
	}
	return out.Flush()
}

// WriteList prints the route table for a terminal, a few lines to a route, since its columns would not fit side by side.
func WriteList(w io.Writer, rows []Row) error {
	out := bufio.NewWriter(w)
	table := Routes(rows, false).Rows
	const firstList = 4 // the column "sections"
	for _, cells := range table[1:] {
		fmt.Fprintf(out, "%s: %s route from %s to %s\n", cells[0], cells[1], cells[2], cells[3])
		for column := firstList; column < len(cells); column++ {
			if cells[column] != "" {
				fmt.Fprintf(out, "  %-14s  %s\n", table[0][column], cells[column])
			}
		}
	}
	return out.Flush()
}
