from django.urls import path

from apps.links import views

urlpatterns = [
    path("share/<token>", views.entrance, name="share"),
    path("share/<token>/attachments/<id>", views.attachment),
]
