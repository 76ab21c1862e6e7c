package collation

import (
	"maps"
	"strings"
	"unicode"
)

// afterAll, within a tailoring, weighs more than any character.
const afterAll = '+'

// tailorings has what each language changes in its version's expansions. An entry is a character
// that keeps a weight of its own, or letters and what they weigh as: Czech ch sorts after all
// that begins with h. Each stands for its forms in capitals and with a first capital too.
//
// The facts are those of WEIGHT_STRING in MySQL 8.0.33. Keys are stored, so they cannot change.
var tailorings = map[string]string{
	"croatian_ci":   "ǆ dž=ǆ dŽ=ǆ lj=l+ lJ=l+ nj=n+ nJ=n+",
	"czech_ci":      "ch=h+",
	"danish_ci":     "aa=å",
	"estonian_ci":   "ƍ ǆ ǳ",
	"german2_ci":    "ä=ae æ=ae ö=oe ü=ue",
	"lithuanian_ci": "ch=c",
	"roman_ci":      "ĳ ǉ ǌ",
	"slovak_ci":     "ch=h+",
	"spanish2_ci":   "ch=c+ ll=l+",
	"turkish_ci":    "ĳ",

	"bs_0900_ai_ci":      "ǆ dž=ǆ lj=l+ nj=n+",
	"cs_0900_ai_ci":      "ch=h+ cH=h+",
	"da_0900_ai_ci":      "æ ǣ ǽ œ þ=th aa=å",
	"de_pb_0900_ai_ci":   "ä=ae ǟ=ae ö=oe ȫ=oe ü=ue ǖ=ue ǘ=ue ǚ=ue ǜ=ue",
	"es_trad_0900_ai_ci": "ch=c+ ll=l+",
	"et_0900_ai_ci":      "ƍ ǆ ǳ",
	"hr_0900_ai_ci":      "ǆ dž=ǆ lj=l+ nj=n+",
	"hu_0900_ai_ci": "cs=c+ dz=d+ dzs=d++ gy=g+ ly=l+ ny=n+ sz=s+ ty=t+ zs=z+ " +
		"ccs=c+c+ ddz=d+d+ ddzs=d++d++ ggy=g+g+ lly=l+l+ nny=n+n+ ssz=s+s+ tty=t+t+ zzs=z+z+",
	"is_0900_ai_ci":      "æ ǣ ǽ",
	"la_0900_ai_ci":      "ĳ ǉ ǌ",
	"nb_0900_ai_ci":      "æ ǣ ǽ œ þ=th aa=å",
	"nn_0900_ai_ci":      "æ ǣ ǽ œ þ=th aa=å",
	"sk_0900_ai_ci":      "ch=h+ cH=h+",
	"sr_latn_0900_ai_ci": "ǆ dž=ǆ lj=l+ nj=n+",
	"sv_0900_ai_ci":      "æ ǣ ǽ œ þ=th",
	"tr_0900_ai_ci":      "ĳ",
}

// A contraction is some letters that weigh as one.
type contraction struct{ letters, weighsAs string }

// tailored returns e with a language's changes.
func (e expansions) tailored(changes string) expansions {
	e.listed = maps.Clone(e.listed)
	for change := range strings.FieldsSeq(changes) {
		letters, text, expands := strings.Cut(change, "=")
		text = strings.ReplaceAll(text, string(afterAll), string(unicode.MaxRune))
		first := []rune(letters)[0]
		for _, form := range [...]string{letters, strings.ToUpper(letters), string(unicode.ToTitle(first)) + letters[len(string(first)):]} {
			switch r := []rune(form); {
			case len(r) > 1:
				e.contractions = append(e.contractions, contraction{form, text})
			case expands:
				e.listed[r[0]] = text
			default:
				delete(e.listed, r[0])
			}
		}
	}
	return e
}

// contracted returns the longest contraction with which a text begins, if there is one.
func (e expansions) contracted(text string) (longest contraction) {
	for _, c := range e.contractions {
		if len(c.letters) > len(longest.letters) && strings.HasPrefix(text, c.letters) {
			longest = c
		}
	}
	return longest
}
