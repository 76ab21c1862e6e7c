# Source this after mariadb.sh.

# Installs conda-forge's build of the MySQL that pkdb follows, in the directory $1.
install_mysql() {
	[ ! -x "$1/bin/mysqld" ] || return 0
	if ! command -v micromamba >/dev/null; then
		echo "MySQL 8.0.33 is installed with micromamba, which is not on the PATH" >&2
		return 1
	fi
	micromamba create -q -y -p "$1" -c conda-forge mysql-server=8.0.33 >/dev/null
}

# Starts that in the scratch directory $2, on the socket $2/socket alone, and sets mysql_pid.
start_mysql() {
	local server=("$1/bin/mysqld" --no-defaults --datadir="$2/data" --user="$(id -un)" --skip-log-bin
		--character-set-server=utf8mb4 --collation-server=utf8mb4_0900_ai_ci) # that build has other defaults
	mkdir -p "$2"
	"${server[@]}" --initialize-insecure >"$2/install.log" 2>&1
	"${server[@]}" --socket="$2/socket" --skip-networking --mysqlx=0 >"$2/log" 2>&1 &
	mysql_pid=$!
	await_server "$2"
}
