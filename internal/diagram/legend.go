package diagram

import (
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

// Sample is one entry of the legend.
type Sample struct {
	Meaning string `json:"meaning"`
	Markup  string `json:"markup"`
}

// Legend shows every symbol and state, drawn as a diagram draws them.
func Legend() []Sample {
	rail := func(meaning, classes string) Sample {
		return sample(meaning, styled{stroke(Rail, -20, 0, 20, 0), classes})
	}
	signal := func(meaning string, kind facts.Kind, classes string) Sample {
		return sample(meaning, styled{symbol(kind, 14, -signalOffset), classes})
	}
	main := func(meaning, classes string) Sample { return signal(meaning, facts.KindMainSignal, classes) }
	point := func(meaning, straight, classes string) Sample {
		return sample(meaning, styled{stroke(Rail, -20, 0, 0, 0), ""}, styled{stroke(Blade, 0, 0, 20, 0), straight},
			styled{stroke(Blade, 0, 0, 9, 9), "open"}, styled{stroke(Rail, 9, 9, 13, 13), ""}, styled{symbol(facts.KindPoint, 0, 0), classes})
	}
	derailer := func(meaning, classes string) Sample {
		return sample(meaning, styled{stroke(Rail, -20, 0, 20, 0), ""}, styled{symbol(facts.KindDerailer, 0, 0), classes})
	}
	// In rows of three: track, then signals, then what moves.
	return []Sample{
		rail("free", ""), main("stop", "stop"), point("point, lying straight", "", ""),
		rail("occupied", "occupied"), main("proceed", "proceed"), point("moving", "open", "moving"),
		rail("route, reserved", "route reserved"), main("shunt", "shunt"), point("trailed", "open", "trailed"),
		rail("route, locked", "route"), main("subsidiary", "subsidiary"), point("position undefined", "open", "undefined"),
		rail("overlap", "overlap"), main("dark", "dark"), point("interlocked", "", "interlocked"),
		rail("flank space", "flank"), main("aspect undefined", "undefined"), point("single lock", "", "single-lock"),
		rail("undefined", "undefined"), main("lamp fault", "stop lamp-fault"), point("flank protection", "", "flank interlocked"),
		rail("blocked", "blocked"), main("has Tappet's consent", "stop consent"), derailer("derailer, off the rail", ""),
		rail("no detection", "undetected"), signal("shunting signal", facts.KindShuntingSignal, "stop"), derailer("derailer, on the rail", "on"),
		rail("alarm", "alarm"), signal("protection signal", facts.KindProtectionSignal, "stop"), signal("virtual signal", facts.KindVirtualSignal, ""),
	}
}

type styled struct {
	part    Part
	classes string
}

func stroke(shape Shape, x1, y1, x2, y2 float64) Part {
	return Part{Shape: shape, Node: &facts.Node{Kind: facts.KindInsulatedTrack}, course: layout.Course{{X: x1, Y: y1}, {X: x2, Y: y2}}}
}

func symbol(kind facts.Kind, x, y float64) Part {
	node := &facts.Node{Kind: kind}
	return Part{Shape: Symbol, Node: node, mark: layout.Mark{Node: node, At: facts.Spot{X: x, Y: y}, Heading: facts.Spot{X: 1}}}
}

func sample(meaning string, parts ...styled) Sample {
	var w strings.Builder
	w.WriteString(`<svg xmlns="http://www.w3.org/2000/svg" class="diagram" width="44" height="30" viewBox="-22 -15 44 30" aria-hidden="true">`)
	for _, p := range parts {
		p.part.write(&w, dress{attributes: `class="` + p.classes + `"`}, meaning)
	}
	return Sample{meaning, w.String() + "</svg>"}
}
