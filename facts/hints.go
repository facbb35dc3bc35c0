package facts

// Hints are a user's wishes for a station's diagram. They mean nothing to the rules.
// Each inner list holds two or more elements or sections.
type Hints struct {
	LeftToRight [][]*Node
	TopToBottom [][]*Node
	InLine      [][]*Node // on one level line

	// Rows is into how many rows a long station is cut; 0 leaves that to the layout.
	Rows int
	// IgnoreDrawing lays the station out although its nodes have a Drawing.
	IgnoreDrawing bool
}
