package probe

import (
	"slices"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/answer"
)

var numbers = slices.Concat(
	each("ABS", arithmetic, "{n}"),
	each("MOD", arithmetic, "{n}, {n}"),
	each("SIGN SQRT EXP LN LOG2 LOG10 SIN COS TAN COT ASIN ACOS DEGREES RADIANS", alike, "{n}"),
	each("CEIL CEILING FLOOR", rounding, "{n}"),
	each("ROUND", rounding, "{n}", "{n}, {i}", "{n}, {-2|-1|0|1|3}"),
	each("TRUNCATE", rounding, "{n}, {i}", "{n}, {-2|-1|0|1|3}"),
	each("POW POWER ATAN2", alike, "{n}, {n}"),
	each("LOG ATAN", alike, "{n}", "{n}, {n}"),
	each("PI", alike, ""),
	each("BIT_COUNT", bitwise, "{n}"),
	each("BIN OCT", alike, "{n}"),
	each("CONV", alike, "{x}, {2|10|16|36|-10}, {2|10|16|36|-10}"),
	each("FORMAT", alike, "{n}, {i}", "{n}, 2, '{de_DE|en_US}'"),
)

var texts = slices.Concat(
	each(`ASCII ORD BIT_LENGTH CHAR_LENGTH CHARACTER_LENGTH LENGTH OCTET_LENGTH LOWER LCASE UPPER UCASE LTRIM RTRIM
		REVERSE QUOTE SOUNDEX HEX UNHEX TO_BASE64 FROM_BASE64 CRC32 MD5 SHA SHA1`, alike, "{s}"),
	each("SHA2", alike, "{s}, {0|224|256|384|512|1}"),
	each("CHARSET COERCIBILITY", traits{avoids: anything &^ (textual | bytes | member)}, "{s}", "CONCAT({s}, {s})"),
	one("COLLATION", alike, "(COLLATION({CONCAT|IFNULL}({s}, {s})) LIKE '%bin%')"),
	one("COMPRESS", undescribed, "UNCOMPRESS(COMPRESS({s}))", "UNCOMPRESSED_LENGTH(COMPRESS({s}))"),
	each("CONCAT", alike, "{s}", "{s}, {s}", "{x}, {x}, {x}"),
	each("CONCAT_WS", alike, "{s}, {s}, {x}"),
	each("LEFT RIGHT REPEAT", alike, "{s}, {i}"),
	each("SUBSTRING SUBSTR", alike, "{s}, {i}", "{s}, {i}, {i}", "{s} FROM {i} FOR {i}"),
	each("MID", alike, "{s}, {i}, {i}"),
	each("SUBSTRING_INDEX", splicing, "{s}, {s}, {i}", "{s}, '{,|-|b|0}', {i}"),
	each("LPAD RPAD", splicing, "{s}, {i}, {s}"),
	each("INSERT", splicing, "{s}, {i}, {i}, {s}"),
	one("REPLACE", splicing, "REPLACE({s}, {s}, {s}) => IF({3} IS NULL, NULL, REPLACE({1}, {2}, {3}))", "REPLACE({s}, '{a|0|é}', '{|xy}')"),
	each("TRIM", splicing, "{s}", "{BOTH|LEADING|TRAILING} {s} FROM {s}", "'{a|0}' FROM {s}"),
	each("INSTR STRCMP FIND_IN_SET", alike, "{s}, {s}"),
	each("LOCATE", alike, "{s}, {s}", "'{b|E|0}', {s}, {i}"),
	each("POSITION", alike, "{s} IN {s}"),
	each("SPACE", alike, "{i}"),
	each("CHAR", alike, "{n}", "{i}, {i}", "{65|50089} USING {utf8mb4|latin1}"),
	each("ELT MAKE_SET", splicing, "{i}, {s}, {x}"),
	each("FIELD", alike, "{s}, {s}, {s}", "{n}, {n}, {1}"),
	each("EXPORT_SET", splicing, "{i}, {s}, {s}, {s}, {i}", "{seconds}, 'y', 'n'"),
	one("LIKE", alike, "({s} {|NOT }LIKE {like})", "({s} LIKE {s})", "({s} LIKE {like} ESCAPE '{!|b}')"),
	one("REGEXP", matching, "({s} {REGEXP|RLIKE|NOT REGEXP} {regexp})", "REGEXP_LIKE({s}, {regexp}) => ({1} REGEXP {2})"),
	each("REGEXP_INSTR", matching, "{s}, {regexp}"),
	one("REGEXP_SUBSTR", matching, "REGEXP_SUBSTR({s}, {regexp}) => IF({1} REGEXP {2}, REGEXP_SUBSTR({1}, {2}), NULL)"),
	each("REGEXP_REPLACE", matching, "{s}, {regexp}, '{|x}'"),
	each("INET_ATON IS_IPV4 IS_IPV6 INET6_ATON", alike, "{address}"),
	each("INET_NTOA", traits{avoids: temporal}, "{n}"),
	each("INET6_NTOA", alike, "INET6_ATON({address})"),
	each("IS_IPV4_COMPAT IS_IPV4_MAPPED", alike, "IFNULL(INET6_ATON({address}), '')"),
)

var (
	matching = traits{avoids: bytes | bit}
	splicing = traits{apart: [][2]class{{bytes | bit, anything &^ (bytes | bit)}, {prose, number | year | temporal}}}
)

const (
	units         = "{MICROSECOND|SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|QUARTER|YEAR}"
	compoundUnits = "{SECOND_MICROSECOND|MINUTE_MICROSECOND|MINUTE_SECOND|HOUR_MICROSECOND|HOUR_SECOND|HOUR_MINUTE|" +
		"DAY_MICROSECOND|DAY_SECOND|DAY_MINUTE|DAY_HOUR|YEAR_MONTH}"
)

var dated = traits{avoids: clock | member}

var times = slices.Concat(
	each(`DATE YEAR QUARTER MONTH MONTHNAME DAY DAYOFMONTH DAYNAME DAYOFWEEK DAYOFYEAR WEEKDAY WEEKOFYEAR
		LAST_DAY TO_DAYS TO_SECONDS`, alike, "{d}"),
	one("UNIX_TIMESTAMP", alike, "NULLIF(UNIX_TIMESTAMP({d}), 0)"),
	each("TIME HOUR MINUTE SECOND MICROSECOND", alike, "{t}"),
	one("TIME_TO_SEC", alike, "TIME_TO_SEC({t}) => (TIME_TO_SEC({1}) DIV 1)"),
	each("WEEK YEARWEEK", alike, "{d}", "{d}, {0|1|2|3|4|5|6|7}"),
	each("EXTRACT", dated, units+" FROM {d}", compoundUnits+" FROM {d}"),
	each("DATE_ADD DATE_SUB", dated, "{date}, INTERVAL {i} "+units, "{date}, INTERVAL {span} "+compoundUnits),
	each("ADDDATE SUBDATE", dated, "{date}, {i}", "{date}, INTERVAL {i} "+units),
	one("+INTERVAL", traits{avoids: member}, "(INTERVAL {i} "+units+" + {date})", "({clock} {+|-} INTERVAL {i} {SECOND|MINUTE|HOUR})"),
	one("-INTERVAL", dated, "CAST({d} - INTERVAL {i} "+units+" AS DATETIME(6))"),
	each("TIMEDIFF", alike, "{t}, {t}"),
	each("ADDTIME SUBTIME", alike, "{date}, {t}", "{clock}, {t}", "'{10:30:00|2024-01-31 23:59:59.999999}', '{1 1:1:1.000002|-11:00:00}'"),
	each("DATEDIFF", alike, "{d}, {d}"),
	each("TIMESTAMP", alike, "{d}", "{d}, {t}"),
	each("TIMESTAMPADD", dated, units+", {i}, {date}"),
	each("TIMESTAMPDIFF", alike, units+", {d}, {d}"),
	each("DATE_FORMAT", dated, "{d}, {layout}"),
	each("TIME_FORMAT", alike, "{t}, '{%H:%i:%s|%k %h %I %l %p|%f|%T %r}'"),
	each("STR_TO_DATE", alike, "{d}, '{%Y-%m-%d|%Y-%m-%d %H:%i:%s|%Y-%m-%d %T.%f|%Y%m%d}'", "{t}, '%H:%i:%s'"),
	each("GET_FORMAT", alike, "{DATE|TIME|DATETIME}, '{EUR|USA|JIS|ISO|INTERNAL|none}'"),
	each("CONVERT_TZ", alike, "{d}, {zone}, {zone}"),
	each("FROM_DAYS", alike, "{366|739000|3652424}", "739000 + {i}"),
	each("FROM_UNIXTIME", traits{avoids: anything &^ (integer | decimal)}, "{i}", "1700000000 + {i}", "{i}, {layout}"),
	each("SEC_TO_TIME", alike, "{seconds}"),
	each("MAKEDATE", alike, "{2024|1999|24|70}, {i}"),
	each("MAKETIME", dated, "{i}, {i}, {i}"),
	each("PERIOD_ADD", alike, "{202401|9912|6901}, {i}"),
	each("PERIOD_DIFF", alike, "{202401|9912|6901}, {202312|7001}"),
)

var json = traits{Exactness: answer.Exactness{Undescribed: true, JSON: true}}

var documents = slices.Concat(
	each("JSON_DEPTH JSON_TYPE JSON_VALID", undescribed, "{j}"),
	each("JSON_PRETTY", json, "{j}"),
	each("JSON_LENGTH JSON_KEYS", json, "{j}", "{j}, {path}"),
	each("JSON_EXTRACT", json, "{j}, {path}", "{j}, {paths}", "{j}, '{$.a|$[0][0]}', '{$.b|$[1]}'", "json_{5|6}, '$[last{|-1}]'"),
	one("->", json, "json_7->'$.b' => JSON_EXTRACT(json_7, '$.b')", "json_8->>'$.a.b' => JSON_UNQUOTE(JSON_EXTRACT(json_8, '$.a.b'))"),
	each("JSON_UNQUOTE", undescribed, "JSON_EXTRACT({j}, {path})"),
	each("JSON_QUOTE", traits{avoids: anything &^ textual, Exactness: undescribed.Exactness}, "{s}"),
	each("JSON_VALUE", undescribed, "{j}, '{$.a.b|$[0][1]|$.b[0]|$.z}'"),
	each("JSON_ARRAY", json, "", "{v}, {v}"),
	each("JSON_OBJECT", json, "'k', {v}", "'a', {v}, 'b', {v}"),
	each("JSON_SET JSON_INSERT JSON_REPLACE", json, "{j}, {path}, {v}"),
	one("JSON_ARRAY_APPEND", json, "JSON_ARRAY_APPEND({j}, {path}, {v}) => IFNULL(JSON_ARRAY_APPEND({1}, {2}, {3}), {1})"),
	each("JSON_ARRAY_INSERT", json, "{j}, '{$[0]|$[1]|$[9]|$.b[1]}', {v}"),
	each("JSON_REMOVE", json, "{j}, '{$.a|$.z|$[1]|$.a.b|$.b[0]}'"),
	each("JSON_MERGE JSON_MERGE_PRESERVE JSON_MERGE_PATCH JSON_OVERLAPS", json, "{j}, {j}"),
	one("JSON_CONTAINS", json, "JSON_CONTAINS({j}, {j})",
		"JSON_CONTAINS({j}, {j}, {path}) => JSON_CONTAINS(JSON_EXTRACT({1}, {3}), {2})"),
	each("JSON_CONTAINS_PATH", json, "{j}, '{one|all}', {path}, {path}"),
	each("JSON_SEARCH", json, "{j}, '{one|all}', '{a|abc|a%|z}'"),
)

var aggregates = slices.Concat(
	overRows("SUM AVG", alike, "{n}", "{n} * id", "DISTINCT {seconds}"),
	overRows("COUNT GROUP_CONCAT", alike, "{x}", "DISTINCT {v}"),
	overRows("MIN MAX", ranking, "{x}"),
	overRows("STD STDDEV STDDEV_POP STDDEV_SAMP VARIANCE VAR_POP VAR_SAMP", alike, "{seconds} * 1e0 * id"),
	overRows("BIT_AND BIT_OR BIT_XOR", bitwise, "{n}", "{i} * id"),
	overRows("JSON_ARRAYAGG", json, "CONVERT({v} USING utf8mb4)", "id * 1.5"),
	one("JSON_OBJECTAGG", json, "SELECT JSON_OBJECTAGG(CONCAT('k', id), {id|id * 1.5|'abc'|NULL}) FROM "+threeRows),
	one("FIRST_VALUE", alike, "SELECT {FIRST_VALUE|LAST_VALUE|LAG|LEAD}({x}) OVER (ORDER BY id) FROM "+threeRows),
)

const threeRows = operandTable + ", (SELECT id FROM " + keyTable + " WHERE id < 3) three"

// overRows returns aggregates over three rows, which differ in id.
func overRows(names string, t traits, arguments ...string) (subjects []Subject) {
	for name := range strings.FieldsSeq(names) {
		s := Subject{Name: name, traits: t}
		for _, argument := range arguments {
			s.forms = append(s.forms, "SELECT "+name+"("+argument+") FROM "+threeRows)
		}
		subjects = append(subjects, s)
	}
	return subjects
}
