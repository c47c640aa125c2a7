from django import template

from approvals.analysis.filed import filed_result

register = template.Library()

register.simple_tag(filed_result)
