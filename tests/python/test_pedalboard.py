"""The VST3s in pedalboard, whose host is JUCE's, as in many workstations."""

import random
from typing import Any

import numpy as np
import pedalboard
import pytest

from common import RATE, SUBJECTS, Audio, Settings, Subject, bass, id_of, loadable, render, set_arguments

pytestmark = pytest.mark.parametrize("subject", SUBJECTS, ids=str)


def load(subject: Subject) -> Any:
    return pedalboard.load_plugin(loadable(subject.vst3))


def apply(plugin: Any, settings: Settings) -> None:
    """Types each value in, which leaves reading it to the plugin, and puts the rest at their defaults."""
    typed = dict(settings)
    for parameter in plugin._parameters:
        text = typed.pop(id_of(parameter.name), None)
        parameter.raw_value = parameter.default_raw_value if text is None else parameter.get_raw_value_for_text(text)
    assert not typed


def bounce(plugin: Any, audio: Audio, rate: int = RATE, block: int = 512) -> Audio:
    # pedalboard hands new values over with the next block, and reads the latency before it.
    plugin.process(np.zeros_like(audio[:, :block]), rate, buffer_size=block)
    return np.asarray(plugin.process(audio, rate, buffer_size=block))


def test_any_order_of_layouts_and_rates_gives_the_commands_audio(subject: Subject) -> None:
    plugin, chance = load(subject), random.Random(1)
    runs = [(settings, channels) for settings in subject.cases for channels in (1, 2)] * 2
    chance.shuffle(runs)
    for settings, channels in runs:
        rate, block = chance.choice([44_100, 48_000, 96_000]), chance.choice([32, 500, 8192])
        audio = bass(0.4, channels, rate)
        apply(plugin, settings)
        expected = render(subject, audio, set_arguments(settings), rate)
        np.testing.assert_array_equal(bounce(plugin, audio, rate, block), expected, f"{settings} {rate} {block}")


def test_the_first_bounce_at_a_new_rate_is_in_time(subject: Subject) -> None:
    plugin = load(subject)
    for rate in (48_000, 96_000, 44_100):
        audio = bass(0.4, 2, rate)
        np.testing.assert_array_equal(plugin.process(audio, rate), render(subject, audio, [], rate), str(rate))


def test_a_saved_state_gives_the_same_values_and_audio(subject: Subject) -> None:
    saved, loaded, audio = load(subject), load(subject), bass(0.4, 2)
    apply(saved, subject.cases[-1])
    expected = bounce(saved, audio)
    loaded.raw_state = saved.raw_state
    assert [each.string_value for each in loaded._parameters] == [each.string_value for each in saved._parameters]
    np.testing.assert_array_equal(bounce(loaded, audio), expected)


def test_parameters_can_be_set_by_name_in_their_own_units(subject: Subject) -> None:
    plugin, audio = load(subject), bass(0.4, 2)
    unity = bounce(plugin, audio)
    plugin.output = -6.0
    np.testing.assert_allclose(bounce(plugin, audio), unity * 10 ** (-6 / 20), rtol=0.01, atol=1e-6)
