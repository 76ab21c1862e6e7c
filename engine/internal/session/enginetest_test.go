//go:build enginetest

package session

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/enginetest"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/engine/internal/setting"
	"github.com/pkdb/pkdb/internal/realpath"
)

// suites are go-mysql-server's, less those that compare the text of plans, test
// what pkdb leaves out, or test a server or a session other than ours.
var suites = []func(*testing.T, enginetest.Harness){
	enginetest.TestAddColumn, enginetest.TestAddDropPks, enginetest.TestAlterTable,
	enginetest.TestAmbiguousColumnResolution, enginetest.TestAnsiQuotesSqlMode, enginetest.TestBlobs,
	enginetest.TestCharsetCollationEngine, enginetest.TestChecksOnInsert, enginetest.TestChecksOnUpdate,
	enginetest.TestClearWarnings, enginetest.TestColumnAliases, enginetest.TestColumnDefaults,
	enginetest.TestComplexIndexQueries, enginetest.TestConvert, enginetest.TestCreateCheckConstraints,
	enginetest.TestCreateDatabase, enginetest.TestCreateForeignKeys, enginetest.TestCreateTable,
	enginetest.TestCurrentTimestamp, enginetest.TestDateParse, enginetest.TestDelete, enginetest.TestDeleteErrors,
	enginetest.TestDerivedTableOuterScopeVisibility, enginetest.TestDisallowedCheckConstraints,
	enginetest.TestDropCheckConstraints, enginetest.TestDropColumn, enginetest.TestDropColumnKeylessTables,
	enginetest.TestDropDatabase, enginetest.TestDropForeignKeys, enginetest.TestDropTable, enginetest.TestForeignKeys,
	enginetest.TestGeneratedColumns, enginetest.TestIgnoreIntoWithDuplicateUniqueKeyKeyless,
	enginetest.TestIndexPrefix, enginetest.TestIndexedExpressions, enginetest.TestIndexes, enginetest.TestInfoSchema,
	enginetest.TestInnerNestedInNaturalJoins, enginetest.TestInsertDuplicateKeyKeyless, enginetest.TestInsertIgnoreInto,
	enginetest.TestInsertInto, enginetest.TestInsertIntoErrors, enginetest.TestJSONTableQueries,
	enginetest.TestJSONTableScripts, enginetest.TestJoinQueries, enginetest.TestLargeGeometryScripts,
	enginetest.TestLateralJoinQueries, enginetest.TestLoadData, enginetest.TestLoadDataErrors,
	enginetest.TestModifyColumn, enginetest.TestMySqlDb, enginetest.TestNamedWindows, enginetest.TestNaturalJoin,
	enginetest.TestNaturalJoinDisjoint, enginetest.TestNaturalJoinEqual, enginetest.TestNoDatabaseSelected,
	enginetest.TestNullRanges, enginetest.TestNumericErrorScripts, enginetest.TestOnUpdateExprScripts,
	enginetest.TestOrderByGroupBy, enginetest.TestPkOrdinalsDDL, enginetest.TestPkOrdinalsDML,
	enginetest.TestPreparedStatements, enginetest.TestQueries, enginetest.TestQueryErrors,
	enginetest.TestRecursiveViewDefinition, enginetest.TestRenameColumn, enginetest.TestRenameTable,
	enginetest.TestReplaceInto, enginetest.TestReplaceIntoErrors, enginetest.TestRollbackTriggers,
	enginetest.TestRowLimit, enginetest.TestSQLLogicTests, enginetest.TestScripts, enginetest.TestSessionSelectLimit,
	enginetest.TestShowTableStatus, enginetest.TestShowTriggers, enginetest.TestSpatialDelete,
	enginetest.TestSpatialIndexScripts, enginetest.TestSpatialInsertInto, enginetest.TestSpatialQueries,
	enginetest.TestSpatialScripts, enginetest.TestSpatialUpdate, enginetest.TestStoredProcedures,
	enginetest.TestTimeQueries, enginetest.TestTransactionScripts, enginetest.TestTriggerErrors, enginetest.TestTriggers,
	enginetest.TestTruncate, enginetest.TestTupleQueries, enginetest.TestUpdate, enginetest.TestUpdateErrors,
	enginetest.TestUpdateIgnore, enginetest.TestUse, enginetest.TestVariableErrors, enginetest.TestVectorType,
	enginetest.TestViews, enginetest.TestWarnings, enginetest.TestWindowFunctions, enginetest.TestWindowRangeFrames,
	enginetest.TestWindowRowFrames,
	enginetest.TestComplexIndexQueriesPrepared, enginetest.TestDeleteQueriesPrepared, enginetest.TestInsertQueriesPrepared,
	enginetest.TestInsertScriptsPrepared, enginetest.TestJoinQueriesPrepared, enginetest.TestQueriesPrepared,
	enginetest.TestReplaceQueriesPrepared, enginetest.TestScriptsPrepared, enginetest.TestUpdateQueriesPrepared,
	testJoinOps, testJSONScripts, testUserPrivileges,
}

func testJoinOps(t *testing.T, h enginetest.Harness) {
	enginetest.TestJoinOps(t, h, enginetest.DefaultJoinOpTests)
}

func testJSONScripts(t *testing.T, h enginetest.Harness) { enginetest.TestJsonScripts(t, h, nil) }

func testUserPrivileges(t *testing.T, h enginetest.Harness) {
	enginetest.TestUserPrivileges(t, h.(enginetest.ClientHarness))
}

const childVariable = "ENGINETEST_CHILD"

// TestEngineSuites runs the suites in a child process and compares their failures
// with the skip list. A listed case is still run, because later cases of its
// script depend on it, and must still fail.
func TestEngineSuites(t *testing.T) {
	if os.Getenv(childVariable) != "" {
		runSuites(t)
		return
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestEngineSuites$", "-test.v")
	child.Env = append(os.Environ(), childVariable+"=1")
	output, _ := child.CombinedOutput() // it fails for the listed cases
	skips, counts := readSkips(t), map[string]int{}
	for name, result := range leafResults(string(output)) {
		key := skipKey(name)
		switch section, listed := skips[key]; {
		case result != "FAIL":
			counts[result]++
		case !listed:
			t.Errorf("this case fails (to see why, run it with %s=1): %s %s", childVariable, key, name)
		default:
			counts[section]++
			delete(skips, key)
		}
	}
	for key := range skips {
		t.Errorf("this case no longer fails, or is gone: %s", key)
	}
	share := float64(counts["PASS"]) / float64(counts["PASS"]+counts[others])
	t.Logf("%d cases expect what MySQL does not give. Of the rest, %d pass (%.2f%%) and %d fail. The suites skip %d themselves.",
		counts[notMySQL], counts["PASS"], 100*share, counts[others], counts["SKIP"])
	if !(share >= 0.99) || !bytes.HasSuffix(output, []byte("\nFAIL\n")) {
		t.Errorf("too few pass, or the run was cut short; it ends:\n%s", output[max(len(output)-2000, 0):])
	}
}

func runSuites(t *testing.T) {
	// The suites read files beside their source, and expect a binary collation and zero dates.
	entry := reflect.ValueOf(suites[0]).Pointer()
	source, _ := runtime.FuncForPC(entry).FileLine(entry)
	t.Chdir(filepath.Dir(source))
	setting.Define(pushdown.Variable(), scan.Variable(), planner.Variable())
	setting.SetDefault(sql.SqlModeSessionVar, sql.DefaultSqlMode)
	for _, name := range []string{"collation_server", "collation_connection", "collation_database"} {
		setting.SetDefault(name, sql.Collation_Default.Name())
	}
	for _, suite := range suites {
		name := runtime.FuncForPC(reflect.ValueOf(suite).Pointer()).Name()
		t.Run(name[strings.LastIndex(name, ".")+len(".Test"):], func(t *testing.T) {
			h := &harness{fileDir: realpath.Of(".")}
			defer h.stop()
			suite(t, h)
		})
	}
}

var resultLine = regexp.MustCompile(`(?m)^( +)--- (PASS|FAIL|SKIP): TestEngineSuites/(\S+)`)

// leafResults returns the results of the tests that have no subtests, and of
// those that fail without a subtest that does.
func leafResults(output string) map[string]string {
	results, lines := map[string]string{}, resultLine.FindAllStringSubmatch(output, -1)
	for i, line := range lines {
		indent, result, name := line[1], line[2], line[3]
		children := lines[i+1:]
		if end := slices.IndexFunc(children, func(next []string) bool { return len(next[1]) <= len(indent) }); end >= 0 {
			children = children[:end]
		}
		if len(children) == 0 || result == "FAIL" && !slices.ContainsFunc(children, func(child []string) bool { return child[2] == "FAIL" }) {
			results[name] = result
		}
	}
	return results
}

// skipKey names a case without copying it: its suite, and a hash of its name.
func skipKey(name string) string {
	suite, _, _ := strings.Cut(name, "/")
	return fmt.Sprintf("%s:%08x", suite, crc32.ChecksumIEEE([]byte(name)))
}

// The sections of the skip list.
const (
	notMySQL = "[The case expects an answer that MySQL does not give]"
	others   = "[The others]"
)

// readSkips returns the section of each entry of the skip list.
func readSkips(t *testing.T) map[string]string {
	text, err := os.ReadFile("testdata/enginetest-skips.txt")
	if err != nil {
		t.Fatal(err)
	}
	skips, section := map[string]string{}, others
	for line := range strings.Lines(string(text)) {
		switch line = strings.TrimSpace(line); {
		case line == notMySQL || line == others:
			section = line
		case !strings.HasPrefix(line, "#"):
			for key := range strings.FieldsSeq(line) {
				skips[key] = section
			}
		}
	}
	return skips
}
