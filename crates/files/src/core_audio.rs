//! Apple's speaker layouts, which CAF, AIFF and QuickTime share. Their channels come in many orders, and WAV has one.

use crate::block::Block;
use crate::bytes::Order;
use crate::decoder::{Audio, Decoder};
use crate::error::{Error, Warnings};
use crate::metadata::Metadata;

/// The tags of a layout that is given as a label for each channel, and as WAV's mask.
const USES_LABELS: u64 = 0;
const USES_MASK: u64 = 1;
const LABELS_AT: usize = 12;
const LABEL_BYTES: usize = 20;

/// The speakers in the order of WAV's bits, which is also that of the labels from 1 up.
const SPEAKERS: [&str; 18] =
    ["L", "R", "C", "LFE", "Ls", "Rs", "Lc", "Rc", "Cs", "Lsd", "Rsd", "Ts", "Vhl", "Vhc", "Vhr", "Tbl", "Tbc", "Tbr"];

/// The speakers of a layout tag, as `CoreAudioBaseTypes.h` lists them.
fn order_of_tag(tag: u64) -> Option<&'static str> {
    Some(match tag {
        100 => "C",
        101..=103 | 106 => "L R",
        108 | 132 => "L R Ls Rs",
        109 | 118 => "L R Ls Rs C",
        110 | 139 => "L R Ls Rs C Cs",
        111 => "L R Rls Rrs C Cs Ls Rs",
        112 => "L R Ls Rs Vhl Vhr Tbl Tbr",
        113 => "L R C",
        114 => "C L R",
        115 => "L R C Cs",
        116 => "C L R Cs",
        117 => "L R C Ls Rs",
        119 => "L C R Ls Rs",
        120 => "C L R Ls Rs",
        121 => "L R C LFE Ls Rs",
        122 => "L R Ls Rs C LFE",
        123 => "L C R Ls Rs LFE",
        124 => "C L R Ls Rs LFE",
        125 => "L R C LFE Ls Rs Cs",
        126 => "L R C LFE Ls Rs Lc Rc",
        127 => "C Lc Rc L R Ls Rs LFE",
        128 => "L R C LFE Ls Rs Rls Rrs",
        129 => "L R Ls Rs C LFE Lc Rc",
        131 => "L R Cs",
        133 => "L R LFE",
        134 => "L R LFE Cs",
        135 => "L R LFE Ls Rs",
        136 => "L R C LFE",
        137 => "L R C LFE Cs",
        138 => "L R Ls Rs LFE",
        140 => "L R Ls Rs C Rls Rrs",
        141 => "C L R Ls Rs Cs",
        142 => "C L R Ls Rs Cs LFE",
        143 => "C L R Ls Rs Rls Rrs",
        144 => "C L R Ls Rs Rls Rrs Cs",
        148 => "L R Ls Rs C Lc Rc",
        149 => "C LFE",
        150 => "L C R",
        151 => "L C R Cs",
        152 => "L C R LFE",
        153 => "L R Cs LFE",
        154 => "L C R Cs LFE",
        155 => "L C R Ls Rs Cs",
        156 => "L C R Ls Rs Rls Rrs",
        157 => "L C R Ls Rs LFE Cs",
        158 => "L C R Ls Rs LFE Ts",
        159 => "L C R Ls Rs LFE Vhc",
        160 => "L C R Ls Rs LFE Rls Rrs",
        161 => "L C R Ls Rs LFE Lc Rc",
        168 => "C L R LFE",
        169 => "C L R Cs LFE",
        170 => "Lc Rc L R Ls Rs",
        173 => "Lc Rc L R Ls Rs LFE",
        176 => "Lc C Rc L R Ls Rs",
        177 => "Lc C Rc L R Ls Rs LFE",
        182 => "C L R Ls Rs LFE Cs",
        _ => return None,
    })
}

/// The number of WAV's bit for each channel, if WAV has one of its own for each.
fn bits_of(layout: &[u8]) -> Option<Vec<usize>> {
    let number = |at, width| Order::Big.get(layout, at, width);
    let name_of_label = |index| match number(LABELS_AT + index * LABEL_BYTES, 4)? {
        33 => Some("Rls"),
        34 => Some("Rrs"),
        label => SPEAKERS.get(label.checked_sub(1)? as usize).copied(),
    };
    let names: Vec<_> = match number(0, 2)? {
        USES_MASK => return number(4, 4).map(|mask| (0..32).filter(|bit| mask >> bit & 1 != 0).collect()),
        USES_LABELS => (0..number(8, 4)? as usize).map(name_of_label).collect::<Option<_>>()?,
        tag => order_of_tag(tag)?.split(' ').collect(),
    };
    // WAV's first surround pair is the rearmost, so with a pair behind them the surrounds are at the sides.
    let has_rear = names.contains(&"Rls");
    let bit = |name: &&str| {
        let name = match *name {
            "Ls" if has_rear => "Lsd",
            "Rs" if has_rear => "Rsd",
            "Rls" => "Ls",
            "Rrs" => "Rs",
            name => name,
        };
        SPEAKERS.iter().position(|speaker| *speaker == name)
    };
    let bits: Vec<_> = names.iter().map(bit).collect::<Option<_>>()?;
    (mask_of(&bits).count_ones() as usize == bits.len()).then_some(bits)
}

fn mask_of(bits: &[usize]) -> u32 {
    bits.iter().fold(0, |mask, bit| mask | 1 << bit)
}

pub(crate) fn is_known(layout: &[u8]) -> bool {
    bits_of(layout).is_some()
}

pub(crate) fn layout_of(mask: u32) -> Vec<u8> {
    Order::Big.pack(&[(USES_MASK << 16, 4), (mask.into(), 4), (0, 4)])
}

/// The audio with its channels in WAV's order, and the metadata to match. `layout` is empty if the file has none.
pub(crate) fn arranged(audio: Audio, layout: &[u8], metadata: &mut Metadata) -> Audio {
    let Some(bits) = bits_of(layout).filter(|bits| bits.len() == audio.format.channels) else {
        // A file that can be written keeps the chunk as it is.
        if !layout.is_empty() && audio.format.channels > 2 && metadata.home.is_none() {
            metadata.dialect.speakers = None;
            metadata.details.lose("the speaker layout");
        }
        return audio;
    };
    in_order(audio, &bits, metadata)
}

/// The same for channels that feed the speakers with these numbers of WAV's bits.
pub(crate) fn in_order(audio: Audio, bits: &[usize], metadata: &mut Metadata) -> Audio {
    let mask = mask_of(bits);
    metadata.dialect.speakers = Some(mask);
    if bits.is_sorted() {
        return audio;
    }
    metadata.chunks.iter_mut().filter(|chunk| &chunk.id == b"CHAN").for_each(|chunk| chunk.body = layout_of(mask));
    let places = bits.iter().map(|bit| bits.iter().filter(|other| *other < bit).count()).collect();
    Audio { decoder: Box::new(Reordered { inner: audio.decoder, places }), ..audio }
}

struct Reordered {
    inner: Box<dyn Decoder>,
    /// Where each of the file's channels goes.
    places: Vec<usize>,
}

impl Decoder for Reordered {
    fn append(&mut self, block: &mut Block, max_frames: usize, warnings: &mut Warnings) -> Result<(), Error> {
        let mut stored = Block::new(self.places.len());
        self.inner.append(&mut stored, max_frames, warnings)?;
        self.places.iter().zip(stored.channels).for_each(|(place, channel)| block.channels[*place].extend(channel));
        Ok(())
    }

    fn frames_left(&self, channels: usize) -> Option<u64> {
        self.inner.frames_left(channels)
    }
}
