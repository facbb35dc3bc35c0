package logic

// RuleLines tells where each rule stands in the grid that the table was read
// from: its row if RulePerRow, or else its column. It is nil for any other table.
func (t *Table) RuleLines() []int {
	if t.layout == nil {
		return nil
	}
	return t.layout.rules
}
