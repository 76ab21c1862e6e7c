package dataset

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sampleBytes is how much of a file's start the guesses are made from.
const sampleBytes = 1 << 20

// A text is a file as UTF-8.
type text struct {
	*bufio.Reader
	// notes say what was undone before the first byte, and guesser what since.
	notes   []string
	guesser *guesser
}

var otherFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive or a workbook; unzip it, or save it as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
	{"\x00\x00\x27\x0a", "a shapefile; convert it with ogr2ogr -f GeoJSON"},
	{"SQLite format 3\x00", "an SQLite database or a GeoPackage; convert it with ogr2ogr -f GeoJSON"},
	{"PAR1\x15", "a Parquet file; convert it to CSV"},
	{"<?xml", "XML; convert KML or GPX with ogr2ogr -f GeoJSON"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd; pipe it through zstdcat"},
	{"\xfd7zXZ\x00", "compressed with xz; pipe it through xzcat"},
	{"BZh91AY", "compressed with bzip2; pipe it through bzcat"},
}

var byteOrderMarks = []struct {
	mark, name string
	encoding   encoding.Encoding
}{
	{"\xef\xbb\xbf", "UTF-8", unicode.UTF8},
	{"\xff\xfe\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

func openText(file io.Reader, encodingName string) (*text, error) {
	t, in := new(text), bufio.NewReaderSize(file, 64<<10)
	start, err := peek(in, 1024)
	if bytes.HasPrefix(start, []byte("\x1f\x8b")) {
		var unzipped *gzip.Reader
		if unzipped, err = gzip.NewReader(in); err != nil {
			return nil, fmt.Errorf("the gzip data is damaged: %w", err)
		}
		t.notes, in = append(t.notes, "gzip"), bufio.NewReaderSize(gunzipper{unzipped}, 64<<10)
		start, err = peek(in, 1024)
	}
	if err != nil {
		return nil, err
	}
	for _, other := range otherFormats {
		if bytes.HasPrefix(start, []byte(other.magic)) {
			return nil, errors.New("the file is " + other.advice)
		}
	}
	known, name, markLen, err := encodingOf(start, encodingName)
	if err != nil {
		return nil, err
	}
	_, _ = in.Discard(markLen) // those bytes are buffered
	t.guesser = &guesser{unicode: known != nil}
	var decoder transform.Transformer = t.guesser
	if known != nil && known != unicode.UTF8 {
		t.notes, decoder = append(t.notes, name), known.NewDecoder()
	}
	t.Reader = bufio.NewReaderSize(transform.NewReader(in, decoder), sampleBytes)
	return t, nil
}

// peek returns up to n bytes, and no error for fewer.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	start, err := r.Peek(n)
	if err == io.EOF {
		err = nil
	}
	return start, err
}

// encodingOf returns nil if neither the file nor the user says.
func encodingOf(start []byte, given string) (_ encoding.Encoding, name string, markLen int, _ error) {
	for _, m := range byteOrderMarks {
		if bytes.HasPrefix(start, []byte(m.mark)) {
			return m.encoding, m.name, len(m.mark), nil
		}
	}
	if given != "" {
		known, err := htmlindex.Get(given)
		if err != nil {
			return nil, "", 0, fmt.Errorf("--encoding %q is unknown; it takes names such as utf-8, windows-1251 and shift_jis", given)
		}
		return known, given, 0, nil
	}
	// ASCII in UTF-16 has a zero in every other byte.
	var zeros [2]int
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	for side, order := range [2]unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if zeros[side] > len(start)/8 && zeros[1-side] <= zeros[side]/8 {
			return unicode.UTF16(order, unicode.IgnoreBOM), "UTF-16", 0, nil
		}
	}
	return nil, "", 0, nil
}

func (t *text) describe() []string {
	if t.guesser.legacy {
		return append([]string{"Windows-1252 (--encoding names another)"}, t.notes...)
	}
	return t.notes
}

// A gunzipper keeps a file that was cut short from passing for one that ended.
type gunzipper struct{ *gzip.Reader }

func (g gunzipper) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the gzip data is cut short")
	}
	return n, err
}

// A guesser decodes UTF-8 or Windows-1252. The two agree on ASCII, so the first
// other byte decides, however late it comes, and the rest must bear that out.
type guesser struct {
	transform.NopResetter
	unicode, legacy bool
	lines           int
	// run counts the Windows-1252 bytes since the last ASCII one.
	run int
}

// maxAccents is the longest run of bytes above ASCII that a western language has.
// Text in another script is nothing but such runs.
const maxAccents = 3

// Transform implements transform.Transformer.
func (g *guesser) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	defer func() { g.lines += bytes.Count(src[:read], []byte("\n")) }()
	for read < len(src) {
		if n := copy(dst[written:], src[read:read+asciiLen(src[read:])]); n > 0 {
			written, read, g.run = written+n, read+n, 0
			continue
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size, problem := g.decode(src[read:])
		if problem != "" {
			return written, read, fmt.Errorf("line %d: %s; save the file as UTF-8, or name its encoding with --encoding",
				g.lines+bytes.Count(src[:read], []byte("\n"))+1, problem)
		}
		written, read = written+utf8.EncodeRune(dst[written:], r), read+size
	}
	return written, read, nil
}

func (g *guesser) decode(src []byte) (r rune, size int, problem string) {
	if r, size = utf8.DecodeRune(src); size > 1 {
		if g.unicode = true; g.legacy {
			problem = "this text is UTF-8, and what comes before it is not"
		}
		return r, size, problem
	}
	r, g.legacy = charmap.Windows1252.DecodeByte(src[0]), true
	switch g.run++; {
	case g.unicode:
		problem = fmt.Sprintf("the byte %#x is not UTF-8, as the rest of the file is", src[0])
	case g.run > maxAccents || r == utf8.RuneError || r < 0xa0:
		problem = "the text is neither UTF-8 nor Windows-1252"
	}
	return r, 1, problem
}

func asciiLen(s []byte) (n int) {
	for len(s)-n >= 8 && binary.LittleEndian.Uint64(s[n:])&0x8080808080808080 == 0 {
		n += 8
	}
	for n < len(s) && s[n] < utf8.RuneSelf {
		n++
	}
	return n
}
