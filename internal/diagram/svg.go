package diagram

import (
	_ "embed"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/layout"
)

// StyleSheet is for a page that holds [Diagram.Markup].
//
//go:embed diagram.css
var StyleSheet string

// Markup is the picture as an svg element for a page.
func (d *Diagram) Markup() string { return d.svg("") }

// File is the picture as an SVG file of its own, on white.
func (d *Diagram) File() string {
	b := d.bounds
	return xml.Header + d.svg(fmt.Sprintf("<style>\n%s</style>\n"+`<rect class="paper" x="%s" y="%s" width="100%%" height="100%%"/>`,
		lightStyleSheet(), number(b.left), number(b.top)))
}

var (
	colourDefinition = regexp.MustCompile(`(--[\w-]+): light-dark\((#\w+), #\w+\);`)
	colourBlock      = regexp.MustCompile(`(?s):root \{.*?\}`)
)

// lightStyleSheet writes the colours out, since few drawing programs know CSS variables.
func lightStyleSheet() string {
	var pairs []string
	for _, match := range colourDefinition.FindAllStringSubmatch(StyleSheet, -1) {
		pairs = append(pairs, "var("+match[1]+")", match[2])
	}
	return strings.NewReplacer(pairs...).Replace(colourBlock.ReplaceAllString(StyleSheet, ""))
}

func (d *Diagram) svg(preamble string) string {
	var w strings.Builder
	b := d.bounds
	fmt.Fprintf(&w, `<svg xmlns="http://www.w3.org/2000/svg" class="diagram" width="%[3]s" height="%[4]s" viewBox="%[1]s %[2]s %[3]s %[4]s" aria-label="%[5]s">%[6]s`+"\n",
		number(b.left), number(b.top), number(b.right-b.left), number(b.bottom-b.top), escape(d.title), preamble)
	writeParts := func(symbols bool) {
		for i, part := range d.Parts {
			if (part.Shape == Symbol) == symbols {
				part.write(&w, fmt.Sprintf(`id="p%d" data-name="%s"`, i, escape(part.Name())), part.describe())
			}
		}
	}
	writeParts(false)
	for _, joint := range d.plan.Joints {
		fmt.Fprintf(&w, `<path class="joint" transform="%s" d="M0-5.5v11"/>`+"\n", transformOf(joint))
	}
	for _, flyover := range d.plan.Flyovers {
		fmt.Fprintf(&w, `<g transform="%s"><path class="cutting" d="M-18-7.5h36m-36 15h36"/><path class="parapet" d="M-15-9l3 3h24l3-3m-30 18l3-3h24l3 3"/></g>`+"\n", transformOf(flyover))
	}
	writeParts(true)
	w.WriteString("</svg>\n")
	return w.String()
}

var shapeClasses = [...]string{Rail: "rail", Blade: "rail blade", Curve: "rail curve", Symbol: "symbol"}

// write puts the part's own classes on an outer group, so that those of the inner one can be replaced whole.
func (p Part) write(w *strings.Builder, attributes, title string) {
	fmt.Fprintf(w, `<g class="%s kind-%s"><g %s><title>%s</title>`, shapeClasses[p.Shape], p.Node.Kind, attributes, escape(title))
	if p.Shape == Symbol {
		centre := p.mark.At
		if isSignal(p.Node) {
			centre = beside(p.mark, -8, signalOffset)
		}
		fmt.Fprintf(w, `<g transform="%s">%s</g><g class="centre" transform="translate(%s %s)">%s`,
			transformOf(p.mark), symbolOf(p.Node), number(centre.X), number(centre.Y), badges)
		fmt.Fprintf(w, `<g class="if-alarm" transform="translate(0 %d)">%s</g></g>`, p.alarmOffset(centre), warningTriangle)
	} else {
		path := pathOf(overlapping(p.course))
		for _, layer := range []string{"glow", "band", "line", "pattern"} {
			fmt.Fprintf(w, `<path class="%s" d="%s"/>`, layer, path)
		}
	}
	if p.label != nil {
		p.label.write(w)
	}
	w.WriteString("</g></g>\n")
}

// alarmOffset puts the warning triangle above a symbol, unless the label or a signal's own track is there.
func (p Part) alarmOffset(centre facts.Spot) int {
	if centre.Y > p.mark.At.Y || !isSignal(p.Node) && p.label != nil && p.label.box.bottom < centre.Y {
		return 17
	}
	return -15
}

func (p Part) describe() string {
	description := p.Node.Name + ", " + strings.ReplaceAll(p.Node.Kind.String(), "-", " ")
	if p.Section != nil && p.Section.Name != p.Node.Name {
		description += ", in section " + p.Section.Name
	}
	return description
}

func (l *label) write(w *strings.Builder) {
	x := (l.box.left + l.box.right) / 2
	switch l.anchor {
	case "start":
		x = l.box.left
	case "end":
		x = l.box.right
	}
	const descent = 1.5
	fmt.Fprintf(w, `<text class="label" x="%s" y="%s" text-anchor="%s">%s</text>`,
		number(x), number(l.box.bottom-descent), l.anchor, escape(l.text))
}

// overlapping lengthens a course a little at both ends, or a hairline would show between two that meet.
func overlapping(course layout.Course) layout.Course {
	const by = 0.4
	longer := slices.Clone(course)
	_, first := course.At(0)
	_, last := course.At(course.Length())
	longer[0] = beside(layout.Mark{At: course[0], Heading: first}, -by, 0)
	longer[len(longer)-1] = beside(layout.Mark{At: course[len(course)-1], Heading: last}, by, 0)
	return longer
}

func pathOf(course layout.Course) string {
	spots := make([]string, len(course))
	for i, spot := range course {
		spots[i] = number(spot.X) + " " + number(spot.Y)
	}
	return "M" + strings.Join(spots, "L")
}

func transformOf(m layout.Mark) string {
	transform := "translate(" + number(m.At.X) + " " + number(m.At.Y) + ")"
	if m.Heading != (facts.Spot{X: 1}) {
		transform += " rotate(" + number(math.Atan2(m.Heading.Y, m.Heading.X)*180/math.Pi) + ")"
	}
	return transform
}

func number(n float64) string {
	return strconv.FormatFloat(math.Round(n*10)/10+0, 'f', -1, 64)
}

// escape also replaces the characters that XML forbids.
func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	return escaped.String()
}
