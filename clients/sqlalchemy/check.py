"""Runs a small SQLAlchemy application against the pkdb on MYSQL_TCP_PORT."""
import os

from sqlalchemy import Column, ForeignKey, Index, Integer, String, create_engine, exc, func, inspect, select
from sqlalchemy.orm import Session, declarative_base
from sqlalchemy.types import UserDefinedType


class Point(UserDefinedType):
    cache_ok = True

    def get_col_spec(self):
        return "POINT"

    def bind_expression(self, value):
        return func.ST_GeomFromText(value)

    def column_expression(self, column):
        return func.ST_AsText(column)


Base = declarative_base()


class Owner(Base):
    __tablename__ = "owners"
    id = Column(Integer, primary_key=True)


class Shop(Base):
    __tablename__ = "shops"
    __table_args__ = (Index("at", "at", mysql_prefix="SPATIAL"),)
    id = Column(Integer, primary_key=True)
    owner = Column(ForeignKey("owners.id"))
    name = Column(String(50), unique=True, comment="the shop's name")
    at = Column(Point, nullable=False)


engine = create_engine(f"mysql+mysqldb://root@127.0.0.1:{os.environ['MYSQL_TCP_PORT']}/sqlalchemy", future=True)
Base.metadata.create_all(engine)
with Session(engine) as session, session.begin():
    session.add_all(Shop(name=f"shop {i}", at=f"POINT({i} 1)") for i in range(20))
Base.metadata.create_all(engine)

schema = inspect(engine)
assert {"name": "at", "type": "SPATIAL"}.items() <= next(i for i in schema.get_indexes("shops") if i["name"] == "at").items()
assert schema.get_foreign_keys("shops")[0]["referred_table"] == "owners"

with Session(engine) as session:
    try:
        session.query(Shop).delete()
        session.add(Shop(owner=404, at="POINT(0 0)"))
        session.commit()
        raise AssertionError("a shop with no owner was accepted")
    except exc.IntegrityError:
        session.rollback()

    nearest = select(Shop).order_by(func.ST_Distance(Shop.at, func.POINT(3.2, 1))).limit(3)
    box = func.ST_MakeEnvelope(func.POINT(0, 0), func.POINT(9, 9))
    count = select(func.count()).select_from(Shop).where(func.MBRCovers(box, Shop.at))

    assert [shop.at for shop in session.scalars(nearest)] == ["POINT(3 1)", "POINT(4 1)", "POINT(2 1)"]
    assert session.scalar(count) == 10
    for node, query in ("PkdKNN", nearest), ("PkdCount", count):
        text = query.compile(engine, compile_kwargs={"literal_binds": True})
        plan = "\n".join(session.connection().exec_driver_sql(f"EXPLAIN PLAN {text}").scalars())
        assert node in plan, plan
