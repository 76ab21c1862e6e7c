-- What `pkdb sql --data-dir data` was given to write the directory beside this file.
-- It has what format 2 adds to format 1. Never write it again.
CREATE TABLE city (id INT PRIMARY KEY, code CHAR(3), at POINT NOT NULL, SPATIAL INDEX (at));
INSERT INTO city VALUES (1, 'AMS', POINT(4.9, 52.4)), (2, 'LIS', POINT(-9.1, 38.7));
CREATE USER keeper;
GRANT ALL ON main.* TO keeper;
CREATE DEFINER = keeper TRIGGER shout BEFORE INSERT ON city FOR EACH ROW SET NEW.code = UPPER(NEW.code);
CREATE TRIGGER shorten BEFORE INSERT ON city FOR EACH ROW PRECEDES shout SET NEW.code = CONCAT(LEFT(NEW.code, 2), 'x');
CREATE FUNCTION nearest(x DOUBLE, y DOUBLE) RETURNS CHAR(3) READS SQL DATA
  RETURN (SELECT code FROM city ORDER BY ST_Distance(at, POINT(x, y)) LIMIT 1);
ALTER FUNCTION nearest COMMENT 'by the tree';
CREATE PROCEDURE cities(OUT n INT) SELECT COUNT(*) INTO n FROM city;
