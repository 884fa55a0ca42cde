"""A benchmark that was stopped goes on where it was."""

from dataclasses import replace

from benchmarks import parts


def test_a_part_is_measured_again_only_for_other_settings_or_other_code(tmp_path, monkeypatch):
    runs = []

    def part(job):
        runs.append(job.pages)
        yield "Title", [["Pages"], [str(job.pages)]]

    monkeypatch.setitem(parts.PARTS, "part", part)
    job = parts.Job(None, (), (), 2, None, None, tmp_path, jobs=1)
    first = parts.run_part("part", job)
    assert parts.run_part("part", replace(job, jobs=4)) == first == [("Title", [["Pages"], ["2"]])]
    parts.run_part("part", replace(job, pages=3))
    monkeypatch.setattr(parts, "digest_of", lambda folder: "edited")
    parts.run_part("part", job)
    assert runs == [2, 3, 2]
