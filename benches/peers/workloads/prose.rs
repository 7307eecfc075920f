//! Seeded words and numbers for the workloads.

use std::ops::Range;

use fastrand::Rng;

/// A language tag, and syllables in its script.
pub type Language = (&'static str, &'static [&'static str]);

pub const ENGLISH: Language =
    ("en", &["pro", "te", "in", "mem", "bra", "ne", "cell", "ki", "nase", "of", "ly", "sis", "a"]);
pub const LANGUAGES: [Language; 5] = [
    ENGLISH,
    ("fr", &["ré", "gion", "de", "la", "ça", "œu", "vre", "ment", "pê", "che", "eau"]),
    ("pl", &["rol", "nic", "two", "łą", "ka", "żyt", "prze", "mysł", "wo", "da"]),
    ("el", &["γε", "ωρ", "γί", "α", "νε", "ρό", "κα", "τη", "λο", "σμός"]),
    ("zh-Hans", &["农", "业", "水", "资", "源", "管", "理", "的", "发", "展"]),
];

pub struct Prose(pub Rng);

impl Prose {
    /// Escaped text with this many words.
    pub fn text(&mut self, (_, syllables): Language, words: Range<usize>) -> String {
        let mut text = String::new();
        for number in 0..self.0.usize(words) {
            text += match self.0.u8(..100) {
                _ if number == 0 => "",
                0 => " &amp; ",
                1 => " &lt; ",
                2 => " &quot;",
                3..10 => ", ",
                _ => " ",
            };
            for _ in 0..self.0.usize(1..5) {
                text += syllables[self.0.usize(..syllables.len())];
            }
        }
        text
    }

    /// A number below `bound`. Small ones are commoner, as popular terms are in real data.
    pub fn popular(&mut self, bound: u32) -> u32 {
        f64::from(bound).powf(self.0.f64()) as u32
    }

    pub fn date(&mut self) -> String {
        format!("{}-{:02}-{:02}", self.0.u32(1950..2026), self.0.u32(1..13), self.0.u32(1..29))
    }
}
