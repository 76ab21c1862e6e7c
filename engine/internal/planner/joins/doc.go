// Package joins chooses the order in which a block reads its tables, and the way to each.
//
// Its choices cannot change the rows, because:
//
//  1. Only the items of one [Group] change places. An outer join's optional side is one
//     item, with its own conditions inside, and comes after the tables that those name.
//  2. Each condition is tested once, as soon as the items that it reads are in place, and
//     always within its own group. [Plan] checks that none is missing from what it built.
//  3. No condition is dropped for having chosen an index or a hash key.
package joins
