package native

import (
	"fmt"
	"io"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

const mostRows = 100

// ReadHints replaces a station's hints by those of a file that has only the key diagram.
func ReadHints(in draft.Input, station *facts.Station) error {
	doc, err := yamldoc.Parse(in.Name, in.Data)
	if err != nil {
		return err
	}
	station.Hints = readHints(doc.Root().Fields("diagram")["diagram"], station)
	return doc.Err()
}

func readHints(v yamldoc.Value, station *facts.Station) facts.Hints {
	if v.Missing() {
		return facts.Hints{}
	}
	f, nodes := v.Fields("left-to-right", "top-to-bottom", "in-line", "rows", "coordinates"), station.NodesByName()
	rows := f["rows"].Number()
	if !f["rows"].Missing() && (rows < 1 || rows > mostRows || rows != float64(int(rows))) {
		f["rows"].Failf("rows is a whole number from 1 to %d", mostRows)
	}
	return facts.Hints{
		LeftToRight: readNameLists(f["left-to-right"], nodes), TopToBottom: readNameLists(f["top-to-bottom"], nodes), InLine: readNameLists(f["in-line"], nodes),
		Rows: int(rows), IgnoreDrawing: !f["coordinates"].Missing() && !f["coordinates"].Bool(),
	}
}

// readNameLists reads [[A, B], [C, D]], or just [A, B].
func readNameLists(v yamldoc.Value, nodes map[string]*facts.Node) (lists [][]*facts.Node) {
	items := v.List()
	if len(items) > 0 && items[0].IsText() {
		items = []yamldoc.Value{v}
	}
	for _, item := range items {
		var named []*facts.Node
		for _, name := range item.List() {
			named = append(named, find(name, "element or section", nodes))
		}
		if len(named) < 2 {
			item.Failf("a hint takes two names or more, such as [T1, T2]")
		}
		lists = append(lists, named)
	}
	return lists
}

func writeHints(out io.Writer, hints facts.Hints) {
	var m mapping
	addLists := func(key string, lists [][]*facts.Node) {
		m.addIf(len(lists) > 0, key, list(lists, func(nodes []*facts.Node) string { return list(nodes, name) }))
	}
	addLists("left-to-right", hints.LeftToRight)
	addLists("top-to-bottom", hints.TopToBottom)
	addLists("in-line", hints.InLine)
	m.addIf(hints.Rows > 0, "rows", fmt.Sprint(hints.Rows))
	m.addIf(hints.IgnoreDrawing, "coordinates", "false")
	if len(m) > 0 {
		fmt.Fprintf(out, "\ndiagram:%s\n", m.block("  "))
	}
}
