-- These ran on a MariaDB, whose database shop was copied by pkdb serve --follow before the last.
CREATE DATABASE shop CHARACTER SET utf8mb4;
CREATE TABLE shop.places (id INT PRIMARY KEY, at POINT NOT NULL, SPATIAL INDEX (at));
INSERT INTO shop.places VALUES (1, POINT(1, 1));
INSERT INTO shop.places VALUES (2, POINT(5, 5));
