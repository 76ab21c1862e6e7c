package probe

import (
	"slices"
	"strings"
)

var numbers = slices.Concat(
	each("ABS", "{n}"),
	each("MOD", "{n}, {n}"),
	each("SIGN SQRT EXP LN LOG2 LOG10 SIN COS TAN COT ASIN ACOS DEGREES RADIANS", "{n}"),
	each("CEIL CEILING FLOOR", "{n}"),
	each("ROUND", "{n}", "{n}, {i}", "{n}, {-2|-1|0|1|3}"),
	each("TRUNCATE", "{n}, {i}", "{n}, {-2|-1|0|1|3}"),
	each("POW POWER ATAN2", "{n}, {n}"),
	each("LOG ATAN", "{n}", "{n}, {n}"),
	each("PI", ""),
	each("RAND", "{i}"),
	each("BIT_COUNT", "{n}"),
	each("BIN OCT", "{n}"),
	each("CONV", "{x}, {2|10|16|36|-10}, {2|10|16|36|-10}"),
	each("FORMAT", "{n}, {i}", "{n}, 2, '{de_DE|en_US}'"),
)

var texts = slices.Concat(
	each(`ASCII ORD BIT_LENGTH CHAR_LENGTH CHARACTER_LENGTH LENGTH OCTET_LENGTH LOWER LCASE UPPER UCASE LTRIM RTRIM
		REVERSE QUOTE SOUNDEX HEX UNHEX TO_BASE64 FROM_BASE64 CRC32 MD5 SHA SHA1`, "{s}"),
	one("AES", "AES_ENCRYPT({s}, {s})", "AES_DECRYPT(AES_ENCRYPT({s}, {s}), {2})"),
	each("IS_UUID", "{s}", "{uuid}"),
	each("UUID_TO_BIN", "{uuid}", "{uuid}, {i}"),
	each("BIN_TO_UUID", "UNHEX(MD5({s}))", "UNHEX(MD5({s})), {i}"),
	each("SHA2", "{s}, {0|224|256|384|512|1}"),
	each("CHARSET COERCIBILITY", "{s}", "CONCAT({s}, {s})"),
	one("COLLATION", "(COLLATION({CONCAT|IFNULL}({s}, {s})) LIKE '%bin%')"),
	one("COMPRESS", "UNCOMPRESS(COMPRESS({s}))", "UNCOMPRESSED_LENGTH(COMPRESS({s}))"),
	each("CONCAT", "{s}", "{s}, {s}", "{x}, {x}, {x}"),
	each("CONCAT_WS", "{s}, {s}, {x}"),
	each("LEFT RIGHT REPEAT", "{s}, {i}"),
	each("SUBSTRING SUBSTR", "{s}, {i}", "{s}, {i}, {i}", "{s} FROM {i} FOR {i}"),
	each("MID", "{s}, {i}, {i}"),
	each("SUBSTRING_INDEX", "{s}, {s}, {i}", "{s}, '{,|-|b|0}', {i}"),
	each("LPAD RPAD", "{s}, {i}, {s}"),
	each("INSERT", "{s}, {i}, {i}, {s}"),
	one("REPLACE", "REPLACE({s}, {s}, {s})", "REPLACE({s}, '{a|0|é}', '{|xy}')"),
	each("TRIM", "{s}", "{BOTH|LEADING|TRAILING} {s} FROM {s}", "'{a|0}' FROM {s}"),
	each("INSTR STRCMP FIND_IN_SET", "{s}, {s}"),
	each("LOCATE", "{s}, {s}", "'{b|E|0}', {s}, {i}"),
	each("POSITION", "{s} IN {s}"),
	each("SPACE", "{i}"),
	each("CHAR", "{n}", "{i}, {i}", "{65|50089} USING {utf8mb4|latin1}"),
	each("ELT MAKE_SET", "{i}, {s}, {x}"),
	each("FIELD", "{s}, {s}, {s}", "{n}, {n}, {1}"),
	each("EXPORT_SET", "{i}, {s}, {s}, {s}, {i}", "{n}, 'y', 'n'"),
	one("LIKE", "({s} {|NOT }LIKE {like})", "({s} LIKE {s})", "({s} LIKE {like} ESCAPE '{!|b}')"),
	one("REGEXP", "({s} {REGEXP|RLIKE|NOT REGEXP} {regexp})", "REGEXP_LIKE({s}, {regexp}{|, 'c'|, 'im'|, 'n'})"),
	each("REGEXP_INSTR", "{s}, {regexp}", "{s}, {regexp}, 1, {1|2}, {0|1}"),
	each("REGEXP_SUBSTR", "{s}, {regexp}", "{s}, {regexp}, 1, {1|2}"),
	each("REGEXP_REPLACE", "{s}, {regexp}, '{|x}'"),
	each("INET_ATON IS_IPV4 IS_IPV6 INET6_ATON", "{address}"),
	each("INET_NTOA", "{n}"),
	each("INET6_NTOA", "INET6_ATON({address})"),
	each("IS_IPV4_COMPAT IS_IPV4_MAPPED", "IFNULL(INET6_ATON({address}), '')"),
)

const (
	units         = "{MICROSECOND|SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|QUARTER|YEAR}"
	compoundUnits = "{SECOND_MICROSECOND|MINUTE_MICROSECOND|MINUTE_SECOND|HOUR_MICROSECOND|HOUR_SECOND|HOUR_MINUTE|" +
		"DAY_MICROSECOND|DAY_SECOND|DAY_MINUTE|DAY_HOUR|YEAR_MONTH}"
)

var times = slices.Concat(
	each(`DATE YEAR QUARTER MONTH MONTHNAME DAY DAYOFMONTH DAYNAME DAYOFWEEK DAYOFYEAR WEEKDAY WEEKOFYEAR
		LAST_DAY TO_DAYS TO_SECONDS`, "{d}"),
	each("UNIX_TIMESTAMP", "{d}", ""),
	each("NOW CURRENT_TIMESTAMP LOCALTIME LOCALTIMESTAMP CURTIME CURRENT_TIME UTC_TIME UTC_TIMESTAMP", "{|3|6}"),
	each("CURDATE CURRENT_DATE UTC_DATE", ""),
	each("TIME HOUR MINUTE SECOND MICROSECOND", "{t}"),
	one("TIME_TO_SEC", "TIME_TO_SEC({t})"),
	each("WEEK YEARWEEK", "{d}", "{d}, {0|1|2|3|4|5|6|7}"),
	each("EXTRACT", units+" FROM {d}", compoundUnits+" FROM {d}"),
	each("DATE_ADD DATE_SUB", "{d}, INTERVAL {i} "+units, "{d}, INTERVAL {span} "+compoundUnits),
	each("ADDDATE SUBDATE", "{date}, {i}", "{date}, INTERVAL {i} "+units),
	one("+INTERVAL", "(INTERVAL {i} "+units+" + {date})", "({clock} {+|-} INTERVAL {i} {SECOND|MINUTE|HOUR})"),
	one("-INTERVAL", "CAST({d} - INTERVAL {i} "+units+" AS DATETIME(6))"),
	each("TIMEDIFF", "{t}, {t}"),
	each("ADDTIME SUBTIME", "{date}, {t}", "{clock}, {t}", "'{10:30:00|2024-01-31 23:59:59.999999}', '{1 1:1:1.000002|-11:00:00}'"),
	each("DATEDIFF", "{d}, {d}"),
	each("TIMESTAMP", "{d}", "{d}, {t}"),
	each("TIMESTAMPADD", units+", {i}, {date}"),
	each("TIMESTAMPDIFF", units+", {d}, {d}"),
	each("DATE_FORMAT", "{d}, {layout}"),
	each("TIME_FORMAT", "{t}, '{%H:%i:%s|%k %h %I %l %p|%f|%T %r}'"),
	each("STR_TO_DATE", "{d}, '{%Y-%m-%d|%Y-%m-%d %H:%i:%s|%Y-%m-%d %T.%f|%Y%m%d}'", "{t}, '%H:%i:%s'"),
	each("GET_FORMAT", "{DATE|TIME|DATETIME}, '{EUR|USA|JIS|ISO|INTERNAL|none}'"),
	each("CONVERT_TZ", "{d}, {zone}, {zone}"),
	each("FROM_DAYS", "{366|739000|3652424}", "739000 + {i}"),
	each("FROM_UNIXTIME", "{i}", "1700000000 + {i}", "{i}, {layout}"),
	each("SEC_TO_TIME", "{n}"),
	each("MAKEDATE", "{2024|1999|24|70}, {i}"),
	each("MAKETIME", "{i}, {i}, {i}"),
	each("PERIOD_ADD", "{202401|9912|6901}, {i}"),
	each("PERIOD_DIFF", "{202401|9912|6901}, {202312|7001}"),
)

var documents = slices.Concat(
	each("JSON_DEPTH JSON_TYPE JSON_VALID", "{j}"),
	each("JSON_PRETTY", "{j}"),
	each("JSON_LENGTH JSON_KEYS", "{j}", "{j}, {path}"),
	each("JSON_EXTRACT", "{j}, {path}", "{j}, {paths}", "{j}, '{$.a|$[0][0]}', '{$.b|$[1]}'", "json_{5|6}, '$[last{|-1}]'"),
	one("->", "json_7->'$.b'", "json_8->>'$.a.b'"),
	each("JSON_UNQUOTE", "JSON_EXTRACT({j}, {path})"),
	each("JSON_QUOTE", "{s}"),
	each("JSON_VALUE", "{j}, '{$.a.b|$[0][1]|$.b[0]|$.z}'"),
	each("JSON_ARRAY", "", "{v}, {v}"),
	each("JSON_OBJECT", "'k', {v}", "'a', {v}, 'b', {v}"),
	each("JSON_SET JSON_INSERT JSON_REPLACE", "{j}, {path}, {v}"),
	one("JSON_ARRAY_APPEND", "JSON_ARRAY_APPEND({j}, {path}, {v})"),
	each("JSON_ARRAY_INSERT", "{j}, '{$[0]|$[1]|$[9]|$.b[1]}', {v}"),
	each("JSON_REMOVE", "{j}, '{$.a|$.z|$[1]|$.a.b|$.b[0]}'"),
	each("JSON_MERGE JSON_MERGE_PRESERVE JSON_MERGE_PATCH JSON_OVERLAPS", "{j}, {j}"),
	one("JSON_CONTAINS", "JSON_CONTAINS({j}, {j})",
		"JSON_CONTAINS({j}, {j}, {path})"),
	each("JSON_CONTAINS_PATH", "{j}, '{one|all}', {path}, {path}"),
	one("MEMBER-OF", "({v} MEMBER OF ({j}))"),
	one("JSON_TABLE", "SELECT v FROM "+operandTable+", JSON_TABLE({j}, '${|[*]|.*}' COLUMNS (v {INT|DOUBLE|DECIMAL(5,1)|VARCHAR(2)|JSON} PATH '$')) t"),
	each("JSON_SEARCH", "{j}, '{one|all}', '{a|abc|a%|z}'"),
)

var aggregates = slices.Concat(
	overRows("SUM AVG", "{n}", "{n} * id", "DISTINCT {n}"),
	overRows("COUNT GROUP_CONCAT", "{x}", "DISTINCT {v}"),
	overRows("MIN MAX", "{x}"),
	overRows("STD STDDEV STDDEV_POP STDDEV_SAMP VARIANCE VAR_POP VAR_SAMP", "{n} * 1e0 * id"),
	overRows("BIT_AND BIT_OR BIT_XOR", "{n}", "{i} * id"),
	overRows("JSON_ARRAYAGG", "{v}", "id + 1.5"),
	one("JSON_OBJECTAGG", "SELECT JSON_OBJECTAGG(CONCAT('k', id), {id|id + 1.5|'abc'|NULL}) FROM "+threeRows),
	one("FIRST_VALUE", "SELECT {FIRST_VALUE|LAST_VALUE|LAG|LEAD}({x}) OVER (ORDER BY id) FROM "+threeRows),
)

const threeRows = operandTable + ", (SELECT id FROM " + keyTable + " WHERE id < 3) three"

// overRows returns aggregates over three rows, which differ in id.
func overRows(names string, arguments ...string) (subjects []Subject) {
	for name := range strings.FieldsSeq(names) {
		s := Subject{Name: name}
		for _, argument := range arguments {
			s.forms = append(s.forms, "SELECT "+name+"("+argument+") FROM "+threeRows)
		}
		subjects = append(subjects, s)
	}
	return subjects
}
