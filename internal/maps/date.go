package maps

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	timeOfDay = regexp.MustCompile(`^(.*?)[\s,t_]+(\d\d?)[:.](\d\d)(?:[:.](\d\d)(?:[.,:](\d{1,12}))?)?\s*([ap]\.?m\.?)?\s*(\S*)$`)
	compact   = regexp.MustCompile(`^(\d{8})[\st_-]?(\d\d)(\d\d)(\d\d)(?:[.,]?(\d{1,9}))?()(\S*)$`)
	dateWords = regexp.MustCompile(`(\d+)(?:st|nd|rd|th)?|\pL+`)
	weekday   = regexp.MustCompile(`^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? `)
)

var errNoDate = errors.New(`is no date with a time of day; if it is a number, give the map's "time" a "format" such as unix or spreadsheet`)

// readDate takes the usual spellings of a date and a time of day, with or without a zone.
func (c *clock) readDate(text string) (time.Time, error) {
	if len(text) > 10 && text[4] == '-' {
		for _, layout := range []string{"2006-01-02T15:04:05", time.DateTime} {
			if layout[10] != text[10] {
				continue
			}
			if wall, err := time.Parse(layout, text); err == nil {
				return c.inZone(wall)
			}
		}
	}
	text = weekday.ReplaceAllString(fold(text), "")
	parts := compact.FindStringSubmatch(text)
	if parts == nil {
		if parts = timeOfDay.FindStringSubmatch(text); parts == nil {
			return time.Time{}, errNoDate
		}
	}
	year, month, day, err := c.calendarDay(parts[1])
	if err != nil {
		return time.Time{}, err
	}
	hour, minute, second, nanos := number(parts[2]), number(parts[3]), number(parts[4]), number((parts[5] + "000000000")[:9])
	if half := parts[6]; half != "" && hour <= 12 {
		if hour %= 12; half[0] == 'p' {
			hour += 12
		}
	}
	wall := time.Date(year, time.Month(month), day, hour, minute, second, nanos, time.UTC)
	if int(wall.Month()) != month || wall.Day() != day || wall.Hour() != hour || wall.Minute() != minute {
		return time.Time{}, errors.New("is not on the calendar or the clock, if it is read in the order of the map's format")
	}
	if parts[7] == "" {
		return c.inZone(wall)
	}
	offset, ok := zoneOffset(parts[7])
	if !ok {
		return time.Time{}, errors.New("ends in no zone that is the same everywhere; Z and +01:00 are")
	}
	return wall.Add(-time.Duration(offset) * time.Second), nil
}

// calendarDay never guesses between day and month. A date that can be read only one way settles the file's order.
func (c *clock) calendarDay(text string) (year, month, day int, err error) {
	if len(text) == 8 && decimal.MatchString(text) && !strings.ContainsAny(text, ".,") {
		if c.order == "dmy" || c.order == "mdy" {
			text = text[:2] + "/" + text[2:4] + "/" + text[4:]
		} else {
			text = text[:4] + "-" + text[4:6] + "-" + text[6:]
		}
	}
	words := dateWords.FindAllStringSubmatch(text, 4)
	if len(words) != 3 {
		return 0, 0, 0, errNoDate
	}
	var values [3]int
	for i, word := range words {
		if values[i] = number(word[1]); word[1] == "" {
			if values[i] = monthNamed(word[0]); values[i] == 0 || i == 2 {
				return 0, 0, 0, errNoDate
			}
		}
	}
	order := c.order
	switch {
	case len(words[0][1]) == 4:
		order = "ymd"
	case words[0][1] == "":
		order = "mdy"
	case order == "ymd" && len(words[2][1]) == 2:
	case words[1][1] == "", order != "mdy" && strings.Contains(text, "."):
		order = "dmy"
	case order == "dmy", order == "mdy":
	case len(words[2][1]) == 4 && values[0] == values[1]:
		order = "dmy"
	case len(words[2][1]) == 4 && values[0] > 12:
		order, c.order = "dmy", "dmy"
	case len(words[2][1]) == 4 && values[1] > 12:
		order, c.order = "mdy", "mdy"
	default:
		return 0, 0, 0, errors.New(`could have the day or the month first; give the map's "time" a "format": DD/MM/YYYY or MM/DD/YYYY`)
	}
	year = values[strings.IndexByte(order, 'y')]
	if year < 100 {
		year = firstYear + (year+100-firstYear%100)%100
	}
	return year, values[strings.IndexByte(order, 'm')], values[strings.IndexByte(order, 'd')], nil
}

// monthNames has the beginnings of each month's name in English, German and French.
var monthNames = [12]string{"jan jän", "feb fév fev", "mar mär mrz", "apr avr", "may mai", "jun juin", "jul juil", "aug aoû aou", "sep", "oct okt", "nov", "dec dez déc"}

func monthNamed(word string) int {
	for i, names := range monthNames {
		for name := range strings.FieldsSeq(names) {
			if strings.HasPrefix(word, name) {
				return i + 1
			}
		}
	}
	return 0
}

// number reads digits. None, or too many, give 0.
func number(digits string) int {
	n, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		return 0
	}
	return int(n)
}
