//! Tags and pictures. Each text goes by its key in Vorbis comments.

use std::collections::BTreeMap;
use std::io::Cursor;

use id3::frame::{Comment, ExtendedText, Lyrics, Picture, PictureType};
use id3::{Content, Frame, Tag, Version};

use crate::{id3v2, loudness};

/// The keys that have a text frame in ID3. A key is written as the first of its frames.
const FRAMES: [(&str, &str); 19] = [
    ("TITLE", "TIT2"),
    ("SUBTITLE", "TIT3"),
    ("GROUPING", "TIT1"),
    ("ARTIST", "TPE1"),
    ("ALBUMARTIST", "TPE2"),
    ("REMIXER", "TPE4"),
    ("ALBUM", "TALB"),
    ("GENRE", "TCON"),
    ("DATE", "TDRC"),
    ("DATE", "TYER"),
    ("TRACKNUMBER", "TRCK"),
    ("DISCNUMBER", "TPOS"),
    ("COMPOSER", "TCOM"),
    ("COPYRIGHT", "TCOP"),
    ("PUBLISHER", "TPUB"),
    ("ISRC", "TSRC"),
    ("BPM", "TBPM"),
    ("INITIALKEY", "TKEY"),
    ("ENCODER", "TSSE"),
];
/// These describe the old file and not its sound.
const NOT_CARRIED: [&str; 5] = ["ENCODER", "ITUNSMPB", "MAJOR_BRAND", "MINOR_VERSION", "COMPATIBLE_BRANDS"];
/// ID3's code for a language that is not known.
const NO_LANGUAGE: &str = "XXX";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tags {
    texts: BTreeMap<String, Vec<String>>,
    pub pictures: Vec<Picture>,
    /// What only ID3 can hold, such as a DJ program's cue points.
    pub other_frames: Vec<Frame>,
}

/// A picture, whose role is numbered as in ID3 and FLAC.
pub(crate) fn picture(role: u8, media_type: &str, description: &str, data: &[u8]) -> Picture {
    let picture_type = if role == 3 { PictureType::CoverFront } else { PictureType::Undefined(role) };
    Picture { mime_type: media_type.to_owned(), picture_type, description: description.to_owned(), data: data.to_vec() }
}

/// The text of a field that names no encoding, as UTF-8 and up to the zero that may end it.
pub(crate) fn decode(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|byte| *byte == 0).next().unwrap_or_default()).into_owned()
}

impl Tags {
    pub fn is_empty(&self) -> bool {
        self.texts.is_empty() && self.pictures.is_empty() && self.other_frames.is_empty()
    }

    pub fn add(&mut self, key: &str, value: &str) {
        let key = key.to_uppercase();
        if !key.is_empty() && !NOT_CARRIED.contains(&&*key) && !loudness::is_figure(&key) {
            for value in value.split('\0').map(str::trim).filter(|value| !value.is_empty()) {
                self.texts.entry(key.clone()).or_default().push(value.to_owned());
            }
        }
    }

    /// Adds a text unless its key has one already.
    pub fn fill(&mut self, key: &str, value: &str) {
        if !self.texts.contains_key(&key.to_uppercase()) {
            self.add(key, value);
        }
    }

    /// All of a key's texts as one.
    pub fn get(&self, key: &str) -> Option<String> {
        self.texts.get(key).map(|values| values.join("; "))
    }

    pub fn take(&mut self, key: &str) -> Option<String> {
        self.texts.remove(key).map(|values| values.join("; "))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.texts.iter().flat_map(|(key, values)| values.iter().map(move |value| (&**key, &**value)))
    }

    /// Adds a tag of either version. False if it cannot be read.
    pub fn add_id3(&mut self, bytes: &[u8]) -> bool {
        let first_version = || id3::v1::Tag::read_from(Cursor::new(bytes)).ok().map(Tag::from);
        let Some(tag) = id3v2::parse(bytes).or_else(first_version) else { return false };
        for frame in tag.frames().filter(|frame| !loudness::is_figure_frame(frame) && frame.id() != "TLEN") {
            match (frame.content(), FRAMES.iter().find(|(_, id)| *id == frame.id())) {
                (Content::Text(_), Some(("GENRE", _))) => {
                    self.fill("GENRE", &id3::TagLike::genre_parsed(&tag).unwrap_or_default())
                }
                (Content::Text(text), Some((key, _))) => self.fill(key, text),
                (Content::ExtendedText(text), _) => self.fill(&text.description, &text.value),
                (Content::Comment(comment), _) if comment.description.is_empty() => self.fill("COMMENT", &comment.text),
                (Content::Comment(comment), _) => self.fill(&comment.description, &comment.text),
                (Content::Lyrics(lyrics), _) => self.fill("LYRICS", &lyrics.text),
                (Content::Picture(picture), _) => self.pictures.push(picture.clone()),
                _ => self.other_frames.push(frame.clone()),
            }
        }
        true
    }

    /// An ID3v2.4 tag, and whether it holds everything.
    pub fn to_id3(&self) -> (Option<Vec<u8>>, bool) {
        let texts = self.texts.iter().map(|(key, values)| -> Frame {
            let (lang, description) = (NO_LANGUAGE.to_owned(), String::new());
            match (&**key, FRAMES.iter().find(|(known, _)| known == key)) {
                (_, Some((_, id))) => Frame::text(id, values.join("\0")),
                ("COMMENT", _) => Comment { lang, description, text: values.join("\n") }.into(),
                ("LYRICS", _) => Lyrics { lang, description, text: values.join("\n") }.into(),
                _ => ExtendedText { description: key.clone(), value: values.join("; ") }.into(),
            }
        });
        let frames: Vec<_> =
            texts.chain(self.pictures.iter().cloned().map(Frame::from)).chain(self.other_frames.clone()).collect();
        let can_be_written =
            |frame: &&Frame| id3v2::to_bytes(&Tag::from_iter([(*frame).clone()]), Version::Id3v24).is_some();
        let tag: Tag = frames.iter().filter(can_be_written).cloned().collect();
        let bytes = id3v2::to_bytes(&tag, Version::Id3v24);
        let is_whole = bytes.is_some() && tag.frames().count() == frames.len();
        (bytes, is_whole)
    }
}
