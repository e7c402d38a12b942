"""What may be asked of a listing."""

from rheoduct_jobs import limits
from rheoduct_jobs.inputs.fields import Choice, Count, Text
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.store.models import STATUSES


class PageQuery(Schema):
    limit = Count("Items on a page", (1, limits.PAGE), default=50)
    cursor = Count("Cursor", (0, 2**53), optional=True, hint="The `next` of the page before.")


class JobsQuery(PageQuery):
    kind = Choice("Kind", all_kinds(), optional=True)
    status = Choice("Status", STATUSES, optional=True)
    design = Text("Design", limits.DESIGN_CHARACTERS, optional=True)
    id_prefix = Text("Start of the id", 36, optional=True, hint="Only those whose id starts with this text.")


class AuditQuery(PageQuery):
    subject = Text("Subject", 36, optional=True, hint="The id of a job, a study or a file, or `keys`, or `signing`.")
    action = Text("Action", 40, optional=True, hint="Such as job.approved.")
