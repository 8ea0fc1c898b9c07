//! The tags and pictures that Symphonia finds.

use symphonia::core::formats::FormatReader;
use symphonia::core::meta::{RawValue, StandardTag, StandardVisualKey, Tag};

use crate::details::Details;
use crate::format::Kind;
use crate::tags::picture;

/// Adds them to `details`, and returns Apple's note of the encoder's delay, if there is one.
pub(super) fn read(packets: &mut dyn FormatReader, kind: Kind, details: &mut Details) -> Option<String> {
    let mut log = packets.metadata();
    let (revision, mut gapless_note) = (log.skip_to_latest()?, None);
    for part in revision.per_track.iter().map(|track| &track.metadata).chain([&revision.media]) {
        for tag in &part.tags {
            // Ogg's own keys are the ones in use here.
            let key = Some(kind).filter(|kind| *kind == Kind::Mp4).and(usual_key(tag));
            let key = key.unwrap_or_else(|| tag.raw.key.rsplit(':').next().unwrap_or_default());
            match (&tag.std, &tag.raw.value) {
                _ if key == "iTunSMPB" => gapless_note = Some(tag.raw.value.to_string()),
                (Some(StandardTag::Genre(genre)), _) => details.tags.add(key, genre),
                (Some(StandardTag::TrackNumber(number) | StandardTag::DiscNumber(number)), _) if kind == Kind::Mp4 => {
                    details.tags.add(key, &number.to_string());
                }
                (_, RawValue::Binary(_) | RawValue::Flag) => details.lose("other programs' data"),
                (_, value) => details.tags.add(key, &value.to_string()),
            }
        }
        for visual in &part.visuals {
            let role = if matches!(visual.usage, None | Some(StandardVisualKey::FrontCover)) { 3 } else { 0 };
            details.tags.pictures.push(picture(
                role,
                visual.media_type.as_deref().unwrap_or("image/"),
                "",
                &visual.data,
            ));
        }
    }
    gapless_note
}

fn usual_key(tag: &Tag) -> Option<&'static str> {
    Some(match tag.std.as_ref()? {
        StandardTag::TrackTitle(_) => "TITLE",
        StandardTag::Artist(_) => "ARTIST",
        StandardTag::Album(_) => "ALBUM",
        StandardTag::AlbumArtist(_) => "ALBUMARTIST",
        StandardTag::Composer(_) => "COMPOSER",
        StandardTag::Genre(_) => "GENRE",
        StandardTag::Comment(_) => "COMMENT",
        StandardTag::Description(_) => "DESCRIPTION",
        StandardTag::Grouping(_) => "GROUPING",
        StandardTag::Lyrics(_) => "LYRICS",
        StandardTag::Copyright(_) => "COPYRIGHT",
        StandardTag::RecordingDate(_) | StandardTag::ReleaseDate(_) => "DATE",
        StandardTag::TrackNumber(_) => "TRACKNUMBER",
        StandardTag::TrackTotal(_) => "TRACKTOTAL",
        StandardTag::DiscNumber(_) => "DISCNUMBER",
        StandardTag::DiscTotal(_) => "DISCTOTAL",
        StandardTag::Bpm(_) => "BPM",
        StandardTag::Encoder(_) => "ENCODER",
        _ => return None,
    })
}
