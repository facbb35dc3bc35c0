package layout

import (
	"fmt"
	"math"

	"github.com/tappet-rail/tappet/facts"
)

// spots gives the middle of each node that is drawn. That of a track is on its longest level part.
func (p *Plan) spots() map[*facts.Node]facts.Spot {
	spots, longest := map[*facts.Node]facts.Spot{}, map[*facts.Node]float64{}
	for _, stroke := range p.Strokes {
		for i := 1; i < len(stroke.Course); i++ {
			segment := stroke.Course[i-1 : i+1]
			weight := segment.Length()
			if segment[0].Y != segment[1].Y {
				weight /= 1000
			}
			for _, node := range []*facts.Node{stroke.Node, stroke.Section} {
				if weight > longest[node] {
					longest[node] = weight
					spots[node], _ = segment.At(segment.Length() / 2)
				}
			}
		}
	}
	for _, mark := range p.Marks {
		spots[mark.Node] = mark.At
	}
	return spots
}

// unmet holds the hints against the finished geometry, and says which are broken.
func (p *Plan) unmet(hints facts.Hints) (broken []string) {
	if len(hints.LeftToRight)+len(hints.TopToBottom)+len(hints.InLine) == 0 {
		return nil
	}
	spots := p.spots()
	check := func(lists [][]*facts.Node, relation string, holds func(a, b facts.Spot) bool) {
		for _, list := range lists {
			for i := 1; i < len(list); i++ {
				if !holds(spots[list[i-1]], spots[list[i]]) {
					broken = append(broken, fmt.Sprintf("%s is not %s %s", list[i-1].Name, relation, list[i].Name))
				}
			}
		}
	}
	check(hints.LeftToRight, "left of", func(a, b facts.Spot) bool { return a.X < b.X })
	check(hints.TopToBottom, "above", func(a, b facts.Spot) bool { return a.Y < b.Y })
	check(hints.InLine, "in line with", func(a, b facts.Spot) bool { return math.Abs(a.Y-b.Y) < 0.5 })
	return broken
}

// wishesMirror tells whether more of the hints would hold with left and right swapped, and whether they say at all.
func wishesMirror(net *network, w wishes, hints facts.Hints) (mirror, said bool) {
	xs := map[*facts.Node]float64{}
	for _, j := range net.junctions {
		xs[j.node] = j.at.X
	}
	for _, c := range net.chains {
		for _, s := range c.slots {
			spot, _ := c.course.At((s.from + s.to) / 2)
			xs[s.Node], xs[s.section], xs[s.equipment] = spot.X, spot.X, spot.X
		}
	}
	votes := 0
	vote := func(left, right *facts.Node) {
		a, hasLeft := xs[left]
		if b, hasRight := xs[right]; hasLeft && hasRight && a > b {
			votes++
		} else if hasLeft && hasRight {
			votes--
		}
	}
	for _, list := range hints.LeftToRight {
		for i := 1; i < len(list); i++ {
			vote(list[i-1], list[i])
		}
	}
	for _, pair := range w.leftOf {
		if len(hints.LeftToRight) == 0 { // they come from coordinates
			vote(pair[0].junction.node, pair[1].junction.node)
		}
	}
	return votes > 0, votes != 0
}

// inWishedOrder stacks separate networks as the hints have them, from top to bottom.
func inWishedOrder(networks []*network, hints facts.Hints) []*network {
	if len(hints.TopToBottom) == 0 {
		return networks
	}
	home := map[*facts.Node]*network{}
	for _, net := range networks {
		for node := range net.anchors() {
			home[node] = net
		}
	}
	var ordered []*network
	placed := map[*network]bool{nil: true}
	place := func(net *network) {
		if !placed[net] {
			ordered, placed[net] = append(ordered, net), true
		}
	}
	for _, list := range hints.TopToBottom {
		for _, node := range list {
			place(home[node])
		}
	}
	for _, net := range networks {
		place(net)
	}
	return ordered
}
