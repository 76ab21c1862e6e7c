// Command gorm runs a small GORM application against the pkdb on MYSQL_TCP_PORT.
package main

import (
	"database/sql/driver"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"gorm.io/driver/mysql"
	"gorm.io/gorm"
)

// A Point binds and scans as MySQL's bytes: an SRID, and then WKB.
type Point struct{ X, Y float64 }

type storedPoint struct {
	SRID         uint32
	LittleEndian bool
	Type         uint32
	Point
}

// Value implements driver.Valuer.
func (p Point) Value() (driver.Value, error) {
	return binary.Append(nil, binary.LittleEndian, storedPoint{0, true, 1, p})
}

// Scan implements sql.Scanner.
func (p *Point) Scan(value any) error {
	var stored storedPoint
	data, _ := value.([]byte)
	_, err := binary.Decode(data, binary.LittleEndian, &stored)
	*p = stored.Point
	return err
}

// An Owner has shops.
type Owner struct {
	gorm.Model
	Email string `gorm:"size:100;uniqueIndex"`
	Shops []Shop
}

// A Shop has a place.
type Shop struct {
	ID      uint
	OwnerID uint
	Name    string `gorm:"size:50;default:'unnamed'"`
	At      Point  `gorm:"type:point;not null;index:,class:SPATIAL"`
}

func check(ok bool, format string, args ...any) {
	if !ok {
		log.Fatalf(format, args...)
	}
}

func must(err error) { check(err == nil, "%v", err) }

func main() {
	dsn := "root@tcp(127.0.0.1:" + os.Getenv("MYSQL_TCP_PORT") + ")/gorm?parseTime=true"
	db, err := gorm.Open(mysql.Open(dsn), &gorm.Config{TranslateError: true})
	must(err)
	must(db.AutoMigrate(&Owner{}, &Shop{}))

	owner := Owner{Email: "a@example.com"}
	for i := range 20 {
		owner.Shops = append(owner.Shops, Shop{Name: fmt.Sprint("shop ", i), At: Point{float64(i), 1}})
	}
	must(db.Create(&owner).Error)

	var changes []string
	must(db.Callback().Raw().Before("gorm:raw").Register("note", func(tx *gorm.DB) { changes = append(changes, tx.Statement.SQL.String()) }))
	must(db.AutoMigrate(&Owner{}, &Shop{}))
	check(len(changes) == 0, "the second migration ran %q", changes)

	err = db.Transaction(func(tx *gorm.DB) error {
		must(tx.Where("name <> ''").Delete(&Shop{}).Error)
		return tx.Create(&Owner{Email: "A@example.com"}).Error
	})
	check(errors.Is(err, gorm.ErrDuplicatedKey), "a repeated key gave %v", err)

	here := Point{3.2, 1}
	var shops []Shop
	var count int64
	nearest := func(db *gorm.DB) *gorm.DB {
		return db.Select("*, ST_Distance(at, ?) AS d", here).Order("d").Limit(3).Find(&shops)
	}
	inBox := func(db *gorm.DB) *gorm.DB {
		return db.Model(&Shop{}).Where("MBRCovers(ST_MakeEnvelope(?, ?), at)", Point{0, 0}, Point{9, 9}).Count(&count)
	}
	must(errors.Join(nearest(db).Error, inBox(db).Error))
	check(len(shops) == 3 && shops[0].At == Point{3, 1} && shops[2].Name == "shop 2", "the nearest are %v", shops)
	check(count == 10, "the box has %d", count)

	for node, query := range map[string]func(*gorm.DB) *gorm.DB{"PkdKNN": nearest, "PkdCount": inBox} {
		statement := query(db.Session(&gorm.Session{DryRun: true})).Statement
		var plan []string
		must(db.Raw("EXPLAIN PLAN "+statement.SQL.String(), statement.Vars...).Scan(&plan).Error)
		check(slices.ContainsFunc(plan, func(line string) bool { return strings.Contains(line, node) }), "no %s in %q", node, plan)
	}
}
