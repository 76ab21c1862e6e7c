// Package routine parses and runs stored procedures, stored functions and triggers.
//
// It knows the headers, the compound statements, and what reads or writes a
// variable. Every other statement, and every expression, is a leaf: package
// dialect parses it, and a [Host] plans and runs it.
//
//  1. [ParseCommand] reads a statement that defines or shows a routine.
//  2. A [Definition] is a header and the text of a body, and is what is stored.
//  3. [Compile] parses the body once, into a tree of statements. It resolves every
//     name that the body declares, and puts into each leaf an expression for each
//     variable that the leaf reads.
//  4. A run makes a frame for the values of those variables, and walks the tree.
//
// A variable's expression reads the frame that is running, so a leaf's tree, and any
// plan made from it, serves every run. For the same reason a [Routine] belongs to
// one session.
package routine
