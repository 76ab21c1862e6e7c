module github.com/pkdb/pkdb/bench

go 1.26.2

require github.com/pkdb/pkdb v0.0.0

replace github.com/pkdb/pkdb => ../
