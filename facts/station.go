package facts

// Station is the engineering data of one interlocking. Nothing changes it once
// it is loaded, so any number of channels may share it.
//
// Names are unique among Elements, Sections and Equipment together, except that
// a section may bear the name of an element whose only section it is.
type Station struct {
	Name     string
	Elements []*Node
	Sections []*Node
	// Equipment is the level crossings, line blocks, key locks and distant signals.
	Equipment []*Node
	// Routes have unique names. Of those with one start and goal, the regular
	// route comes first and its detours follow.
	Routes []*Route

	Hints Hints
	// Practice is the one that the station's own file declares.
	Practice Practice
}

// NodesByName indexes elements, sections and equipment. A shared name gives the element.
func (s *Station) NodesByName() map[string]*Node {
	nodes := make(map[string]*Node, len(s.Elements)+len(s.Sections))
	for _, section := range s.Sections {
		nodes[section.Name] = section
	}
	for _, element := range s.Elements {
		nodes[element.Name] = element
	}
	for _, equipment := range s.Equipment {
		nodes[equipment.Name] = equipment
	}
	return nodes
}
