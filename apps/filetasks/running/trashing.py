"""One batch of a delete that goes to the trash."""

from apps.filetasks.models import TrashedFile
from apps.filetasks.running.work import Work
from apps.filetasks.trash import bins, putting


def trash(work: Work) -> None:
    journal = TrashedFile.objects.filter(task=work.task)
    putting.finish(journal)
    # What an earlier run took is not taken again: another file may have its name by now.
    taken = set(journal.values_list("number", flat=True))
    steps = [step for step in work.steps if step.item not in taken]
    rows = putting.rows_for(work.task, {step.item: work.sources.place(step.item) for step in steps})
    with work.lease.working():
        TrashedFile.objects.bulk_create(rows, batch_size=500)
    origins = bins.Origins(rows)
    for step, row in zip(steps, rows, strict=True):
        work.begin(step)
        try:
            putting.move_in(*work.sources.at(step), origins.box(row))
        except OSError as error:
            work.failed(step, error)
    work.sources.sync(whole=lambda _: False)
    bins.sync(origins.box(row).parent for row in rows)
    putting.finish(journal)
    work.task.done_items = journal.count()
