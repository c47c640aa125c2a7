import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connection, transaction

from portal.core.digests import sha256
from tests.acting import approve, submit


@pytest.fixture
def approved(cast, kobuleti):
    """With stand-in files: the audit reads only their bytes."""
    submission = submit(kobuleti)
    for number in range(4):
        content = b"%PDF" + b" signed" * number
        submission.document.revisions.create(
            number=number, sha256=sha256(content), file=ContentFile(content, "plan.pdf")
        )
    approve(cast, submission)
    type(submission.document).objects.update(state="done")
    return submission


def test_an_untouched_record_passes(approved, capsys):
    call_command("audit")
    assert "intact: 3 events" in capsys.readouterr().out


TAMPERING = {
    "UPDATE workflow_event SET reason = 'x' WHERE sequence = 2": "Event 2 has been altered",
    "DELETE FROM workflow_event WHERE sequence = 2": "missing between 1 and 3",
    "DELETE FROM workflow_event WHERE sequence = 3": "its head records 3",
    "DELETE FROM workflow_chainhead": "beyond the chain's head",
    "UPDATE workflow_submission SET valid_until = '2099-01-01'": "dates differ from those",
    "UPDATE workflow_filing SET snapshot_json = snapshot_json || ' '": "snapshot has been altered",
    "UPDATE workflow_filing SET result_json = '{}'": "result has been altered",
    "DELETE FROM workflow_filing": "copy of record has been removed",
    "UPDATE workflow_limit SET t_year = t_year * 2": "limits differ",
    "DELETE FROM documents_revision WHERE number = 3": "a revision has been removed",
    "DELETE FROM documents_signature WHERE number = 2": "signatures are not those",
    "UPDATE plans_facility SET operator_id = operator_id + 1": "holder is not the one on record",
}


def test_each_altered_or_removed_row_is_found(approved):
    for statement, finding in TAMPERING.items():
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
            with pytest.raises(CommandError, match=finding):
                call_command("audit")
            transaction.set_rollback(True)


def test_an_altered_or_missing_file_is_found(approved):
    file = approved.document.latest().file
    with file.open("ab") as stored:
        stored.write(b"!")
    with pytest.raises(CommandError, match="revision 3: its file has been altered"):
        call_command("audit")
    file.storage.delete(file.name)
    with pytest.raises(CommandError, match="revision 3: its file is missing"):
        call_command("audit")
