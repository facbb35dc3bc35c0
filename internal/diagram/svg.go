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

// Markup is the picture as an svg element for a page that gives its parts their classes. It holds the labels
// of every magnification, and shows those of the one whose index is its attribute data-far.
func (d *Diagram) Markup() string {
	var far []*lettering
	for _, size := range Magnifications[1:] {
		far = append(far, d.letter(size))
	}
	var w strings.Builder
	d.open(&w, d.bounds)
	d.writeBody(&w, d.bounds, func(i int) dress {
		look := d.plainDress(i)
		for _, l := range far {
			if placed := l.labels[i]; placed != nil {
				look.farLabels += placed.markup(fmt.Sprintf("far far-%d", slices.Index(Magnifications, l.size)))
			}
		}
		return look
	})
	return w.String() + "</svg>\n"
}

// File is the picture as an SVG file of its own, on white. Faults are marked in it, and listed under it.
func (d *Diagram) File(faults ...Fault) string {
	list, bounds := notes(faults, d.bounds)
	faulty := d.faultyParts(faults)
	var w strings.Builder
	d.open(&w, bounds)
	fmt.Fprintf(&w, "<style>\n%s</style>\n"+`<rect class="paper" x="%s" y="%s" width="100%%" height="100%%"/>`+"\n",
		lightStyleSheet(), number(bounds.left), number(bounds.top))
	d.writeBody(&w, d.bounds, func(i int) dress {
		look := d.plainDress(i)
		if look.remark = faulty[i]; look.remark != "" {
			look.attributes += ` class="alarm danger"`
		}
		return look
	})
	return xml.Header + w.String() + list + "</svg>\n"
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

// dress is what differs in a part from one picture to the next.
type dress struct {
	attributes string // of its inner group
	highlight  string // a class for its outer group
	remark     string // follows its title
	speed      string // that a signal shows
	farLabels  string
}

func (d *Diagram) plainDress(i int) dress {
	return dress{attributes: fmt.Sprintf(`id="p%d" data-name="%s"`, i, escape(d.Parts[i].Name()))}
}

func (d *Diagram) open(w *strings.Builder, window box) {
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" class="diagram" width="%[3]s" height="%[4]s" viewBox="%[1]s %[2]s %[3]s %[4]s" aria-label="%[5]s">`+"\n",
		number(window.left), number(window.top), number(window.width()), number(window.height()), escape(d.title))
}

// writeBody leaves out what lies outside a window.
func (d *Diagram) writeBody(w *strings.Builder, window box, dressOf func(part int) dress) {
	writeParts := func(symbols bool) {
		for i, part := range d.Parts {
			if (part.Shape == Symbol) == symbols && window.overlap(part.extent()) > 0 {
				part.write(w, dressOf(i), part.describe())
			}
		}
	}
	writeMarks := func(marks []layout.Mark, format string) {
		for _, mark := range marks {
			if window.overlap(boxAround(mark.At, railWidth, railWidth)) > 0 {
				fmt.Fprintf(w, format+"\n", transformOf(mark))
			}
		}
	}
	for _, tether := range d.tethers {
		if window.overlap(boxAround(tether[1], boxWidth, boxHeight)) > 0 {
			fmt.Fprintf(w, `<path class="tether" d="%s"/>`+"\n", pathOf(tether))
		}
	}
	writeParts(false)
	writeMarks(d.plan.Joints, joint)
	writeMarks(d.plan.Flyovers, bridge)
	for _, c := range d.plan.Continuations {
		if at := beside(c.Mark, letterSize, 0); window.overlap(boxAround(at, letterSize, letterSize)) > 0 {
			fmt.Fprintf(w, continuation+"\n", number(at.X), number(at.Y), c.Letter)
		}
	}
	writeParts(true)
}

var shapeClasses = [...]string{Rail: "rail", Blade: "rail blade", Curve: "rail curve", Symbol: "symbol"}

// write puts the part's own classes on an outer group, so that those of the inner one can be replaced whole.
func (p Part) write(w *strings.Builder, look dress, title string) {
	fmt.Fprintf(w, `<g class="%s"><g %s><title>%s</title>`,
		strings.TrimSpace(shapeClasses[p.Shape]+" kind-"+p.Node.Kind.String()+" "+look.highlight), look.attributes, escape(title+look.remark))
	if p.Shape == Symbol {
		centre := p.mark.At
		if isSignal(p.Node) {
			centre = beside(p.mark, -8, signalOffset)
		}
		fmt.Fprintf(w, `<g transform="%s">%s</g><g class="centre" transform="translate(%s %s)">%s`,
			transformOf(p.mark), symbolOf(p.Node), number(centre.X), number(centre.Y), badges)
		if isSignal(p.Node) {
			fmt.Fprintf(w, `<text class="speed" x="%s" y="3.5">%s</text>`, number(math.Copysign(18, p.mark.Heading.X)), look.speed)
		}
		fmt.Fprintf(w, `<g class="if-alarm" transform="translate(0 %d)"><g class="warning">%s</g></g></g>`, p.alarmOffset(centre), warningSign)
	} else {
		path := pathOf(overlapping(p.course))
		for _, layer := range []string{"glow", "band", "line", "pattern"} {
			fmt.Fprintf(w, `<path class="%s" d="%s"/>`, layer, path)
		}
	}
	if p.label != nil {
		w.WriteString(p.label.markup("near"))
	}
	w.WriteString(look.farLabels + "</g></g>\n")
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

func (l *label) markup(classes string) string {
	const descent = 0.13
	return fmt.Sprintf(`<text class="label %s" x="%s" y="%s" textLength="%s" lengthAdjust="spacingAndGlyphs">%s</text>`,
		classes, number(l.box.left), number(l.box.bottom-descent*l.box.height()), number(l.box.width()), escape(l.text))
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
