-- A schema to dump and restore, which both pkdb and MariaDB accept.
SET NAMES utf8mb4;
CREATE TABLE owner (id INT PRIMARY KEY);
CREATE TABLE odd (
  id INT PRIMARY KEY AUTO_INCREMENT,
  owner INT,
  name VARCHAR(40) NOT NULL DEFAULT 'it''s a \\' COMMENT 'the owner''s "name" \\',
  raw VARBINARY(8),
  price DECIMAL(8,2) CHECK (price > 0),
  size ENUM('o''clock', 'm'),
  seen DATETIME(3) DEFAULT CURRENT_TIMESTAMP(3),
  at POINT NOT NULL,
  zone POLYGON,
  UNIQUE KEY `a``name` (name) COMMENT 'nobody''s \\ twice',
  SPATIAL KEY (at),
  FOREIGN KEY (owner) REFERENCES owner (id) ON DELETE CASCADE
) COMMENT 'it''s odd \\';
INSERT INTO owner VALUES (1);
INSERT INTO odd (owner, name, raw, price, size, at, zone) VALUES
  (1, 'Zoë''s "café"\n\\ 🙂', x'00275c0aff', 1.50, 'o''clock', POINT(0.1, -2.5), ST_GeomFromText('POLYGON((0 0,4 0,4 4,0 0))')),
  (NULL, DEFAULT, NULL, NULL, NULL, POINT(39, 92), NULL);
CREATE VIEW named AS SELECT id, name FROM odd;
CREATE TRIGGER trimmed BEFORE INSERT ON odd FOR EACH ROW SET NEW.name = TRIM(NEW.name);
CREATE PROCEDURE tally() SELECT COUNT(*) FROM odd;
DELIMITER //
CREATE FUNCTION label(id INT) RETURNS VARCHAR(60) READS SQL DATA COMMENT 'it''s a label'
BEGIN
  DECLARE found VARCHAR(40);
  SELECT name INTO found FROM odd WHERE odd.id = id;
  RETURN CONCAT(id, '; ', found);
END//
CREATE PROCEDURE report(OUT total INT) BEGIN SELECT label(2); SELECT 'done'; SET total = 2; END//
DELIMITER ;
