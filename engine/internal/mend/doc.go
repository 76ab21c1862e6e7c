// Package mend corrects the values that go-mysql-server gets wrong without saying so.
//
// It does so at three points, each as late as the fault allows:
//
//  1. [Syntax] rewrites the parsed statement.
//  2. [Function] revises a built-in function as it is bound.
//  3. [Expression] replaces an operator, or converts its operands, once it is bound.
//
// Each correction says what goes wrong without it. The tests are the scripts
// "answers", "collations" and "operands" in engine/testdata/sql.
package mend
