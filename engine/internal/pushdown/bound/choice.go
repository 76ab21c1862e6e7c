package bound

// operands compiles those of a call whose result is a number.
func (c *Compiler) operands(t Term) []*Expr {
	if !isNumeric(t.Expr.Type(c.ctx)) {
		return []*Expr{nil}
	}
	list := make([]*Expr, len(t.Expr.Children()))
	for i := range list {
		list[i] = c.number(t.Child(i))
	}
	return list
}

func bindAll(env *Env, list []*Expr) []Func {
	bound := make([]Func, len(list))
	for i, e := range list {
		bound[i] = e.Bind(env)
	}
	return bound
}

// firstValue compiles COALESCE.
func (c *Compiler) firstValue(t Term) *Expr {
	operands := c.operands(t)
	return derive(func(env *Env) Func {
		options := bindAll(env, operands)
		return func(cell *Cell) Values {
			v := null
			for i := 0; i < len(options) && v.Null; i++ {
				v.Null = false
				v = v.Union(options[i](cell))
			}
			return v
		}
	}, operands...)
}

// choice compiles IF and CASE, whose operands are each test and its result, and then the result if none holds.
func (c *Compiler) choice(t Term) *Expr {
	operands := c.operands(t)
	return derive(func(env *Env) Func {
		all := bindAll(env, operands)
		return func(cell *Cell) Values {
			v, rest := Nothing, all
			for ; len(rest) > 1; rest = rest[2:] {
				test := rest[0](cell)
				if v.Fail = v.Fail || test.Fail; test.mayBeTrue() {
					v = v.Union(rest[1](cell))
				}
				if !test.mayBeFalse() && !test.Null {
					return v
				}
			}
			return v.Union(rest[0](cell))
		}
	}, operands...)
}
