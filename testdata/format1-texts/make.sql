-- Texts whose keys have changed since format 1, some of them into one another's, as its last
-- release stored them:
--   pkdb sql --data-dir data < make.sql
-- Never write this directory again.
CREATE TABLE street (name VARCHAR(20) PRIMARY KEY, n INT, KEY (name(5), n));
INSERT INTO street VALUES ('Straße', 1), ('Strasse', 2), ('Weg', 3), ('Große Allee', 4);
CREATE TABLE member (id INT PRIMARY KEY, login VARCHAR(20) COLLATE utf8mb4_general_ci, city VARCHAR(20) CHARACTER SET latin1, UNIQUE KEY (login), KEY (city, id));
INSERT INTO member VALUES (1, 'ann', 'Köln'), (2, 'ann ', 'Köln  '), (3, 'bo b', NULL), (4, NULL, 'Bonn');
