from django.contrib.auth.models import User
from django.contrib.gis.db import models


class Shop(models.Model):
    owner = models.ForeignKey(User, on_delete=models.CASCADE)
    name = models.CharField(max_length=50, unique=True)
    details = models.JSONField(default=dict)
    at = models.PointField(srid=3857)
