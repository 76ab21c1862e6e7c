module github.com/pkdb/pkdb/bench

go 1.26.2

require github.com/pkdb/pkdb v0.0.0

require golang.org/x/sys v0.51.0 // indirect

replace github.com/pkdb/pkdb => ../
