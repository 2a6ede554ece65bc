from bench.base.memo import as_last_time


def test_the_work_is_done_again_only_for_other_arguments():
    calls = []

    @as_last_time
    def total(levels, more):
        calls.append(1)
        return sum(levels.values()) + sum(more)

    levels, more = {1: 1, 2: 0}, [5]
    assert [total(levels, more), total({1: 1, 2: 0}, [5]), len(calls)] == [6, 6, 1]
    levels[2] = 1
    assert total(levels, more) == 7
    more.append(1)
    assert total(levels, more) == 8
