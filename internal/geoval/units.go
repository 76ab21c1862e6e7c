package geoval

// metresIn holds the EPSG units of length that MySQL knows, by lower-case name.
var metresIn = map[string]float64{
	"millimetre": 0.001, "centimetre": 0.01, "metre": 1, "kilometre": 1000,
	"foot": 0.3048, "yard": 0.9144, "fathom": 1.8288, "link": 0.201168, "chain": 20.1168,
	"statute mile": 1609.344, "nautical mile": 1852,

	"us survey foot": 0.30480060960121924, "us survey link": 0.2011684023368047,
	"us survey chain": 20.11684023368047, "us survey mile": 1609.3472186944375,

	"clarke's foot": 0.3047972654, "clarke's yard": 0.9143917962,
	"clarke's link": 0.201166195164, "clarke's chain": 20.1166195164,

	"british foot (1865)": 0.30480083333333335, "british foot (1936)": 0.3048007491,

	"british foot (benoit 1895 a)": 0.3047997333333333, "british yard (benoit 1895 a)": 0.9143992,
	"british link (benoit 1895 a)": 0.201167824, "british chain (benoit 1895 a)": 20.1167824,

	"british foot (benoit 1895 b)": 0.30479973476327077, "british yard (benoit 1895 b)": 0.9143992042898124,
	"british link (benoit 1895 b)": 0.2011678249437587, "british chain (benoit 1895 b)": 20.116782494375872,

	"british foot (sears 1922)": 0.3047994715386762, "british yard (sears 1922)": 0.9143984146160287,
	"british link (sears 1922)": 0.2011676512155263, "british chain (sears 1922)": 20.116765121552632,

	"british foot (sears 1922 truncated)": 0.30479933333333337, "british yard (sears 1922 truncated)": 0.914398,
	"british link (sears 1922 truncated)": 0.20116756, "british chain (sears 1922 truncated)": 20.116756,

	"indian foot": 0.30479951024814694, "indian yard": 0.9143985307444408,
	"indian foot (1937)": 0.30479841, "indian yard (1937)": 0.91439523,
	"indian foot (1962)": 0.3047996, "indian yard (1962)": 0.9143988,
	"indian foot (1975)": 0.3047995, "indian yard (1975)": 0.9143985,

	"german legal metre": 1.0000135965, "gold coast foot": 0.3047997101815088,
}
