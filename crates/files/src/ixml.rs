//! The `iXML` chunk of field recorders and workstations. Edits leave every other byte as it was.

use std::ops::Range;

use roxmltree::{Document, Node};

type Edit = (Range<usize>, String);

/// Removes the figures of loudness. False if it may hold some and cannot be read.
pub(crate) fn remove_loudness(body: &mut Vec<u8>) -> bool {
    let is_figure = |node: &Node<'_, '_>| {
        let name = node.tag_name().name().to_ascii_uppercase();
        name.contains("LOUDNESS") || name.contains("TRUE_PEAK") || ["MAXPEAK", "RMSPOWER"].contains(&&*name)
    };
    let removals = |document: &Document<'_>| {
        let outermost = document
            .descendants()
            .filter(|node| is_figure(node) && !node.ancestors().skip(1).any(|outer| is_figure(&outer)));
        Some(outermost.map(|node| (node.range(), String::new())).collect())
    };
    edit(body, removals) || !mentions(body, b"LOUDNESS")
}

/// Moves the sync points. `start` is the file's time of day in frames, if `bext` gives one. False if they cannot move.
pub(crate) fn stretch(body: &mut Vec<u8>, scale: impl Fn(u64) -> u64, start: Option<u64>) -> bool {
    let moves = |document: &Document<'_>| {
        let stamp = |half| number(document.root(), &format!("TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_{half}"));
        let start = stamp("LO").map(|low| join(low, stamp("HI"))).or(start);
        let mut edits = Vec::new();
        for point in document.descendants().filter(|node| node.has_tag_name("SYNC_POINT")) {
            let is_absolute = text(point, "SYNC_POINT_TYPE")
                .and_then(|kind| kind.text())
                .is_some_and(|kind| kind.trim().eq_ignore_ascii_case("ABSOLUTE"));
            let origin = if is_absolute { start? } else { 0 };
            let old = join(number(point, "SYNC_POINT_LOW")?, number(point, "SYNC_POINT_HIGH"));
            // A point ahead of the file, such as the slate's, is no part of what was stretched.
            let new = old.checked_sub(origin).map_or(old, |offset| origin.saturating_add(scale(offset)));
            let duration = number(point, "SYNC_POINT_EVENT_DURATION").map_or(0, &scale);
            for (name, value) in [("LOW", new & 0xffff_ffff), ("HIGH", new >> 32), ("EVENT_DURATION", duration)] {
                match text(point, &format!("SYNC_POINT_{name}")) {
                    Some(old) => edits.push((old.range(), value.to_string())),
                    None if value > 0 => return None,
                    None => {}
                }
            }
        }
        Some(edits)
    };
    !mentions(body, b"<SYNC_POINT>") || edit(body, moves)
}

pub(crate) fn mentions(body: &[u8], word: &[u8]) -> bool {
    body.windows(word.len()).any(|window| window == word)
}

fn join(low: u64, high: Option<u64>) -> u64 {
    low | high.unwrap_or(0) << 32
}

/// The text in the first element of this name.
fn text<'a, 'input>(parent: Node<'a, 'input>, name: &str) -> Option<Node<'a, 'input>> {
    parent.descendants().find(|node| node.has_tag_name(name))?.first_child().filter(Node::is_text)
}

fn number(parent: Node<'_, '_>, name: &str) -> Option<u64> {
    text(parent, name)?.text()?.trim().parse().ok()
}

fn edit(body: &mut Vec<u8>, find: impl FnOnce(&Document<'_>) -> Option<Vec<Edit>>) -> bool {
    // The parser calls itself for each level, and no real chunk has this many elements open at once.
    const MAX_DEPTH: isize = 64;
    let step = |pair: &[u8]| match pair {
        b"</" | b"/>" => -1,
        [b'<', next] if !b"?!".contains(next) => 1,
        _ => 0,
    };
    if body
        .windows(2)
        .try_fold(0, |depth: isize, pair| Some((depth + step(pair)).max(0)).filter(|depth| *depth < MAX_DEPTH))
        .is_none()
    {
        return false;
    }
    // Recorders pad the text with zeros, and some write Latin-1. The stand-in keeps each byte in its place.
    let ascii: String = body
        .iter()
        .take_while(|byte| **byte != 0)
        .map(|byte| if byte.is_ascii() { char::from(*byte) } else { '_' })
        .collect();
    let skipped = ascii.find('<').unwrap_or(0);
    let Some(mut edits) = Document::parse(&ascii[skipped..]).ok().as_ref().and_then(find) else { return false };
    edits.sort_by_key(|(range, _)| range.start);
    let (mut changed, mut done) = (Vec::new(), 0);
    for (range, text) in edits {
        let Some(kept) = body.get(done..skipped + range.start) else { return false };
        changed.extend([kept, text.as_bytes()].concat());
        done = skipped + range.end;
    }
    changed.extend(&body[done..]);
    *body = changed;
    true
}
