package logic

import (
	"cmp"
	"slices"
)

// Range is the values from Low to High, both included.
type Range struct{ Low, High int64 }

// Values is a set of one attribute's values, as ranges that ascend and do not touch.
type Values []Range

// Only returns the set of one value.
func Only(value int64) Values { return Values{{value, value}} }

// The two values of a boolean attribute.
var (
	no  = Only(0)
	yes = Only(1)
)

// Has reports whether the value is in the set.
func (v Values) Has(value int64) bool {
	return slices.ContainsFunc(v, func(r Range) bool { return r.Low <= value && value <= r.High })
}

func (v Values) size() (n int64) {
	for _, r := range v {
		n += r.High - r.Low + 1
	}
	return n
}

// normalised sorts and joins the ranges in place.
func (v Values) normalised() Values {
	slices.SortFunc(v, func(a, b Range) int { return cmp.Compare(a.Low, b.Low) })
	joined := v[:0]
	for _, r := range v {
		if last := len(joined) - 1; last >= 0 && r.Low <= joined[last].High+1 {
			joined[last].High = max(joined[last].High, r.High)
		} else if r.Low <= r.High {
			joined = append(joined, r)
		}
	}
	return joined
}

func (v Values) intersect(w Values) Values {
	var common Values
	for len(v) > 0 && len(w) > 0 {
		if r := (Range{max(v[0].Low, w[0].Low), min(v[0].High, w[0].High)}); r.Low <= r.High {
			common = append(common, r)
		}
		if v[0].High < w[0].High {
			v = v[1:]
		} else {
			w = w[1:]
		}
	}
	return common
}

// meets is len(v.intersect(w)) > 0, without allocation.
func (v Values) meets(w Values) bool {
	for len(v) > 0 && len(w) > 0 {
		switch {
		case v[0].High < w[0].Low:
			v = v[1:]
		case w[0].High < v[0].Low:
			w = w[1:]
		default:
			return true
		}
	}
	return false
}
