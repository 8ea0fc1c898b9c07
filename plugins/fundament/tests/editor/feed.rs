//! The channel from the audio thread.

use fundament_ui::signal::feed;

const RATE_HZ: f32 = 48_000.0;

#[test]
fn frames_arrive_in_order_and_bad_samples_as_silence() {
    let ((mut sender, mut receiver), mut frames) = (feed::<2>(), Vec::new());
    receiver.receive(&mut frames, 0.0, RATE_HZ);
    assert!(sender.send([&[0.1, f32::NAN], &[0.2, 1e38]]));
    assert!(sender.send([&[f32::NEG_INFINITY], &[0.3]]));
    receiver.receive(&mut frames, 0.01, RATE_HZ);
    assert_eq!(frames, [[0.1, 0.2], [0.0, 0.0], [0.0, 0.3]]);
}

#[test]
fn a_stalled_editor_loses_frames_and_then_hears_the_present() {
    let ((mut sender, mut receiver), mut frames) = (feed::<1>(), Vec::new());
    receiver.receive(&mut frames, 0.0, RATE_HZ);
    (0..1000).for_each(|_| _ = sender.send([&[0.1; 480]]));
    receiver.receive(&mut frames, 10.0, RATE_HZ);
    assert!(frames.is_empty());
    sender.send([&[0.5; 480]]);
    receiver.receive(&mut frames, 0.01, RATE_HZ);
    assert_eq!(frames, [[0.5]; 480]);
}

#[test]
fn a_reopened_editor_hears_nothing_from_its_last_opening() {
    let ((mut sender, receiver), mut frames) = (feed::<1>(), Vec::new());
    sender.send([&[0.1; 480]]);
    receiver.clone().receive(&mut frames, 0.0, RATE_HZ);
    assert!(frames.is_empty());
}

#[test]
fn silence_wakes_nobody_and_never_crowds_out_the_next_sound() {
    let ((mut sender, mut receiver), mut frames) = (feed::<1>(), Vec::new());
    receiver.receive(&mut frames, 0.0, RATE_HZ);
    sender.send([&[0.1]]);
    assert!((0..1000).all(|_| !sender.send([&[1e-6; 480]])));
    assert!(sender.send([&[0.5]]));
    receiver.receive(&mut frames, 10.0, RATE_HZ);
    assert_eq!(frames.last(), Some(&[0.5]));
}
