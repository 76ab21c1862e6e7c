package follow

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/go-mysql-org/go-mysql/replication"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// A query is one of the source's statements, and the settings that it ran with.
type query struct {
	words    words
	database string
	mariaDB  bool
	time     time.Time
	// zone is set only if the statement used it.
	zone            string
	mode            uint64
	serverCollation sql.CollationID
	// implicitDefaults says that explicit_defaults_for_timestamp was off.
	implicitDefaults bool
}

// Bits of sql_mode.
const (
	ansiQuotes         = 1 << 2
	oracleMode         = 1 << 9
	noBackslashEscapes = 1 << 20
	// MySQL rounds fractions of a second unless it is told to truncate them, and MariaDB the other way about.
	truncateInMySQL, roundInMariaDB = 1 << 32, 1 << 34
)

// modes has the others that bear on a definition, or on the rows that an ALTER TABLE converts.
var modes = map[string]uint64{
	"REAL_AS_FLOAT": 1 << 0, "PIPES_AS_CONCAT": 1 << 1, "ANSI_QUOTES": ansiQuotes, "IGNORE_SPACE": 1 << 3, "NO_UNSIGNED_SUBTRACTION": 1 << 6,
	"NO_AUTO_VALUE_ON_ZERO": 1 << 19, "STRICT_TRANS_TABLES": 1 << 21, "STRICT_ALL_TABLES": 1 << 22,
}

// The codes of a query event's status variables.
const (
	statusFlags, statusMode, statusCharsets, statusZone, statusCatalog, statusInvoker      = 0, 1, 4, 5, 6, 11
	statusDatabases, statusMicroseconds, statusExplicitDefaults, statusMariaDBMicroseconds = 12, 13, 16, 128
)

// statusLengths has those that are fixed.
var statusLengths = map[byte]int{0: 4, 1: 8, 3: 4, 4: 6, 7: 2, 8: 2, 9: 8, 10: 4, 13: 3, 16: 1, 17: 8, 18: 2, 19: 1, 20: 1, 128: 3, 129: 8}

// statusVariables returns them by their codes. They have no lengths, so those after one that is unknown are lost.
func statusVariables(block []byte) map[byte][]byte {
	variables := map[byte][]byte{}
	for len(block) > 1 {
		code, rest := block[0], block[1:]
		length, known := statusLengths[code]
		switch code {
		case statusZone, statusCatalog:
			length, known = 1+int(rest[0]), true
		case statusInvoker:
			length, known = 1+int(rest[0]), true
			length += 1 + int(rest[length])
		case statusDatabases:
			const tooMany = 254
			length, known = 1, true
			for n := rest[0]; n > 0 && n != tooMany; n-- {
				length += 1 + bytes.IndexByte(rest[length:], 0)
			}
		}
		if !known || length > len(rest) {
			break
		}
		variables[code], block = rest[:length], rest[length:]
	}
	return variables
}

func littleEndian(b []byte) uint64 {
	return binary.LittleEndian.Uint64(append(bytes.Clone(b), make([]byte, 8)...))
}

func readQuery(e *replication.QueryEvent, seconds uint32, mariaDB bool) *query {
	text := string(e.Query)
	if text == "BEGIN" || text == "COMMIT" { // which most are
		return &query{words: words{{Text: text}}}
	}
	status := statusVariables(e.StatusVars)
	microseconds := littleEndian(status[statusMicroseconds]) + littleEndian(status[statusMariaDBMicroseconds])
	charsets := littleEndian(status[statusCharsets]) // the client's, the connection's and the server's
	q := &query{
		database: string(e.Schema), mariaDB: mariaDB, time: time.UnixMicro(int64(seconds)*1e6 + int64(microseconds)),
		mode: littleEndian(status[statusMode]), serverCollation: sql.CollationID(charsets >> 32),
	}
	const explicitInMariaDB = 1 << 24
	q.implicitDefaults = bytes.Equal(status[statusExplicitDefaults], []byte{0}) || mariaDB && littleEndian(status[statusFlags])&explicitInMariaDB == 0
	if zone := status[statusZone]; zone != nil {
		q.zone = string(zone[1:])
	}
	if client := sql.CollationID(charsets); isKnown(client) {
		if decoded, ok := charset.Decode(client.CharacterSet(), text); ok {
			text = decoded
		}
	}
	lexer := sqltext.Lexer{AnsiQuotes: q.mode&ansiQuotes != 0}
	if q.mode&noBackslashEscapes != 0 {
		text = lexer.WithEscapes(text)
	}
	if q.words = wordsOf(text, lexer); q.words.accept("SET", "STATEMENT") {
		q.words = q.words[q.words.index("FOR")+1:]
	}
	return q
}

func isKnown(id sql.CollationID) bool {
	return id != sql.Collation_Unspecified && int(id) < 324 && id.Name() != ""
}

// plainSettings are those for rows. The source has checked its foreign keys.
const plainSettings = "sql_mode = '', time_zone = '+00:00', timestamp = DEFAULT, foreign_key_checks = 0"

// settings returns the assignments that give a session those of the statement.
func (t *translation) settings() (string, error) {
	var mode []string
	for name, bit := range modes {
		if t.mode&bit != 0 {
			mode = append(mode, name)
		}
	}
	if t.mariaDB && t.mode&roundInMariaDB == 0 || !t.mariaDB && t.mode&truncateInMySQL != 0 {
		mode = append(mode, "TIME_TRUNCATE_FRACTIONAL")
	}
	zone := cmp.Or(t.zone, "+00:00")
	if zone == "SYSTEM" {
		// Only the source knows its own, so take its offset at that moment.
		at := t.time.UTC().Format(time.DateTime)
		rows, err := table(t.ctx, t.link.db, "SELECT TIME_FORMAT(TIMEDIFF(CONVERT_TZ(?, '+00:00', 'SYSTEM'), CAST(? AS DATETIME)), '%H:%i'), @@system_time_zone", at, at)
		if err != nil {
			return "", err
		}
		if zone = rows[0][0]; t.converts && rows[0][1] != "UTC" {
			return "", t.refuse("it may convert times by the source's system time zone")
		} else if !strings.HasPrefix(zone, "-") {
			zone = "+" + zone
		}
	}
	return fmt.Sprintf("sql_mode = '%s', time_zone = %s, timestamp = %d.%06d, foreign_key_checks = 0",
		strings.Join(mode, ","), sqltext.QuoteString(zone), t.time.Unix(), t.time.Nanosecond()/1e3), nil
}
