"""Every figure that is printed, with what each of Fundament's modes should reach."""

from collections.abc import Callable

from .audio import BASS_TOP_HZ, LAPTOP_HZ, PHONE_HZ, Enhancer, Processor, Signal
from .material import band, lines, mixes, one_shots
from .measures import hard_cases, hits, jobs, music, sub, tones
from .subjects.fundament import Fundament
from .table import ANY, Figure, Target


def at_most(*limits: float) -> list[Target]:
    return [Target(high=limit) for limit in limits]


def at_least(*limits: float) -> list[Target]:
    return [Target(low=limit) for limit in limits]


def noise_db(enhancer: Enhancer, line: str) -> list[float]:
    return [music.noise_db(enhancer(hz), hz, line) for hz in (LAPTOP_HZ, PHONE_HZ)]


# `harmonics` is at its default, 9 dB under the bass.
NEAR_DEFAULT_LEVEL = Target(-10.5, -7.5)
ALIKE_AND_NOT_EARLY = at_least(0.98) + at_most(-60)

MUSIC: list[Figure[Enhancer]] = [
    Figure(
        "Level, dB: lines / mixes",
        lambda enhancer: [
            music.level_against_bass_db(enhancer(LAPTOP_HZ), pieces)
            for pieces in (lines.on_every_bass("plain"), mixes.mixes())
        ],
        live=[NEAR_DEFAULT_LEVEL, Target(-11, -7.5)],
    ),
    Figure(
        "Noise, dB: laptop / phone",
        lambda enhancer: noise_db(enhancer, "plain"),
        live=at_most(-14, -10),
        studio=at_most(-21, -16.5),
        headline=at_most(-20.5, -16.5),
    ),
    Figure(
        "Notes too high, %",
        lambda enhancer: music.too_high_percent(enhancer(LAPTOP_HZ), "plain"),
        at_most(3),
        headline=at_most(0.5),
    ),
    Figure("Fast riff's noise, dB: laptop / phone", lambda enhancer: noise_db(enhancer, "fast")),
    Figure("Fast riff's notes too high, %", lambda enhancer: music.too_high_percent(enhancer(LAPTOP_HZ), "fast")),
    Figure("Low tuning's noise, dB: laptop / phone", lambda enhancer: noise_db(enhancer, "low")),
    Figure("Low tuning's notes too high, %", lambda enhancer: music.too_high_percent(enhancer(LAPTOP_HZ), "low")),
    Figure(
        "Mud, dB",
        lambda enhancer: music.mud_db(enhancer(LAPTOP_HZ)),
        live=at_most(-7),
        studio=at_most(-9),
        poly=at_most(-11),
    ),
]


def kick(title: str, from_hz: float, to_hz: float, live_percent: float) -> Figure[Enhancer]:
    return Figure(
        f"{title}: lag, ms / locked, %",
        lambda enhancer: hits.chirp_lag_ms_and_locked_percent(enhancer(BASS_TOP_HZ), from_hz, to_hz),
        live=[Target(-1.5, 1.5), *at_least(live_percent)],
        studio=[Target(-1, 1), *at_least(92)],
        poly=[Target(-1, 1), *at_least(95)],
    )


HARMONICS: list[Figure[Enhancer]] = [
    Figure(
        "Level on a tone, dB: harmonics / leak",
        lambda enhancer: tones.level_and_leak_db(enhancer(BASS_TOP_HZ)),
        live=[Target(-10, -8), *at_most(-45)],
    ),
    Figure(
        "Level on one-shots, dB",
        lambda enhancer: hits.level_against_bass_db(enhancer(BASS_TOP_HZ)),
        live=[NEAR_DEFAULT_LEVEL],
    ),
    Figure("Level spread, dB", lambda enhancer: tones.level_spread_db(enhancer(BASS_TOP_HZ)), live=at_most(0.1)),
    Figure(
        "Unevenness, dB: at 150 Hz / at 500 Hz",
        lambda enhancer: [tones.unevenness_db(enhancer(hz), hz) for hz in (BASS_TOP_HZ, PHONE_HZ)],
        live=at_most(2, 2),
    ),
    Figure(
        "Inharmonic, dB: sine / rich note",
        lambda enhancer: tones.inharmonic_db(enhancer(BASS_TOP_HZ)),
        live=at_most(-85, -60),
    ),
    Figure(
        "Intermodulation, dB: above / inside the bass",
        lambda enhancer: tones.intermodulation_db(enhancer(BASS_TOP_HZ)),
        live=[*at_most(-60), ANY],
        studio=at_most(-60, -40),
    ),
    Figure("Reinforcement, dB", lambda enhancer: tones.reinforcement_db(enhancer(BASS_TOP_HZ)), live=at_least(5)),
    Figure(
        "Headroom cost, dB",
        lambda enhancer: tones.headroom_cost_db(enhancer(BASS_TOP_HZ)),
        live=at_most(1.2),
        studio=at_most(1),
    ),
    Figure(
        "Real cost, dB: kicks / basses",
        lambda enhancer: [
            hits.real_cost_db(enhancer(BASS_TOP_HZ), names) for names in (one_shots.KICKS, one_shots.BASSES)
        ],
        live=at_most(2.4, 3.4),
        studio=at_most(1.5, 3),
        headline=[*at_most(1.65), ANY],
    ),
    kick("Slow kick", 70, 30, live_percent=75),
    kick("Fast kick", 150, 45, live_percent=70),
    Figure(
        "Equal kicks: likeness / pre-echo, dB",
        lambda enhancer: hits.likeness_and_pre_echo_db(enhancer(BASS_TOP_HZ), "bd_808"),
        live=ALIKE_AND_NOT_EARLY,
        places=2,
    ),
    Figure(
        "Crosstalk, dB: three pairs",
        lambda enhancer: [hits.crosstalk_db(enhancer(BASS_TOP_HZ), *pair) for pair in one_shots.pairs()],
        studio=at_most(-8, -1, -5),
        poly=at_most(-10, -3, -8),
    ),
]

SUB: list[Figure[Processor]] = [
    Figure(
        "Right notes, %",
        lambda add_sub: music.right_notes_percent(add_sub, "plain"),
        live=at_least(88),
        studio=at_least(96),
        headline=at_least(98.5),
    ),
    Figure(
        "Right notes in a mix, %",
        lambda add_sub: music.right_notes_percent(band.in_a_mix(add_sub), "plain"),
        headline=at_least(96),
    ),
    Figure("Fast riff's right notes, %", lambda add_sub: music.right_notes_percent(add_sub, "fast")),
    Figure(
        "Impurity, dB: sine / with overtones",
        lambda add_sub: [sub.impurity_db(add_sub, partials_db) for partials_db in ((0,), (0, 3, -3, -6))],
        live=at_most(-50, -35),
        studio=at_most(-70, -50),
    ),
    Figure("Share that follows a plucked line, %", sub.following_percent, live=at_least(92), studio=at_least(98)),
    Figure(
        "Equal kicks: likeness / pre-echo, dB",
        lambda add_sub: hits.likeness_and_pre_echo_db(add_sub, "drum_heavy_kick"),
        live=ALIKE_AND_NOT_EARLY,
        places=2,
    ),
]


def learning(sounds: str, pieces: Callable[[], list[Signal]], least_gain_db: float) -> Figure[Fundament]:
    return Figure(
        f"Learn on {sounds}, dB: gain / peak / level",
        lambda fundament: jobs.learning_db(fundament, pieces()),
        studio=[*at_least(least_gain_db), *at_most(1), ANY],
    )


JOBS: list[Figure[Fundament]] = [
    Figure(
        "Leveller, dB: mean spread / worst spread / movement", jobs.levelling_db, studio=at_most(1.2, 1.2, 1), places=2
    ),
    learning("kicks", lambda: one_shots.in_silence(one_shots.KICKS), 8),
    learning("bass lines", lambda: lines.on_every_bass("plain"), 3),
    learning("mixes", mixes.mixes, 1),
]

HARD_CASES: list[Figure[Fundament]] = [
    Figure("Ringing string, cents", hard_cases.ringing_string_cents, live=at_most(50)),
    Figure("Slides, degrees", hard_cases.slides_degrees, live=at_most(20)),
    Figure("Legato, dB", hard_cases.legato_db, live=at_most(4)),
    Figure("Rumble, dB", hard_cases.rumble_db, live=at_most(-30)),
    Figure("First sample, dBFS", hard_cases.first_sample_dbfs, live=at_most(-60)),
]
