package diagram

import (
	"slices"
	"strings"
)

// An excerpt is about as large as can be read across a page.
const (
	excerptWidth  = 1000
	excerptHeight = 340
	excerptMargin = 60
	excerptSlack  = 1.3 // a station that is only so much larger is shown whole
)

// Excerpt is an svg element in which each part has the given classes and the subjects are highlighted. Each subject is
// a list of parts. It shows the surroundings of the first, and as many of the others as fit. A page may hold many excerpts.
func (d *Diagram) Excerpt(classes []string, subjects [][]int) string {
	window, highlighted := d.windowOn(subjects), slices.Concat(subjects...)
	var w strings.Builder
	d.open(&w, window)
	d.writeBody(&w, window, func(i int) dress {
		look := dress{attributes: `class="` + classes[i] + `" data-name="` + escape(d.Parts[i].Name()) + `"`}
		if _, after, shown := strings.Cut(classes[i], "speed-"); shown {
			look.speed, _, _ = strings.Cut(after, " ")
		}
		if slices.Contains(highlighted, i) {
			look.highlight = "finding"
		}
		return look
	})
	return w.String() + "</svg>\n"
}

func (d *Diagram) windowOn(subjects [][]int) box {
	parts := slices.Concat(subjects...)
	if len(parts) == 0 {
		return d.bounds
	}
	wanted := d.Parts[parts[0]].extent().grown(excerptMargin)
	for _, i := range parts[1:] {
		if both := wanted.union(d.Parts[i].extent().grown(excerptMargin)); both.width() <= excerptWidth && both.height() <= excerptHeight {
			wanted = both
		}
	}
	var window box
	window.left, window.right = spanAround(wanted.left, wanted.right, excerptWidth, d.bounds.left, d.bounds.right)
	window.top, window.bottom = spanAround(wanted.top, wanted.bottom, excerptHeight, d.bounds.top, d.bounds.bottom)
	return window
}

// spanAround finds a span of a length, between first and last, with the middle of from and to as near its own as can be.
func spanAround(from, to, length, first, last float64) (start, end float64) {
	if last-first <= length*excerptSlack {
		return first, last
	}
	start = min(max((from+to-length)/2, first), last-length)
	return start, start + length
}

// extent holds all that a part draws.
func (p Part) extent() box {
	const symbolSize = 60
	extent := boxAround(p.mark.At, symbolSize, symbolSize)
	for i, spot := range p.course {
		if around := boxAround(spot, railWidth, railWidth); i == 0 {
			extent = around
		} else {
			extent = extent.union(around)
		}
	}
	if p.label != nil {
		extent = extent.union(p.label.box)
	}
	return extent
}
