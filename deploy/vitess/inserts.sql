-- Writes the imported airports as INSERTs of 500 rows, for each of the two tables.
SET group_concat_max_len = 1 << 20;
SELECT CONCAT('INSERT INTO ', target, ' (id, iata, name, state, latitude, longitude, geom) VALUES ', GROUP_CONCAT(
	'(', row_id, ',', QUOTE(iata), ',', REPLACE(QUOTE(name), '\\''', ''''''), ',', QUOTE(IFNULL(state, '')), ',',
	latitude, ',', longitude, ',0x', HEX(geom), ')'), ';')
FROM airports, (SELECT 'airports' AS target UNION SELECT 'airports_by_state') AS targets
GROUP BY target, row_id DIV 500;
