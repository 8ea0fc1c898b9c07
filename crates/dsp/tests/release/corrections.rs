//! Where the sound has left its record on purpose: less noise, a right note and right timing are corrections.

/// A correction holds for a sound at settings that have all these words, in these octaves.
pub struct Correction {
    pub sounds: &'static [&'static str],
    pub words: &'static str,
    pub octaves_hz: &'static [f64],
    /// The least and the most that such an octave may have moved.
    pub change_db: [f64; 2],
}

const THUMPING: &[&str] = &["sine-41", "sine-62", "pluck", "short-kick", "long-kick"];
const RICH_NOTES: &[&str] = &["pluck", "saw"];

pub const CORRECTIONS: &[Correction] = &[
    // Timing: live's harmonics were 11 ms late, and took away from a note's own partials where they now add to them.
    Correction { sounds: RICH_NOTES, words: "mode=live", octaves_hz: &[125.0, 250.0, 500.0], change_db: [0.0, 5.0] },
    // Noise: two partials in the band beat, and their difference put back the fundamental that `bass=off` takes out.
    Correction {
        sounds: RICH_NOTES,
        words: "cutoff=200 bass=off",
        octaves_hz: &[62.5, 125.0],
        change_db: [-40.0, 0.0],
    },
    // The note: the harmonics were weighted for the mean frequency of the band, and are now weighted for the note.
    Correction {
        sounds: RICH_NOTES,
        words: "cutoff=200 bass=off",
        octaves_hz: &[250.0, 500.0, 1000.0],
        change_db: [-3.5, 3.0],
    },
    Correction { sounds: RICH_NOTES, words: "speaker=500", octaves_hz: &[1000.0], change_db: [0.0, 3.5] },
    // The note: poly gave the second partial harmonics of its own, which implied a note an octave up.
    Correction { sounds: &["saw"], words: "mode=poly", octaves_hz: &[250.0, 500.0], change_db: [-2.5, 0.0] },
    // Noise: the ramps left a thump under a kick, and under the start of a note.
    Correction { sounds: THUMPING, words: "generator=integrate-dump", octaves_hz: &[31.25], change_db: [-6.0, 0.0] },
    Correction {
        sounds: THUMPING,
        words: "generator=full-wave-integrator",
        octaves_hz: &[31.25],
        change_db: [-6.0, 0.0],
    },
    // Noise: the start of a note over the cutoff splattered under its second harmonic.
    Correction { sounds: &["sine-98"], words: "cutoff=80", octaves_hz: &[125.0], change_db: [-20.0, 0.0] },
    // The note: the sub lay under half the pitch at the start of a fast sweep.
    Correction { sounds: &["short-kick"], words: "sub=0 listen=sub", octaves_hz: &[125.0], change_db: [0.0, 5.0] },
    // Noise: a sub under a kick that starts at 160 Hz has nothing of its own over 80 Hz.
    Correction {
        sounds: &["short-kick"],
        words: "mode=live sub=0 listen=sub",
        octaves_hz: &[125.0],
        change_db: [-5.0, 0.0],
    },
    // Timing: live's unison fell out of phase with a sweep, and now adds to it as studio's does.
    Correction {
        sounds: &["long-kick"],
        words: "mode=live sub_unison=0",
        octaves_hz: &[31.25, 62.5, 125.0],
        change_db: [0.0, 9.0],
    },
    // The budget: live went 0.7 dB over it here.
    Correction {
        sounds: &["sine-62"],
        words: "mode=live peak_budget=1",
        octaves_hz: &[250.0, 500.0],
        change_db: [-7.0, 0.0],
    },
    // Timing: the harmonics are on a rich note's own partials from its start, and so add a little more to them.
    Correction { sounds: &["saw"], words: "duck_target=added", octaves_hz: &[250.0], change_db: [0.0, 2.0] },
];

impl Correction {
    pub fn covers(&self, sound: &str, settings: &str, octave_hz: f64, change_db: f64) -> bool {
        self.sounds.contains(&sound)
            && self.words.split(' ').all(|word| settings.split(' ').any(|setting| setting == word))
            && self.octaves_hz.contains(&octave_hz)
            && (self.change_db[0]..=self.change_db[1]).contains(&change_db)
    }
}
