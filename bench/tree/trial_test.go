package main

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// forgetful is a system that ignores deletions.
type forgetful struct{ system }

func (f forgetful) do(r request) (reply, error) {
	if r.op == opDelete {
		return reply{}, nil
	}
	return f.system.do(r)
}

func TestATrialFailsWhenAnswersDiffer(t *testing.T) {
	trial := slidingWindow(scale{minPoints, 1, rand.New(rand.NewPCG(1, 0))}, uniform, 2)
	trial.contenders = []contender{ours, pkdWith("twin", 1)}
	if _, err := trial.run(0); err != nil {
		t.Fatal(err)
	}
	trial.contenders[1] = contender{"forgetful", func(dims int) (system, error) {
		sys, err := ours.start(dims)
		return forgetful{sys}, err
	}}
	if _, err := trial.run(0); err == nil || !strings.Contains(err.Error(), "answers query") {
		t.Errorf("got %v; want a disagreement", err)
	}
}
