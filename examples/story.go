package examples

import _ "embed"

//go:embed story.txt
var story string

// Story is the scenario that the demo plays on the example station.
func Story() string { return story }
