-- Procedures and triggers in many spellings, as the last release of format 1 stored them:
--   pkdb sql --data-dir data < make.sql
-- Never write this directory again.
CREATE TABLE t (id INT PRIMARY KEY, trace VARCHAR(40));
CREATE TABLE `odd name` (n INT);
CREATE TABLE log (v VARCHAR(40));
CREATE TABLE moved (n INT);
CREATE USER app;
GRANT INSERT ON main.t TO app;
GRANT SELECT ON main.log TO app;
create trigger two before insert on t for each row set new.trace = concat(new.trace, '2');
CREATE DEFINER = nobody@nowhere TRIGGER main.one BEFORE INSERT ON main.T
  FOR EACH ROW PRECEDES two SET NEW.trace = CONCAT(NEW.trace, '1') /* the end */;
CREATE TRIGGER orphan BEFORE INSERT ON moved FOR EACH ROW SET NEW.n = 1;
CREATE PROCEDURE MixedCase(IN a INT, OUT b VARCHAR(10)) COMMENT 'it''s old' SQL SECURITY INVOKER SET b = CONCAT('v', a);
/* a comment first */ create definer = 'some one'@'%' procedure main.bare() select count(*) from t -- and one last
;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 DEFINER=`root`@`localhost`*/ /*!50003 TRIGGER `dumped` AFTER INSERT ON `t` FOR EACH ROW BEGIN
  -- a comment; with a semicolon
  IF NEW.id > 0 THEN INSERT INTO log VALUES (NEW.trace); END IF;
END */;;
CREATE TRIGGER `odd``one` BEFORE UPDATE ON `odd name` FOR EACH ROW BEGIN
  DECLARE most INT DEFAULT 9;
  IF NEW.n > most THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'too much'; END IF;
END;;
/*!50003 CREATE*/ /*!50020 DEFINER=`root`@`localhost`*/ /*!50003 PROCEDURE `marked`(n INT)
BEGIN SELECT n + 1; END */;;
CREATE DEFINER=`root`@`localhost` PROCEDURE `sums`(INOUT total DECIMAL(8,2))
    READS SQL DATA
    DETERMINISTIC
whole: BEGIN
  DECLARE done, k INT DEFAULT 0;
  DECLARE ids CURSOR FOR SELECT id FROM t;
  DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = 1;
  OPEN ids;
  again: LOOP
    FETCH ids INTO k;
    IF done THEN LEAVE again; END IF;
    SET total = total + k;
  END LOOP again;
  CLOSE ids;
END whole;;
CREATE PROCEDURE countdown(n INT) BEGIN IF n > 0 THEN CALL countdown(n - 1); ELSE SELECT n; END IF; END;;
CREATE TRIGGER chatty AFTER DELETE ON t FOR EACH ROW BEGIN SELECT OLD.id; SET @deleted = OLD.id; END;;
CREATE PROCEDURE empty_one() BEGIN END;;
DELIMITER ;
SET sql_mode = 'ANSI_QUOTES';
CREATE PROCEDURE "quoted"("n" INT) SELECT "id" + n FROM "t" ORDER BY 1;
SET sql_mode = '';
CREATE PROCEDURE modeless() SELECT "text", @@sql_mode;
RENAME TABLE moved TO elsewhere;
