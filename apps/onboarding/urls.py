from apps.core.api.views import route
from apps.onboarding.viewsets import RegistrationViewSet

urlpatterns = [route("api/auth/register", RegistrationViewSet, post="register")]
