"""A full set of braking curves as exact arcs, against stepping by 0.1 km/h in plain Python.

Both sides start from the same train and track, and give EBD, SBD, GUI, EBI, SBI1, SBI2, W, P and I
at every 0.1 km/h up to the train's speed. Their results are compared before anything is timed.
"""

import time

import numpy as np

from benchmarks.figures import Figure
from field_sim.etcs.braking.basics import KMH, Profile, Steps
from field_sim.etcs.braking.limits import Stop, TargetCurves
from field_sim.etcs.braking.model import BrakingModel, Track
from field_sim.etcs.braking.train import Lambda, NormalService, TrainData, brakes_of
from field_sim.etcs.braking.values import NationalValues

TARGET = 20
STEP = 0.1 * KMH
COUNT = 1601
NORMAL = NormalService((Steps.of(0.5),))
TRAIN = TrainData(300, 160 * KMH, "passenger-p", Lambda(135), normal_service=NORMAL)
TRACK = Track(Profile.of([(0, 0), (3000, 4), (4200, -6), (5100, 2), (5700, -3)]))
NATIONAL = NationalValues(q_nvguiperm=True)
STOP = Stop(6000, 6050)


def exact():
    curves = TargetCurves(BrakingModel(TRAIN, TRACK, NATIONAL), STOP)
    speeds = np.arange(COUNT) * STEP
    at = curves.limits(speeds)
    drawn = [curve.position(speeds) for curve in (curves.ebd, curves.sbd, curves.gui)]
    return [*drawn, at.ebi, at.sbi1, at.sbi2, at.warning, at.permitted, at.indication]


def stepped_curve(brake, gradients, position, count):
    positions = [position]
    for index in range(count - 1):
        speed = (index + 0.5) * STEP
        gradient = gradients(position)
        rate = brake(speed) + 9.81 * gradient / (1150 if gradient > 0 else 1020)
        position -= speed * STEP / rate
        positions.append(position)
    return positions


def stepped():
    brakes = brakes_of(TRAIN, NATIONAL)
    gradients = TRACK.gradients.under_train(TRAIN.length)
    t_be, t_bs = brakes.t_be.to_stop, brakes.t_bs.to_stop
    t_indication = max(0.8 * t_bs, 5) + 4
    ebd = stepped_curve(brakes.safe, gradients, STOP.supervised, COUNT + 60)
    sbd = stepped_curve(brakes.service, gradients, STOP.position, COUNT)
    gui = stepped_curve(NORMAL.models[0], gradients, STOP.position, COUNT)
    gui_svl = stepped_curve(NORMAL.models[0], gradients, STOP.supervised, COUNT)
    rows = []
    for index in range(COUNT):
        speed = index * STEP
        true_speed = speed + (2 + 10 * max(speed / KMH - 30, 0) / 470) * KMH
        ebi = ebd[round(true_speed / STEP)] - true_speed * t_be
        sbi1, sbi2 = sbd[index] - speed * t_bs, ebi - speed * t_bs
        sbi = min(sbi1, sbi2)
        permitted = min(sbi - 4 * speed, gui[index], gui_svl[index])
        limits = (ebi, sbi1, sbi2, sbi - 2 * speed, permitted, permitted - speed * t_indication)
        rows.append((ebd[index], sbd[index], gui[index], *limits))
    return rows


def cpu_seconds(function, calls):
    start = time.process_time()
    for _ in range(calls):
        function()
    return (time.process_time() - start) / calls


def timings():
    """CPU seconds for one set, stepped and exact: the best of seven alternating rounds."""
    gap = np.abs(np.array(exact()) - np.array(stepped()).T).max()
    if not gap < 2:
        raise AssertionError(f"The two methods differ by {gap:.2f} m.")
    rounds = [(cpu_seconds(stepped, 20), cpu_seconds(exact, 400)) for _ in range(7)]
    return tuple(map(min, zip(*rounds, strict=True)))


def figures():
    slow, fast = timings()
    yield Figure("Braking curves, stepped / exact", 1e3 * slow, 1e3 * fast, "ms", least=TARGET)
