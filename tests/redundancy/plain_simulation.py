"""One history at a time, read straight from a scenario's keys. It shares no code with the solvers.

A common cause is a shock that fails each copy, and not one more element. Each history is followed to the horizon, and
on to its first loss.
"""

import math
import random
from collections import Counter
from types import SimpleNamespace

import numpy as np


class Element:
    def __init__(self, name):
        self.name = name
        self.left = 0.0  # running hours
        self.back = None  # the end of its repair, while it is down

    def works(self):
        return self.back is None

    def elements(self, only_running=False):
        return [self] if self.works() or not only_running else []


class Group:
    def __init__(self, keys, members):
        self.keys, self.members, self.stuck = keys, members, False

    def sound(self):
        return [each for each in self.members if each.works()]

    def works(self):
        return not self.stuck and len(self.sound()) >= self.keys["need"]

    def elements(self, only_running=False):
        members = self.members
        if only_running and self.keys.get("standby"):
            waiting = members if self.stuck else self.sound()[self.keys["need"] :]
            members = [each for each in members if each not in waiting]
        return [element for each in members for element in each.elements(only_running)]


def draw(source, law, share=1.0):
    if law["name"] == "exponential":
        return source.expovariate(share / law["mean"])
    if law["name"] == "uniform":
        return law["max"] * (1 - source.random() ** (1 / share))
    return source.weibullvariate(law["scale"] / share ** (1 / law["shape"]), law["shape"])


def history(keys, source):
    repair, horizon, common = keys["repair"], keys["horizon_hours"], keys.get("common_cause", {})
    shared, standbys = {name: Element(name) for name in keys.get("shared", [])}, []

    def build(block):
        if isinstance(block, str):
            return shared.get(block) or Element(block)
        group = Group(block, [build(each) for each in block["of"]])
        standbys.extend([group] if block.get("standby") else [])
        return group

    def renew(element):
        element.left, element.back = draw(source, keys["elements"][element.name], 1 - common.get(element.name, 0)), None

    def back_at(name, now):
        interval, landing = keys.get("inspected_every", {}).get(name), repair.get("time")
        if repair["rule"] == "none":
            return math.inf
        if repair["rule"] == "delay":
            found = math.ceil(now / interval) * interval if interval else now
            return found + (draw(source, repair["law"]) if "law" in repair else repair["time"])
        due = (now // landing * landing // interval + 1) * interval if interval else now
        return math.ceil(due / landing) * landing

    system = build(keys["structure"])
    elements = list(dict.fromkeys(system.elements()))
    for element in elements:
        renew(element)
    shocks = {name: draw(source, keys["elements"][name], share) for name, share in common.items()}
    now, downtime, losses, first = 0.0, 0.0, 0, None
    while first is None or now < horizon:
        running, worked = dict.fromkeys(system.elements(only_running=True)), system.works()
        coming = [(now + each.left, each) for each in running] + [(time, name) for name, time in shocks.items()]
        time, event = min(
            [*coming, *((each.back, each) for each in elements if not each.works())], key=lambda pair: pair[0]
        )
        downtime += 0 if worked else max(min(time, horizon) - now, 0)
        if time == math.inf:
            break
        for element in running:
            element.left -= time - now
        now, sound = time, [len(group.sound()) for group in standbys]
        if isinstance(event, str):
            is_once = repair["rule"] == "none"
            shocks[event] = math.inf if is_once else now + draw(source, keys["elements"][event], common[event])
            back = back_at(event, now)
            for element in elements:
                if element.name == event:
                    element.back = max(back, element.back or 0)
        elif event.works():
            event.back = back_at(event.name, now)
        else:
            renew(event)
            for group in standbys:
                group.stuck &= event not in group.elements()
        for group, before in zip(standbys, sound, strict=True):
            if group.keys["need"] <= len(group.sound()) < before:
                group.stuck = source.random() > group.keys.get("switch_chance", 1)
        if worked and not system.works():
            losses += now < horizon
            first = first or (now, event if isinstance(event, str) else event.name)
    return *first, downtime / horizon, losses / horizon


def simulated(keys, runs, seed=1):
    source = random.Random(seed)
    lives, last, down, losses = zip(*(history(keys, source) for _ in range(runs)), strict=True)
    shares = {name: count / runs for name, count in Counter(last).items()}
    return SimpleNamespace(lives=np.array(lives), last=shares, down=np.array(down), losses=np.array(losses))
