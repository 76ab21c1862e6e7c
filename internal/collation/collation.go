// Package collation compares texts as MySQL's collations do, and gives each a key that sorts alike.
//
// go-mysql-server knows the order of single characters. This adds what takes more than one:
//
//   - In the collations that follow the Unicode Collation Algorithm and heed neither case nor
//     accents, a character may weigh as several others, as ß does as ss, or as none.
//     In some languages, several letters weigh as one.
//   - In a PAD SPACE collation, which is any but the 0900 ones, a text goes on with spaces for ever.
//
// Keys are stored in indexes, so a change in them is a change of the stored format.
package collation

import (
	"cmp"
	"encoding/binary"
	"math"
	"sync/atomic"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
)

// A Collation is an order of texts in UTF-8.
type Collation struct {
	weigh      sql.CollationSorter
	expansions expansions
	pads       bool
	// ascii has the weight of each of those characters, or weightless.
	ascii [utf8.RuneSelf]int32
	// alone has the weight that each has by itself, as LIKE sees it.
	alone [utf8.RuneSelf]int32
}

const weightless = math.MinInt32

// built has a place for every id, of which MySQL allows 2,048.
var built [2048]atomic.Pointer[Collation]

// Of returns a collation, or nil for one whose weights are not known.
func Of(id sql.CollationID) *Collation {
	if c := built[id].Load(); c != nil || id.Sorter() == nil {
		return c
	}
	c := &Collation{weigh: id.Sorter(), expansions: expansionsOf(id), pads: id.PadAttribute() == "PAD SPACE"}
	for r := range rune(utf8.RuneSelf) {
		c.alone[r] = c.weigh(r)
		if c.ascii[r] = c.alone[r]; !c.IsSimple(r) {
			c.ascii[r] = weightless
		}
	}
	built[id].Store(c)
	return c
}

// Pads reports whether trailing spaces count for nothing.
func (c *Collation) Pads() bool { return c.pads }

// Contracts reports whether some letters weigh as one, so that a text need not sort near its prefixes.
func (c *Collation) Contracts() bool { return c.expansions.contractions != nil }

// IsSimple reports whether a character has one weight, which is its own.
func (c *Collation) IsSimple(r rune) bool {
	_, expands := c.expansions.of(r)
	return !expands
}

// First returns the size of a text's first character, and the weight that it has by itself.
func (c *Collation) First(text string) (weight int32, size int) {
	if text[0] < utf8.RuneSelf {
		return c.alone[text[0]], 1
	}
	r, size := utf8.DecodeRuneInString(text)
	return c.weigh(r), size
}

// SkipASCII drops the leading characters of ASCII that by themselves have another weight.
func (c *Collation) SkipASCII(text string, weight int32) string {
	i := 0
	for i < len(text) && text[i] < utf8.RuneSelf && c.alone[text[i]] != weight {
		i++
	}
	return text[i:]
}

// A cursor gives the weights of a text.
type cursor struct {
	*Collation
	// pending is the rest of an expansion.
	pending, text string
}

func (c *cursor) next() (weight int32, ok bool) {
	for c.pending == "" {
		if c.text == "" {
			return 0, false
		}
		if c.Contracts() {
			if found := c.expansions.contracted(c.text); found.letters != "" {
				c.pending, c.text = found.weighsAs, c.text[len(found.letters):]
				break
			}
		}
		if b := c.text[0]; b < utf8.RuneSelf {
			if c.text = c.text[1:]; c.ascii[b] != weightless {
				return c.ascii[b], true
			}
			continue
		}
		r, size := utf8.DecodeRuneInString(c.text)
		var expands bool
		c.text = c.text[size:]
		if c.pending, expands = c.expansions.of(r); !expands {
			return c.weigh(r), true
		}
	}
	r, size := utf8.DecodeRuneInString(c.pending)
	if c.pending = c.pending[size:]; r == utf8.MaxRune {
		return math.MaxInt32, true
	}
	return c.weigh(r), true
}

// againstSpaces compares what is left with nothing but spaces.
func (c cursor) againstSpaces() int {
	for {
		if weight, ok := c.next(); !ok {
			return 0
		} else if weight != c.ascii[' '] {
			return cmp.Compare(weight, c.ascii[' '])
		}
	}
}

// Compare orders two texts as their keys are.
func (c *Collation) Compare(a, b string) int {
	x, y := cursor{Collation: c, text: a}, cursor{Collation: c, text: b}
	for {
		v, inX := x.next()
		w, inY := y.next()
		switch {
		case inX && inY && v != w:
			return cmp.Compare(v, w)
		case inX && inY:
		case inX == inY:
			return 0
		case !c.pads && inX:
			return 1
		case !c.pads:
			return -1
		case inX:
			return cmp.Or(cmp.Compare(v, c.ascii[' ']), x.againstSpaces())
		default:
			return -cmp.Or(cmp.Compare(w, c.ascii[' ']), y.againstSpaces())
		}
	}
}

// AppendKey appends the key of a text, or of only so many of its weights. None is a prefix of another.
//
// It has each weight, and then 0. Where there is padding, a space is followed by 0 or 2,
// as the rest of the text is below or above spaces, and the end is a space followed by 1.
func (c *Collation) AppendKey(key []byte, text string, limit int) []byte {
	// Most of most texts is ASCII, in which only a space needs a look ahead.
	for plain := !c.Contracts(); plain && limit > 0 && text != "" && text[0] < utf8.RuneSelf; text, limit = text[1:], limit-1 {
		weight := c.ascii[text[0]]
		if weight == weightless || c.pads && weight == c.ascii[' '] {
			break
		}
		key = AppendWeight(key, weight)
	}
	rest, side := cursor{Collation: c, text: text}, 0
	for ; limit > 0; limit-- {
		weight, ok := rest.next()
		if !ok {
			break
		}
		if !c.pads || weight != c.ascii[' '] {
			key, side = AppendWeight(key, weight), 0
			continue
		}
		if side == 0 { // one look serves a whole run of spaces
			side = rest.againstSpaces()
		}
		if side == 0 {
			break
		}
		key = append(AppendWeight(key, weight), byte(1+side))
	}
	if c.pads {
		return append(AppendWeight(key, c.ascii[' ']), 1)
	}
	return append(key, 0)
}

// AppendWeight writes one from 0 to 0xfbff in two bytes, with 0x200 added. A lower one is
// 0x01 and a higher one 0xfe, followed by the weight in four bytes.
func AppendWeight(key []byte, weight int32) []byte {
	switch {
	case weight < 0:
		return binary.BigEndian.AppendUint32(append(key, 0x01), uint32(weight))
	case weight <= 0xfbff:
		return binary.BigEndian.AppendUint16(key, uint16(weight+0x200))
	}
	return binary.BigEndian.AppendUint32(append(key, 0xfe), uint32(weight))
}
