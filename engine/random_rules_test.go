package engine_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
)

// Random rules are data, which the oracle interprets and random_build_test.go states through the API.

type ruleSpec struct {
	name            string
	phase, salience int
	noLoop          bool
	lines           []*line
	effects         []effect
}

type line struct {
	op          string // when, not, exists, or, forall, where, or a reducer
	typ         string
	conds       []cond
	group, must []*line         // for an or, the two alternatives
	subject     int             // the variable that is tested or reduced
	reads       map[string]bool // the properties that concern it; "*" is all
}

type cond struct {
	op            string
	value         int
	other, second int // variables
	declared      bool
	parts         []cond // of an or, an and or a negate
}

type effect struct {
	op             string // insert, derive, modify, retract, halt, fail, or a property to modify alone
	subject, value int
}

// condReads lists what each kind of condition reads of its own fact and of the other ones.
var condReads = map[string][2]string{
	"x is": {"x"}, "y below": {"y"}, "has x": {"x"}, "has name": {"y"}, "due": {"at"}, "until": {"at"}, "watch y": {"y"},
	"same x": {"x", "x"}, "y is x": {"y", "x"}, "same y": {"y", "y"}, "same name": {"y", "y"}, "x below": {"x", "x"},
	"between": {"x", "x"}, "is": {"", "link"}, "refers": {"link", ""}, "same handle": {"y", "y"}, "x ahead": {"x", "x"},
	"less": {"x", "x"}, "at most": {"y", "x"}, "greater": {"x", "y"}, "at least": {"x", "x"}, "name less": {"y", "y"}, "within": {"x", "x"},
}

var (
	plainConds = []string{"x is", "y below", "y below", "has x", "has name", "due", "until", "watch y"}
	joinConds  = []string{"same x", "same x", "y is x", "same y", "same name", "x below", "between", "is", "is", "refers",
		"same handle", "x ahead", "less", "at most", "greater", "at least", "name less", "within"}
	reducers = []string{"count", "sum", "min", "max", "list", "list", "float sum", "nil"}
)

func (c cond) holds(subject any, vars []any, now int) bool {
	if result, ok := subject.(int); ok {
		return result%2 == c.value%2
	}
	f := subject.(item).fields()
	other := func(v int) *fields { return vars[v].(item).fields() }
	switch c.op {
	case "x is", "has x":
		return f.X == c.value
	case "y below":
		return f.Y <= c.value
	case "has name":
		return f.Y == c.value
	case "due", "until":
		return (f.At != 0 && f.At <= now) == (c.op == "due")
	case "same x":
		return f.X == other(c.other).X
	case "y is x":
		return f.Y == other(c.other).X
	case "same y", "same name", "same handle":
		return f.Y == other(c.other).Y
	case "x below", "less":
		return f.X < other(c.other).X
	case "between":
		return other(c.other).X <= f.X && f.X <= other(c.second).X
	case "x ahead":
		return f.X == (other(c.other).X+c.value)%domain
	case "at most":
		return f.Y <= other(c.other).X
	case "greater":
		return f.X > other(c.other).Y
	case "at least":
		return f.X >= other(c.other).X
	case "name less":
		return names[f.Y] < names[other(c.other).Y]
	case "within":
		return other(c.other).X-1 <= f.X && f.X <= other(c.other).X
	case "or":
		return c.parts[0].holds(subject, vars, now) || c.parts[1].holds(subject, vars, now)
	case "and":
		return c.parts[0].holds(subject, vars, now) && c.parts[1].holds(subject, vars, now)
	case "negate":
		return !c.parts[0].holds(subject, vars, now)
	case "is":
		return other(c.other).Link == subject
	case "refers":
		return f.Link == vars[c.other]
	default:
		return true
	}
}

func (l *line) fits(fact item, vars []any, now int) bool {
	return strings.Contains(l.typ, fact.kind()) &&
		!slices.ContainsFunc(l.conds, func(c cond) bool { return !c.holds(fact, vars, now) })
}

func reduce(op string, members []item) (result int, ok bool) {
	var values []int
	for _, member := range members {
		values = append(values, member.fields().Y)
	}
	switch {
	case op == "count":
		return len(values), true
	case op == "list":
		return digest(members), true
	case op == "nil":
		return len(values) % 2, true
	case op == "float sum":
		return floatDigest(exactSum(members)), true
	case op == "sum":
		for _, v := range values {
			result += v
		}
		return result, true
	case len(values) == 0:
		return 0, false
	case op == "min":
		return slices.Min(values), true
	default:
		return slices.Max(values), true
	}
}

// weight gives values that a running sum of floats cannot take away again.
func weight(f *fields) float64 {
	return []float64{0.1, 0.2, -0.3, 1e300, math.Inf(1), 1e-300, math.NaN(), -1e300, math.Inf(-1)}[f.X*domain+f.Y]
}

func exactSum(members []item) float64 {
	finite, others := new(big.Rat), 0.0
	for _, member := range members {
		if w := weight(member.fields()); math.IsNaN(w) || math.IsInf(w, 0) {
			others += w
		} else {
			finite.Add(finite, new(big.Rat).SetFloat64(w))
		}
	}
	rounded, _ := finite.Float64()
	return rounded + others
}

func floatDigest(f float64) int {
	if math.IsNaN(f) {
		return 1
	}
	return int(math.Float64bits(f) % 1_000_003)
}

// digest depends on the members and their order.
func digest[T item](members []T) (sum int) {
	for _, member := range members {
		sum = (sum*31 + member.fields().ID + 1) % 1_000_003
	}
	return sum
}

func (l *line) String() string {
	return fmt.Sprintf("{%s %s %d %v %v %v}", l.op, l.typ, l.subject, l.conds, l.group, l.must)
}
