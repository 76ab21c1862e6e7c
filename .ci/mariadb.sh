# Starts a scratch MariaDB in the directory $1, on the socket $1/socket alone,
# and sets mariadb_pid. Source it.
start_mariadb() {
	mkdir -p "$1"
	mariadb-install-db --no-defaults --datadir="$1/data" --user="$(id -un)" \
		--auth-root-authentication-method=normal --skip-test-db >"$1/install.log" 2>&1
	mariadbd --no-defaults --datadir="$1/data" --user="$(id -un)" \
		--socket="$1/socket" --skip-networking >"$1/log" 2>&1 &
	mariadb_pid=$!
	await_server "$1"
}

await_server() {
	for _ in $(seq 600); do
		mariadb-admin --no-defaults --socket="$1/socket" -uroot ping >/dev/null 2>&1 && return
		sleep 0.1
	done
	cat "$1/log" >&2
	return 1
}
