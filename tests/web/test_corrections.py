"""A preview's corrections, without a browser."""

from functools import partial

import pytest

from fleetdash.web.importer.corrections import Controls, Shown, follow
from fleetdash.web.importer.file_kinds import FILE_KINDS, file_offer
from fleetdash.workspace.store import Workspace
from tests.support import source


class Preview:
    def __init__(self, workspace, text, kind="lives"):
        self.workspace = workspace
        self.file = source(text)
        self.kind = kind
        self.shown = Shown()
        self.choose()

    def choose(self, roles=None, statuses=None, offer=()):
        controls = Controls(
            list((dict(self.shown.controls) | (roles or {})).values()),
            list((dict(self.shown.statuses) | (statuses or {})).values()),
            offer,
        )
        kind, before = FILE_KINDS[self.kind], Shown.model_validate_json(self.shown.model_dump_json())
        read, earlier = partial(kind.understood, self.file), partial(file_offer, self.workspace, kind)
        self.understood, self.shown = follow(before, controls, read, earlier)
        return self.understood

    def keep(self):
        assert self.understood.is_usable
        self.workspace.attachments.add(self.kind, self.shown.to_store(self.file))


@pytest.fixture
def preview(tmp_path):
    return partial(Preview, Workspace(tmp_path))


def coded(*entries):
    return "Hours,Status\n" + "".join(f"{110 * row},{entry}\n" for row, entry in enumerate(entries, 1))


@pytest.mark.parametrize(
    ("answer", "failures"), [({"1": "failed"}, 3), ({"0": "running"}, 3), ({"0": "failed"}, 1), ({"1": "running"}, 1)]
)
def test_censor_must_be_answered_and_one_answer_will_do(preview, answer, failures):
    shown = preview("Hours,Censor\n100,1\n250,1\n300,1\n400,0\n")
    assert (shown.understood.is_usable, shown.understood.sentence) == (False, "")
    assert shown.choose(statuses=answer).sentence.startswith(f"{failures} failure")


def test_each_unknown_entry_is_asked_and_known_ones_keep_their_meaning(preview):
    shown = preview(coded("failed", "K", "Q", "running"))
    assert not shown.choose(statuses={"K": "failed"}).is_usable
    assert shown.choose(statuses={"Q": "running"}).sentence.startswith("2 failures and 2 still running")


def test_the_next_file_is_asked_only_about_entries_that_are_new(preview):
    first = preview(coded("K", "M", "Q"))
    first.choose(statuses={"K": "failed", "M": "failed", "Q": "running"})
    first.keep()
    fewer = preview(coded("k", "Q", "Q", "failed"))
    assert fewer.understood.sentence.startswith("2 failures and 2 still running")
    assert not fewer.choose(offer=[False]).is_usable
    assert fewer.choose(offer=[True]).is_usable
    more = preview(coded("K", "Z", "Q"))
    assert (more.understood.is_usable, more.shown.statuses) == (False, [("K", "failed"), ("Z", ""), ("Q", "running")])


@pytest.mark.parametrize(("kind", "role"), [("lives", "life"), ("parts", "age")])
def test_a_wrong_role_that_spoils_the_cells_can_be_put_right(preview, kind, role):
    shown = preview("Hours,Fitter\n100,day shift\n250,night shift\n", kind)
    assert shown.choose({"Fitter": role}).error
    assert shown.choose({"Hours": role, "Fitter": "ignore"}).is_usable


def test_a_question_is_put_without_a_scenarios_syntax(preview):
    understood = preview("Hours\n100\n").understood
    message = 'Choose columns = { entry = "From", life = "To" }, or name them in failed_values.'
    assert understood.for_page(message) == 'Choose Age at entry for "From" and Life for "To", or name them.'
