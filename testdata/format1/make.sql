-- What `pkdb sql --data-dir data` was given to write the directory beside this file.
-- That directory stands for users' data: never write it again. A new format gets a
-- directory of its own.
CREATE DATABASE shop COLLATE utf8mb4_0900_bin;
CREATE TABLE every_type (
  id BIGINT PRIMARY KEY AUTO_INCREMENT,
  tiny TINYINT, big BIGINT UNSIGNED, single FLOAT, twice DOUBLE, exact DECIMAL(20,6), bits BIT(9), yr YEAR,
  day DATE, moment DATETIME(6), stamp TIMESTAMP, span TIME,
  name VARCHAR(20) COMMENT 'it''s a name', latin CHAR(8) CHARACTER SET latin1, story TEXT, raw VARBINARY(8),
  size ENUM('s', 'm'), tags SET('a', 'b'), doc JSON, shape GEOMETRY,
  UNIQUE KEY (name), KEY (exact, moment), KEY (twice), KEY (raw), KEY (story(3)), KEY (size, tags, span)
) COMMENT 'one of each';
INSERT INTO every_type VALUES
  (-5, -128, 18446744073709551615, 1.5, -1e300, -12345678901234.000001, 257, 2024,
   '1969-12-31', '9999-12-31 23:59:59.999999', '2020-02-29 12:00:00', '-838:59:59',
   'Ångström', 'café', 'once upon a time', x'00ff00', 'm', 'a,b', '{"n": 9007199254740993, "l": [1.5, null]}',
   ST_GeomFromText('POLYGON((0 0,4 0,4 4,0 0))'));
INSERT INTO every_type (id) VALUES (7), (8);
DELETE FROM every_type WHERE id = 8;
CREATE TABLE city (
  code CHAR(3) PRIMARY KEY, lon DOUBLE NOT NULL, lat DOUBLE NOT NULL CHECK (lat <= 90),
  at POINT GENERATED ALWAYS AS (ST_SRID(POINT(lon, lat), 4326)) STORED NOT NULL SRID 4326,
  label VARCHAR(9) AS (LOWER(code)) VIRTUAL
);
INSERT INTO city (code, lon, lat) VALUES ('OSL', 10.75, 59.91), ('LIM', -77.04, -12.05), ('SUV', 178.44, -18.14);
ALTER TABLE city ADD SPATIAL INDEX at (at), ADD KEY (label), ADD KEY lon_lat (lon, lat) COMMENT 'pkd';
CREATE TABLE shop.visit (
  city CHAR(3) COLLATE utf8mb4_0900_ai_ci, n INT DEFAULT (1 + 1),
  FOREIGN KEY (city) REFERENCES main.city (code) ON DELETE CASCADE
);
INSERT INTO shop.visit (city) VALUES ('OSL'), ('OSL'), ('LIM');
CREATE VIEW southern AS SELECT code FROM city WHERE lat < 0;
CREATE TRIGGER shout BEFORE INSERT ON city FOR EACH ROW SET NEW.code = UPPER(NEW.code);
CREATE PROCEDURE cities() SELECT COUNT(*) FROM city;
CREATE USER reader IDENTIFIED BY 'secret';
GRANT SELECT ON main.* TO reader;
