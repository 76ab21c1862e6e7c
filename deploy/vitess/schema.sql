-- The same rows in the two layouts. vschema.json says which column chooses the shard.
CREATE TABLE airports (
	id BIGINT UNSIGNED PRIMARY KEY, iata VARCHAR(4), name VARCHAR(100), state CHAR(2),
	latitude DOUBLE, longitude DOUBLE, KEY (latitude, longitude), geom POINT NOT NULL SRID 4326, SPATIAL INDEX (geom));

CREATE TABLE airports_by_state (
	id BIGINT UNSIGNED PRIMARY KEY, iata VARCHAR(4), name VARCHAR(100), state CHAR(2) NOT NULL,
	latitude DOUBLE, longitude DOUBLE, KEY (latitude, longitude), geom POINT NOT NULL SRID 4326, SPATIAL INDEX (geom));
