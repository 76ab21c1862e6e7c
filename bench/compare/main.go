// Command compare runs seeded application SQL on pkdb and on MariaDB, counts how their
// answers differ, and prints small scripts that show it. It fails if pkdb is silently wrong, or crashes.
// docs/comparison.md has the method.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/pkdb/pkdb/bench/compare/family"
	"github.com/pkdb/pkdb/bench/compare/probe"
	"github.com/pkdb/pkdb/bench/compare/referee"
)

type settings struct {
	referee.Options
	statements, first, show, workers int
	seed                             uint64
	families                         []family.Family
	// subjects, if set, are probed in place of the families.
	subjects []probe.Subject
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.StringVar(&s.Binary, "pkdb", "", "the `program` to compare, in place of a new build")
	flag.StringVar(&s.MySQL, "mysql", "", "the `program` of a MySQL 8 server, to ask as well")
	flag.BoolVar(&s.Plain, "plain", false, "run pkdb with pkd_optimizer off")
	flag.IntVar(&s.statements, "n", 5000, "statements to run")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of the data and the statements")
	flag.IntVar(&s.first, "round", 0, "the round to begin with")
	flag.IntVar(&s.show, "show", 5, "failures to shrink and print")
	flag.IntVar(&s.workers, "workers", min(runtime.NumCPU(), 8), "rounds to run at once")
	names := flag.String("family", "", "run only these, separated by commas: "+strings.Join(family.Names(family.All), ", "))
	values := flag.String("values", "", "compare the values of these `functions` instead, separated by commas, or all")
	flag.Parse()
	if s.statements < 1 || s.workers < 1 || s.first < 0 || s.show < 0 {
		log.Fatal("-n and -workers must be at least 1, and -round and -show at least 0")
	}
	var err error
	if s.families, err = family.Named(*names); err != nil {
		log.Fatal(err)
	}
	if *values != "" {
		if s.MySQL == "" {
			log.Fatal("-values needs -mysql, since MariaDB differs from MySQL 8 on many pairs of types")
		}
		if s.subjects, err = probe.Named(*values); err != nil {
			log.Fatal(err)
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE)
	err = s.run(ctx)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context) (err error) {
	court, err := referee.Open(ctx, s.Options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, court.Close()) }()
	referees := make([]*referee.Referee, s.workers)
	for i := range referees {
		if referees[i], err = court.NewReferee(ctx, fmt.Sprint("market", i)); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, referees[i].Close()) }()
	}
	if s.subjects != nil {
		return s.compareValues(ctx, referees)
	}
	return s.compareStatements(ctx, referees)
}

func (s settings) compareStatements(ctx context.Context, referees []*referee.Referee) error {
	start, results := time.Now(), newTally()
	err := share(ctx, referees, s.rounds(), func(ctx context.Context, r *referee.Referee, i int) error {
		return s.play(ctx, r, s.first+i, s.lengthOf(i), results)
	})
	fmt.Printf("Seed %d, %.0f s\n\n%s\n", s.seed, time.Since(start).Seconds(), results.summary(family.Names(s.families)))
	// After an error the failures are still printed, and shrunk if the servers allow it.
	shown := results.varied(s.show)
	err = cmp.Or(err, share(ctx, referees, len(shown), func(ctx context.Context, r *referee.Referee, i int) error {
		shown[i].shrink(ctx, r)
		return nil
	}))
	for _, f := range shown {
		fmt.Printf("-- %s in %s; again with %s\n%s\n", f.verdict.Outcome, f.family, s.replay(f.round), f.script())
	}
	if wrong := results.outcomes.wrong(); wrong > 0 {
		return errors.Join(err, fmt.Errorf("pkdb was wrong in %d statements", wrong))
	}
	return err
}

// replay returns the flags that run one round again.
func (s settings) replay(round int) string {
	flags := fmt.Sprintf("-seed %d -round %d -n %d", s.seed, round, roundLength)
	if len(s.families) < len(family.All) {
		flags += " -family " + strings.Join(family.Names(s.families), ",")
	}
	if s.Plain {
		flags += " -plain"
	}
	return flags
}
