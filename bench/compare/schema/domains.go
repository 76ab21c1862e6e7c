package schema

import (
	"fmt"
	"strconv"
)

func domain(kind Kind, values ...string) *Domain { return &Domain{kind, values} }

// Counts is the domain of small integers, such as what COUNT returns.
var Counts = domain(Integer, "0", "1", "1", "2", "2", "3", "4", "5", "10")

// The domains that are the same in every database.
var (
	names = domain(Text, "ann", "Ann", "ANN", "Anna", "bob", "Bob", "José", "jose", "john_doe", "johnxdoe",
		"O'Neil", "tmp_1", "tmpl", "100%", "1000", `a\b`, "ab", "a_b", "Zoe", "")
	cities    = domain(Text, "Oslo", "OSLO", "oslo", "Oslo ", "Lima", "lima", "New York", "Newark", "Bogota", "Zagreb")
	countries = domain(Text, "NO", "no", "PE", "US", "HR")
	notes     = domain(Text, "50% off", "500 off", `C:\tmp\new`, "Fragile", "fragile", "see tmp_1", "a long note that outruns its index", "")
	flags     = domain(Integer, "0", "1", "1")
	ages      = domain(Integer, "0", "17", "18", "18", "25", "30", "42", "65", "99")
	amounts   = domain(Integer, "-5", "-1", "0", "0", "1", "2", "3", "10", "60", "1000")
	prices    = domain(Decimal, "-2.50", "0.00", "0.99", "1.00", "1.01", "1.50", "9.99", "10.00", "25.75", "120.00")
	// Quarters add up exactly, in whatever order.
	ratings = domain(Double, "0", "1", "2.5", "3.25", "4", "4.5", "4.75", "5")
	// The members are in alphabetical order, so that they sort the same as numbers and as text.
	statuses = domain(Enum, "cancelled", "new", "paid", "sent")
	tokens   = domain(Bytes, "ab", "AB", "abc", "x_1", "")
	days     = domain(Date, "1999-12-31", "2000-01-01", "2023-05-17", "2023-12-31", "2024-01-01", "2024-01-05", "2024-02-29")
	moments  = domain(DateTime, "2023-05-17 08:30:00", "2023-12-31 23:59:59", "2024-01-01 00:00:00", "2024-01-01 12:00:00",
		"2024-01-05 09:15:30", "2024-02-29 18:00:00")
	hours     = domain(Time, "00:00:00.000000", "08:00:00.000000", "09:30:00.000000", "09:30:00.005000", "23:59:59.000000")
	documents = domain(Opaque, `{}`, `[1, 2]`, `{"theme": "dark"}`, `{"a": 1, "b": [true, null]}`)
	stamps    = domain(Opaque, unstamped)
)

// serials returns the ids of a table with this many rows, and some to spare for dangling references.
func serials(rows int) *Domain {
	d := domain(Integer)
	for id := range rows + rows/4 + 2 {
		d.Values = append(d.Values, strconv.Itoa(id+1))
	}
	return d
}

// codes returns about twice as many strings as rows, of which some differ only in case.
func codes(rows int, layouts ...string) *Domain {
	d := domain(Text)
	for i := range 2*rows/len(layouts) + 1 {
		for _, layout := range layouts {
			d.Values = append(d.Values, fmt.Sprintf(layout, i))
		}
	}
	return d
}
