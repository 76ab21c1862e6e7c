package numeric

import (
	"math/rand/v2"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() {
	f := function("rand", 0, 1, random)
	f.Varies = scalar.ByCall
	scalar.Define(f)
}

// A sequence is MySQL's generator, so that a seed gives the numbers that it gives there.
type sequence struct{ a, b uint64 }

const period = 1<<30 - 1

func seeded(n uint32) *sequence {
	return &sequence{uint64(n*0x10001+55555555) % period, uint64(n*0x10000001) % period}
}

func (s *sequence) next() float64 {
	s.a = (3*s.a + s.b) % period
	s.b = (s.a + s.b + 33) % period
	return float64(s.a) / period
}

// random starts one sequence at a constant seed, and a new one at each value of any other.
func random(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	read := func(*sql.Context, sql.Row) (float64, bool, error) { return rand.Float64(), true, nil }
	if len(args) > 0 {
		seeds, constant := patterns(ctx, args[0]), scalar.IsFixed(args[0])
		var numbers *sequence
		read = func(ctx *sql.Context, row sql.Row) (float64, bool, error) {
			if numbers == nil || !constant {
				seed, _, err := seeds(ctx, row)
				if err != nil {
					return 0, false, err
				}
				numbers = seeded(uint32(seed))
			}
			return numbers.next(), true, nil
		}
	}
	b := scalar.OfFloats(read)
	b.Nulls = scalar.NullNever
	return b, nil
}
