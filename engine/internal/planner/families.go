package planner

import _ "github.com/pkdb/pkdb/engine/internal/scalar/textfunc" // for its entries in package scalar's table
