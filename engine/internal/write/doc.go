// Package write runs INSERT, REPLACE, LOAD DATA, UPDATE and DELETE.
//
// Whichever of them changes a row, the row takes the same steps, in a [Target]:
//
//  1. Each value is converted to its column's type as it is assigned.
//  2. The BEFORE triggers run, and may assign more.
//  3. Generated columns and ON UPDATE are filled in, and NOT NULL and the checks are tested.
//  4. It is stored, with what its foreign keys require.
//  5. The AFTER triggers run.
//
// The statements differ in where their rows come from, in what they do about a duplicate,
// and in what they count. Undoing one that fails is the session's job.
package write
