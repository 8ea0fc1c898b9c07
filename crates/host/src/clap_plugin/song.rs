//! The song, from the host's transport.

use clap_sys::events::{
    CLAP_TRANSPORT_HAS_BEATS_TIMELINE, CLAP_TRANSPORT_HAS_SECONDS_TIMELINE, CLAP_TRANSPORT_HAS_TEMPO,
    CLAP_TRANSPORT_HAS_TIME_SIGNATURE, CLAP_TRANSPORT_IS_LOOP_ACTIVE, CLAP_TRANSPORT_IS_PLAYING, clap_event_transport,
};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use fundament_signal::timeline::{Bar, Timeline};

pub fn timeline(transport: &clap_event_transport) -> Timeline {
    let has = |flags| transport.flags & flags == flags;
    let mut timeline = Timeline::default();
    if has(CLAP_TRANSPORT_HAS_TEMPO) {
        timeline.tempo_bpm = transport.tempo;
    }
    // A stopped host repeats one position, which is no song.
    if !has(CLAP_TRANSPORT_IS_PLAYING) {
        return timeline;
    }
    if has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE) {
        timeline.bar.length_beats = Bar::length_of(transport.tsig_num.into(), transport.tsig_denom.into());
    }
    let [position_beats, loop_start, loop_end] = if has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE) {
        let beats = |time| time as f64 / CLAP_BEATTIME_FACTOR as f64;
        (timeline.bar.number, timeline.bar.start_beats) = (transport.bar_number.into(), beats(transport.bar_start));
        [transport.song_pos_beats, transport.loop_start_beats, transport.loop_end_beats].map(beats)
    } else if has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE | CLAP_TRANSPORT_HAS_TEMPO) {
        [transport.song_pos_seconds, transport.loop_start_seconds, transport.loop_end_seconds]
            .map(|time| time as f64 / CLAP_SECTIME_FACTOR as f64 * transport.tempo / 60.0)
    } else {
        return timeline;
    };
    timeline.position_beats = Some(position_beats);
    if has(CLAP_TRANSPORT_IS_LOOP_ACTIVE) { timeline.with_loop([loop_start, loop_end]) } else { timeline }
}
