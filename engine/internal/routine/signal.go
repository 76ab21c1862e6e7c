package routine

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
)

const (
	itemMessage = "MESSAGE_TEXT"
	itemNumber  = "MYSQL_ERRNO"
	itemState   = "RETURNED_SQLSTATE"

	maxMessageLength = 128
)

// settableItems are those of a condition that SIGNAL can set.
var settableItems = strings.Fields(itemMessage + " " + itemNumber + ` CLASS_ORIGIN SUBCLASS_ORIGIN CONSTRAINT_CATALOG
	CONSTRAINT_SCHEMA CONSTRAINT_NAME CATALOG_NAME SCHEMA_NAME TABLE_NAME COLUMN_NAME CURSOR_NAME`)

// A signal is SIGNAL, or RESIGNAL if again is set. Only that may lack a state.
type signal struct {
	again    bool
	state    string
	settings []setting
}

type setting struct {
	item  string
	value *leaf
}

func (p *parser) signal() action {
	s := &signal{again: p.next().Is("RESIGNAL")}
	if !s.again || !p.atStatementEnd() && !p.at("SET") {
		if s.state = p.namedCondition().state; s.state == "" {
			p.fail(sql.ErrSignalOnlySqlState.New())
		}
	}
	for more := p.accept("SET"); more; more = p.accept(",") {
		item := expectOne(&p.reader, settableItems...)
		if slices.ContainsFunc(s.settings, func(other setting) bool { return other.item == item }) {
			p.fail(errDuplicateItem.with(item))
		}
		p.expect("=")
		s.settings = append(s.settings, setting{item, p.expression(",")})
	}
	return s
}

func (s *signal) do(f *frame) error {
	c := &condition{SQLError: new(mysql.SQLError), items: map[string]string{}}
	if s.again {
		if f.handling == nil {
			return errResignalOutside.with()
		}
		handled := f.handling.condition
		if handled.origin != nil && s.state == "" && s.settings == nil {
			return handled.origin
		}
		*c.SQLError, c.level = *handled.SQLError, handled.level
		if maps.Copy(c.items, handled.items); s.state != "" {
			f.raised = append(f.raised, handled)
		}
	}
	if s.state != "" {
		c.setState(s.state)
	}
	for _, setting := range s.settings {
		value, err := setting.value.value(f)
		if err == nil {
			err = c.set(f.ctx, setting.item, value)
		}
		if err != nil {
			return err
		}
	}
	if c.level == levelError {
		return c
	}
	f.raised = append(f.raised, c)
	return nil
}

// setState also sets what follows from the state's class. It keeps any message.
func (c *condition) setState(state string) {
	what := "exception"
	switch c.State, c.level, c.Num = state, levelError, 1644; state[:2] {
	case "01":
		what, c.level, c.Num = "warning", levelWarning, 1642
	case "02":
		what, c.Num = "not found", 1643
	}
	if c.Message == "" {
		c.Message = "Unhandled user-defined " + what + " condition"
	}
}

func (c *condition) set(ctx *sql.Context, item string, value Value) error {
	if value.Datum == nil {
		return errNullItem.with(item, "NULL")
	}
	converted, err := value.as(ctx, types.LongText, item)
	if err != nil {
		return err
	}
	switch text, _ := converted.Datum.(string); item {
	case itemNumber:
		if c.Num, err = strconv.Atoi(text); err != nil || c.Num < 1 || c.Num > math.MaxUint16 {
			return errNullItem.with(item, text)
		}
	case itemMessage:
		if c.Message = text; utf8.RuneCountInString(text) > maxMessageLength {
			return errItemTooLong.with(item)
		}
	default:
		if c.items[item] = text; utf8.RuneCountInString(text) > maxNameLength {
			return errItemTooLong.with(item)
		}
	}
	return nil
}
