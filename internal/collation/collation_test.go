package collation

import (
	"bytes"
	"database/sql"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"
	gms "github.com/dolthub/go-mysql-server/sql"
	_ "github.com/go-sql-driver/mysql"
)

var tried = []gms.CollationID{
	gms.Collation_utf8mb4_0900_ai_ci, gms.Collation_utf8mb4_0900_bin, gms.Collation_utf8mb4_bin,
	gms.Collation_utf8mb4_general_ci, gms.Collation_utf8mb4_unicode_ci, gms.Collation_utf8mb4_unicode_520_ci,
	gms.Collation_utf8mb4_danish_ci, gms.Collation_utf8mb4_de_pb_0900_ai_ci,
}

func TestTextsThatWeighTheSame(t *testing.T) {
	for _, c := range []struct {
		id    gms.CollationID
		a, b  string
		order int
	}{
		{gms.Collation_utf8mb4_0900_ai_ci, "Straße", "STRASSE", 0},
		{gms.Collation_utf8mb4_0900_ai_ci, "Straße", "Strasz", -1},
		{gms.Collation_utf8mb4_0900_ai_ci, "Jose\u0301", "José", 0},
		{gms.Collation_utf8mb4_0900_ai_ci, "한", "\u1112\u1161\u11ab", 0},
		{gms.Collation_utf8mb4_0900_ai_ci, "a ", "a", 1},
		{gms.Collation_utf8mb4_general_ci, "Straße", "Strase", 0},
		{gms.Collation_utf8mb4_unicode_ci, "œuf  ", "OEUF", 0},
		{gms.Collation_utf8mb4_german2_ci, "Müßig", "MUESSIG", 0},
		{gms.Collation_utf8mb4_czech_ci, "chata", "hůl", 1},
		{gms.Collation_utf8mb4_czech_ci, "Chata", "i", -1},
		{gms.Collation_utf8mb4_da_0900_ai_ci, "Aalborg", "Ålborg", 0},
		{gms.Collation_utf8mb4_bin, "a \t", "a", -1},
		{gms.Collation_latin1_swedish_ci, "a ", "A", 0},
	} {
		if order := Of(c.id).Compare(c.a, c.b); order != c.order {
			t.Errorf("%s: %q and %q compare as %d, and not %d", c.id, c.a, c.b, order, c.order)
		}
	}
}

func randomText(r *rand.Rand) string {
	alphabet := []rune("aAeEs  \t\x01\u0301\u00a0ßæé½中😀한\u1112\u1161")
	text := make([]rune, r.IntN(5))
	for i := range text {
		text[i] = alphabet[r.IntN(len(alphabet))]
	}
	return string(text)
}

func TestKeysSortAsTextsCompare(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for _, id := range tried {
		c := Of(id)
		for range 20000 {
			a, b := randomText(r), randomText(r)
			x, y, order := c.AppendKey(nil, a, math.MaxInt), c.AppendKey(nil, b, math.MaxInt), c.Compare(a, b)
			if bytes.Compare(x, y) != order || order != 0 && bytes.HasPrefix(x, y) {
				t.Fatalf("%s: %q and %q compare as %d, and have the keys %x and %x", id, a, b, order, x, y)
			}
			if cut := bytes.Compare(c.AppendKey(nil, a, 2), c.AppendKey(nil, b, 2)); cut != 0 && cut != order {
				t.Fatalf("%s: %q and %q compare as %d, and their first weights as %d", id, a, b, order, cut)
			}
		}
	}
}

func TestExpansionsAreThoseOfTheStoredFormat(t *testing.T) {
	if got, want := fmt.Sprintf("%x", xxhash.Sum64String(expansionsFile)), "692ace45b34ee8d1"; got != want {
		t.Errorf("the file hashes to %s, and format 2 was written with %s: indexes on strings need a migration", got, want)
	}
	if got, want := fmt.Sprintf("%x", xxhash.Sum64String(fmt.Sprint(tailorings))), "c24fc37bcdb23ce5"; got != want {
		t.Errorf("the tailorings hash to %s, and format 2 was written with %s: indexes on strings need a migration", got, want)
	}
}

var mySQL = flag.String("mysql", "", "the Unix `socket` of a scratch MySQL 8")

func openMySQL(t *testing.T) *sql.DB {
	if *mySQL == "" {
		t.Skip("needs -mysql")
	}
	db, err := sql.Open("mysql", "root@unix("+*mySQL+")/?interpolateParams=true")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() }) // nothing was written
	return db
}

func TestMySQLComparesAlike(t *testing.T) {
	db, r := openMySQL(t), rand.New(rand.NewPCG(2, 0))
	for _, id := range tried {
		var pairs [][2]string
		for range 3000 {
			pairs = append(pairs, [2]string{randomText(r), randomText(r)})
		}
		for character, text := range Of(id).expansions.listed {
			pairs = append(pairs, [2]string{string(character), text})
		}
		for _, pair := range pairs {
			compareWithMySQL(t, db, id, pair[0], pair[1])
		}
	}
}

func TestMySQLOrdersEachLanguageAlike(t *testing.T) {
	db, r := openMySQL(t), rand.New(rand.NewPCG(3, 0))
	parts := strings.Fields("a aa A å ä æ ae c ch Ch CH cs d dz dž e h i j l ll lj n ñ o ö oe s ss ß sz t th þ u ü ue y z")
	word := func() string { return parts[r.IntN(len(parts))] + parts[r.IntN(len(parts))] }
	for ids := gms.NewCollationsIterator(); ; {
		known, more := ids.Next()
		if !more {
			return
		}
		if known.CharacterSet != gms.CharacterSet_utf8mb4 || known.Sorter == nil || Of(known.ID).expansions.listed == nil {
			continue
		}
		for range 400 {
			compareWithMySQL(t, db, known.ID, word(), word())
		}
	}
}

func compareWithMySQL(t *testing.T, db *sql.DB, id gms.CollationID, a, b string) {
	t.Helper()
	var want int
	if err := db.QueryRow("SELECT STRCMP(?, ? COLLATE "+id.Name()+")", a, b).Scan(&want); err != nil {
		t.Fatal(err)
	}
	if got := Of(id).Compare(a, b); got != want {
		t.Errorf("%s: %+q and %+q compare as %d, and in MySQL as %d", id, a, b, got, want)
	}
}
