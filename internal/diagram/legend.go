package diagram

import (
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

// Sample is one entry of the legend.
type Sample struct {
	Group   string `json:"group"`
	Meaning string `json:"meaning"`
	Markup  string `json:"markup"`
}

// Legend shows every symbol and state, drawn as a diagram draws them.
func Legend() []Sample {
	var legend []Sample
	add := func(group string, samples ...Sample) {
		for _, s := range samples {
			s.Group = group
			legend = append(legend, s)
		}
	}
	add("Track", rail("free", ""), rail("occupied", "occupied"), rail("a vehicle may be lost here", "lost"),
		rail("route, reserved", "route reserved"), rail("route, locked", "route"), rail("route of the primary alone", "route unconsented"),
		rail("overlap", "overlap"), rail("flank space", "flank"), rail("blocked", "blocked"), rail("undefined", "undefined"),
		rail("never reported", "unjudged"), rail("no detection", "undetected"), rail("alarm", "alarm"), rail("danger", "alarm danger"))
	main := func(meaning, classes string) Sample { return signal(meaning, facts.KindMainSignal, classes) }
	add("Signals", main("stop", "stop"), main("proceed", "proceed"), main("yellow", "yellow"), main("double yellow", "double-yellow"),
		sample("proceed at 60 km/h", styled{symbol(facts.KindMainSignal, 3, -signalOffset), dress{attributes: `class="proceed"`, speed: "60"}}.markup()),
		main("shunt", "shunt"), main("subsidiary", "subsidiary"), main("dark", "dark"), main("aspect undefined", "undefined"),
		main("lamp fault", "stop lamp-fault"), signal("distant signal", facts.KindDistantSignal, "yellow"),
		signal("shunting signal", facts.KindShuntingSignal, "stop"), signal("protection signal", facts.KindProtectionSignal, "stop"),
		signal("virtual signal", facts.KindVirtualSignal, ""))
	add("Points and marks", point("point, lying straight", "", ""), point("moving", "open", "moving"), point("trailed", "open", "trailed"),
		point("barred until inspected", "", "barred"), point("position undefined", "open", "undefined"), point("interlocked", "", "interlocked"),
		point("single lock", "", "single-lock"), point("flank protection", "", "flank interlocked"),
		onRail("derailer, off the rail", facts.KindDerailer, ""), onRail("derailer, on the rail", facts.KindDerailer, "on"),
		main("has Tappet's consent", "stop consent"), main("never reported", "undefined unjudged"), warning("alarm", "alarm"), warning("danger", "alarm danger"))
	crossing := func(meaning, classes string) Sample { return onRail(meaning, facts.KindLevelCrossing, classes) }
	lock := func(meaning, classes string) Sample {
		return sample(meaning, with(symbol(facts.KindKeyLock, 0, 0), classes))
	}
	block := func(meaning, classes string) Sample {
		return sample(meaning, with(symbol(facts.KindLineBlock, 0, 0), classes))
	}
	add("Equipment", crossing("level crossing, open", ""), crossing("closing or opening", "lowering"), crossing("secured", "secured"),
		crossing("obstructed", "obstructed"), crossing("failed", "failed"), crossing("with signs only", "passive"),
		lock("key held", "held"), lock("key released", ""), lock("key out", "key-out"),
		block("line block, and its direction", "outgoing"), block("line occupied", "incoming occupied"), block("no direction", "no-direction"))
	openEnd := symbol(facts.KindTrackEnd, 10, 0)
	openEnd.Node.Open = true
	stub, whole := with(stroke(Rail, -20, 0, 10, 0), ""), with(stroke(Rail, -20, 0, 20, 0), "")
	add("Layout", sample("buffer stop", stub, with(symbol(facts.KindTrackEnd, 10, 0), "")), sample("the line goes on", stub, with(openEnd, "")),
		sample("goes on in another row", with(stroke(Rail, -20, 0, -4, 0), ""), fmt.Sprintf(continuation, "10", "0", "a")),
		sample("end of a section", whole, fmt.Sprintf(joint, "translate(0 0)")),
		sample("slip", whole, with(stroke(Rail, -13, -13, 13, 13), ""), with(stroke(Curve, -13, -13, 19, 0), ""), with(stroke(Curve, -19, 0, 13, 13), "")),
		sample("bridge", with(stroke(Rail, -13, -13, 13, 13), ""), whole, fmt.Sprintf(bridge, "translate(0 0)")),
		sample("picked, or named in a finding", styled{stroke(Rail, -20, 0, 20, 0), dress{highlight: "finding"}}.markup()),
		sample("goal of the picked signal", styled{symbol(facts.KindMainSignal, 14, -signalOffset), dress{attributes: `class="stop"`, highlight: "goal"}}.markup()))
	return legend
}

func rail(meaning, classes string) Sample {
	return sample(meaning, with(stroke(Rail, -20, 0, 20, 0), classes))
}

func signal(meaning string, kind facts.Kind, classes string) Sample {
	return sample(meaning, with(symbol(kind, 14, -signalOffset), classes))
}

func point(meaning, straight, classes string) Sample {
	return sample(meaning, with(stroke(Rail, -20, 0, 0, 0), ""), with(stroke(Blade, 0, 0, 20, 0), straight),
		with(stroke(Blade, 0, 0, 9, 9), "open"), with(stroke(Rail, 9, 9, 13, 13), ""), with(symbol(facts.KindPoint, 0, 0), classes))
}

func onRail(meaning string, kind facts.Kind, classes string) Sample {
	return sample(meaning, with(stroke(Rail, -20, 0, 20, 0), ""), with(symbol(kind, 0, 0), classes))
}

func warning(meaning, classes string) Sample {
	return sample(meaning, with(symbol(facts.KindPoint, 0, 15), classes))
}

type styled struct {
	part Part
	look dress
}

func (s styled) markup() string {
	var w strings.Builder
	s.part.write(&w, s.look, "")
	return w.String()
}

func with(part Part, classes string) string {
	return styled{part, dress{attributes: `class="` + classes + `"`}}.markup()
}

func stroke(shape Shape, x1, y1, x2, y2 float64) Part {
	return Part{Shape: shape, Node: &facts.Node{Kind: facts.KindInsulatedTrack}, course: layout.Course{{X: x1, Y: y1}, {X: x2, Y: y2}}}
}

func symbol(kind facts.Kind, x, y float64) Part {
	node := &facts.Node{Kind: kind}
	return Part{Shape: Symbol, Node: node, mark: layout.Mark{Node: node, At: facts.Spot{X: x, Y: y}, Heading: facts.Spot{X: 1}}}
}

func sample(meaning string, markup ...string) Sample {
	const open = `<svg xmlns="http://www.w3.org/2000/svg" class="diagram" width="44" height="30" viewBox="-22 -15 44 30" aria-hidden="true">`
	return Sample{Meaning: meaning, Markup: open + strings.Join(markup, "") + "</svg>"}
}
