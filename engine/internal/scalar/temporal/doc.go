// Package temporal is MySQL's calendar and clock: it reads, prints and moves dates and
// durations. It knows nothing of expressions, sessions or zones.
//
// A [Value] is a DATE, a DATETIME or a TIME. It is not a time.Time, because MySQL has
// dates that Go lacks, such as 2024-00-00, and because a TIME is a duration of up to 838
// hours, of either sign.
//
// Every reader returns a [Flaw] beside its value. Whether that is an error, a warning or
// a NULL depends on the statement, and is for the caller to say.
package temporal
