package inspect

import "strings"

// These types are EXPLAIN FORMAT=JSON. Its members have MySQL's names, but for subqueries
// and operation, which are MariaDB's, and pkd_search.

type nestedBlock struct {
	Block jsonBlock `json:"query_block"`
}

type jsonBlock struct {
	ID         int64         `json:"select_id,omitempty"`
	Operation  string        `json:"operation,omitempty"`
	Message    string        `json:"message,omitempty"`
	Table      *jsonTable    `json:"table,omitempty"`
	Loop       []nestedTable `json:"nested_loop,omitempty"`
	Subqueries []nestedBlock `json:"subqueries,omitempty"`
	Union      *jsonUnion    `json:"union_result,omitempty"`
}

type jsonUnion struct {
	Queries []nestedBlock `json:"query_specifications"`
}

type nestedTable struct {
	Table *jsonTable `json:"table"`
}

type jsonTable struct {
	Name    string       `json:"table_name"`
	Method  string       `json:"access_type"`
	Keys    []string     `json:"possible_keys,omitempty"`
	Key     string       `json:"key,omitempty"`
	Search  string       `json:"pkd_search,omitempty"`
	Rows    *int64       `json:"rows_examined_per_scan,omitempty"`
	Derived *nestedBlock `json:"materialized_from_subquery,omitempty"`
}

func describeBlock(b *block) jsonBlock {
	described := jsonBlock{ID: b.id}
	var operands []nestedBlock
	for _, part := range b.parts {
		if part.read != nil {
			described.Loop = append(described.Loop, nestedTable{describeRead(part.read)})
			continue
		}
		switch nested := (nestedBlock{describeBlock(part.block)}); part.block.kind {
		case "SUBQUERY":
			described.Subqueries = append(described.Subqueries, nested)
		case "DERIVED":
			described.Loop = append(described.Loop, nestedTable{&jsonTable{Name: part.block.name, Method: "ALL", Derived: &nested}})
		default:
			nested.Block.Operation = strings.ToLower(part.block.kind)
			operands = append(operands, nested)
		}
	}
	switch len(described.Loop) {
	case 0:
		described.Message = noTableRead
	case 1:
		described.Table, described.Loop = described.Loop[0].Table, nil
	}
	if operands != nil {
		return jsonBlock{Union: &jsonUnion{append([]nestedBlock{{described}}, operands...)}}
	}
	return described
}

func describeRead(r *tableRead) *jsonTable {
	table := &jsonTable{Name: r.table, Method: r.method, Key: r.key}
	if r.key != "" {
		table.Keys = []string{r.key}
	}
	if r.pushed {
		table.Search = r.search.Kind.String()
	}
	if r.rows >= 0 {
		table.Rows = &r.rows
	}
	return table
}
