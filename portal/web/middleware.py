from csp.constants import SELF, UNSAFE_EVAL, UNSAFE_INLINE
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from calculations.messages import InputError
from portal.refusals import TooManyTries, WrongState
from portal.translating import translated


class RefusalMiddleware(MiddlewareMixin):
    """A page for a refusal that no form has caught."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError):
            causes, status = [translated(problem.cause) for problem in error.problems], 400
        elif isinstance(error, WrongState | TooManyTries):
            causes, status = [str(error)], error.status
        else:
            return None
        return render(request, "refused.html", {"causes": causes}, status=status)


class AdminPolicyMiddleware(MiddlewareMixin):
    """The admin theme runs on Alpine.js, which evaluates its attributes."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if request.path.startswith("/admin/"):
            response._csp_replace = {  # type: ignore[attr-defined]
                "script-src": [SELF, UNSAFE_EVAL],
                "style-src": [SELF, UNSAFE_INLINE],
            }
        return response
