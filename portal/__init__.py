"""The Django project and the operator's side of the portal."""
