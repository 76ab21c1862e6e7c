package follow

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	binlog "github.com/go-mysql-org/go-mysql/mysql"

	"github.com/pkdb/pkdb/storage"
)

// A state is what the store's mark holds, as JSON. It is not changed once it has been published.
type state struct {
	// Flavor is mysql or mariadb, and Source tells that server from others.
	Flavor string `json:"flavor"`
	Source string `json:"source"`
	// Only is the database that the DSN names, if any, and Databases are those that are here.
	Only      string   `json:"only,omitempty"`
	Databases []string `json:"databases"`
	Whole     bool     `json:"whole"`
	// Position is a set of GTIDs.
	Position string `json:"position"`
	// End is where that is in the files of a MariaDB. Many have the same server_id, and this tells their logs apart.
	End place `json:"end,omitzero"`
}

// A place is one in the files of a binary log.
type place struct {
	File   string `json:"file"`
	Offset uint32 `json:"offset"`
}

func loadState(store *storage.Store) (*state, error) {
	s := new(state)
	mark, err := store.Mark()
	if err == nil && len(mark) > 0 {
		if err = json.Unmarshal(mark, s); err != nil {
			err = fmt.Errorf("%w: the state of following: %w", storage.ErrDamaged, err)
		}
	}
	return s, err
}

func (s *state) mark() []byte {
	text, _ := json.Marshal(s) // it has only strings and numbers
	return text
}

func (s *state) has(database string) bool {
	return slices.ContainsFunc(s.Databases, func(name string) bool { return strings.EqualFold(name, database) })
}

// wants reports whether a database of the source is to be followed.
func (s *state) wants(database string) bool {
	if s.Only != "" {
		return database == s.Only
	}
	return database != "" && !slices.Contains([]string{"mysql", "sys", "information_schema", "performance_schema"}, strings.ToLower(database))
}

func (s *state) isMariaDB() bool { return s.Flavor == binlog.MariaDBFlavor }

func (s *state) parse(position string) (binlog.GTIDSet, error) {
	return binlog.ParseGTIDSet(s.Flavor, position)
}
