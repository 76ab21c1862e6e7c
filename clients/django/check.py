"""Runs a small GeoDjango application against the pkdb on MYSQL_TCP_PORT."""
import io
import os

import django
from django.conf import settings

settings.configure(
    DATABASES={"default": {
        "ENGINE": "django.contrib.gis.db.backends.mysql",
        "HOST": "127.0.0.1", "PORT": os.environ["MYSQL_TCP_PORT"], "USER": "root", "NAME": "django",
    }},
    INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth", "django.contrib.sessions", "django.contrib.gis", "shops"],
    DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
    SECRET_KEY="only for this check",
    DEBUG=True,
)
django.setup()

from django.contrib.auth.models import User
from django.contrib.gis.db.models.functions import Distance
from django.contrib.gis.geos import Point, Polygon
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from shops.models import Shop


def command(*args):
    out = io.StringIO()
    call_command(*args, stdout=out)
    return out.getvalue()


def last_plan():
    query = connection.queries[-1]["sql"]
    with connection.cursor() as cursor:
        cursor.execute("EXPLAIN PLAN " + query)
        return "\n".join(row[0] for row in cursor.fetchall())


command("migrate", "auth")
command("migrate", "--run-syncdb")
assert "No migrations to apply" in command("migrate", "--run-syncdb")
assert "at = models.PointField" in command("inspectdb", "shops_shop")

owner = User.objects.create_user("owner")
Shop.objects.bulk_create(Shop(owner=owner, name=f"shop {i}", at=Point(i, 1), details={"n": i}) for i in range(20))

with transaction.atomic():
    shop = Shop.objects.select_for_update().get(details__n=19)
    shop.name = "Shop 19"
    shop.save()
    try:
        with transaction.atomic():
            Shop.objects.filter(name="shop 3").delete()
            Shop.objects.create(owner=owner, name="SHOP 4", at=Point(0, 0))
        raise AssertionError("a repeated name was accepted")
    except IntegrityError:
        pass
assert Shop.objects.count() == 20 and Shop.objects.latest("id").name == "Shop 19"

here = Point(3.2, 1, srid=3857)
nearest = list(Shop.objects.annotate(d=Distance("at", here)).order_by("d")[:3])
assert "PkdKNN" in last_plan()
assert [shop.name for shop in nearest] == ["shop 3", "shop 4", "shop 2"], nearest

count = Shop.objects.filter(at__within=Polygon.from_bbox((-1, 0, 9.5, 9))).count()
assert "PkdCount" in last_plan()
assert count == 10, count
