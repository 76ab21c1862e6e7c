package schema

// Files has what LOAD DATA LOCAL reads under 'Reader::' and each name. The fields are small numbers.
var Files = map[string]string{
	"tabs":   "1\t2\t3\n4\t5\t\\N\n2\t2\t2\n9\t7\t1\n",
	"twins":  "7\t1\t1\n7\t2\t2\n9\t2\t3\n3\t\\N\t4",
	"short":  "5\t6\n6\t4\t1\t9\n10\n",
	"commas": "id,a,b\r\n'3','4',5\r\n6,NULL,'1'\r\n11,8,2\r\n",
}
