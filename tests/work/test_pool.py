from queue import SimpleQueue

import rprs
from benchmarks import workloads
from rprs._model.tasks import Solve
from rprs._work import pool
from rprs._work.messages import Budget
from tests.support.harness import EXPLOSIVE


def solved_side_by_side(lines, seconds):
    checked, ended = rprs.parse("\n".join(lines))._checked, SimpleQueue()
    jobs = [
        pool.Job(checked.system, Solve(query.question), Budget(seconds), ended.put)
        for query in checked.queries
    ]
    workers = pool.Pool(2)
    try:
        workers.submit(*jobs)
        while ended.get(timeout=120) is not jobs[-1]:
            pass
        return jobs
    finally:
        workers.close()


def test_queries_with_one_goal_share_one_saturation(monkeypatch):
    monkeypatch.setattr(pool, "_SECONDS_PER_RULE", 1)
    first, second = solved_side_by_side(workloads.program(4000), 120)
    assert first.finished.saturations > 0
    assert (second.finished.ending, second.finished.saturations) == ("done", 0)


def test_a_query_does_not_wait_for_ever_for_one_with_its_goal():
    hard = EXPLOSIVE.partition(" in ")[2].partition(". ")[0].replace(" a ", " s0 ")
    *system, easy, _ = workloads.program(4000)
    first, second = solved_side_by_side(
        [*system, f"query hard: reach State from {hard}", easy], 600
    )
    assert (first.is_cancelled, second.outcome.verdict) == (True, "bounded")
