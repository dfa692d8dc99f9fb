"""Quick limits that hold whatever is chosen: earliest times, a horizon, the least cost."""

from crashdesk.schedule import Network, Plan


def cheapest_plan(network: Network) -> Plan:
    """The least direct cost, and among equals the faster mode."""
    return Plan(
        tuple(
            min(allowed, key=lambda mode: (costs[mode], durations[mode]))
            for allowed, costs, durations in zip(
                network.allowed, network.costs, network.durations, strict=True
            )
        )
    )


def fastest_plan(network: Network) -> Plan:
    """Every activity at its shortest. With links to a finish, another plan may be shorter."""
    return Plan(
        tuple(
            min(allowed, key=lambda mode: (durations[mode], costs[mode]))
            for allowed, costs, durations in zip(
                network.allowed, network.costs, network.durations, strict=True
            )
        )
    )


def least_direct_cost(network: Network) -> int:
    return sum(
        min(costs[mode] for mode in allowed)
        for allowed, costs in zip(network.allowed, network.costs, strict=True)
    )


def extreme_times(network: Network, *, latest: bool = False) -> list[dict[int, tuple[int, int]]]:
    """For each activity and allowed mode, a (start, finish) that no schedule comes before.

    With ``latest``, one that no schedule comes after if it starts everything as early as it can.
    """
    pick = max if latest else min
    times: list[dict[int, tuple[int, int]]] = [{} for _ in range(network.size)]
    for index in network.order:
        demands = []
        for arc in network.arcs_into[index]:
            before = times[arc.predecessor]
            by_lag: dict[int, tuple[int, int]] = {}
            for mode, both in before.items():
                candidate = (both[arc.from_finish], mode)
                by_lag[arc.lags[mode]] = pick(candidate, by_lag.get(arc.lags[mode], candidate))
            demands.append((arc, list(by_lag.values())))
        for mode in network.allowed[index]:
            duration = network.durations[index][mode]
            floor = network.start_to_finish_at(index, network.finish_floors[index], duration, True)
            first = network.start_floors[index]
            start = max(first, floor)
            for arc, options in demands:
                least = pick(network.start_after(arc, *option, duration) for option in options)
                start = max(start, least)
                first = first if arc.to_finish else max(first, least)
            start = network.next_start(index, start, duration)
            finish = network.finish(index, start, duration)
            if network.project.crews == "apart" and duration and not latest:
                # What binds the finish holds back only the last of several shares.
                needs = network.project.activities[index].modes[mode].needs
                if sum(count for _, count in needs) > 1:
                    start = network.next_start(index, first, duration)
            times[index][mode] = (start, finish)
    return times


def least_duration(network: Network) -> int:
    """No schedule is shorter. Where no link goes to a finish, the fastest plan usually meets it."""
    return max(min(finish for _, finish in each.values()) for each in extreme_times(network))


def longest_early_duration(network: Network) -> int:
    """No choice of modes takes longer if all starts as early as it can, staff aside."""
    times = extreme_times(network, latest=True)
    return max(max(finish for _, finish in each.values()) for each in times)
