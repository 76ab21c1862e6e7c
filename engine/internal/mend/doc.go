// Package mend corrects the answers that go-mysql-server gets wrong without saying so.
//
// It does so at five points, each as late as the fault allows. A result's type is
// settled when a statement is bound, so what changes a type must come before that.
//
//  1. [Syntax] rewrites the parsed statement, and [Parser] marks a procedure's assignments.
//  2. [Function] revises a built-in function as it is bound.
//  3. [Filters] prepares the conditions whose constants the analyzer evaluates.
//  4. [Rules] restrains the analyzer.
//  5. [Plan] replaces nodes and expressions of the analyzed plan.
//
// Each correction says what goes wrong without it. The tests are the scripts
// "answers", "collations", "operands" and "procedures" in engine/testdata/sql.
package mend
