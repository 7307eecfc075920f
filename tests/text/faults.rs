//! A lenient load of a document with faults gives every statement that they did not touch, and none
//! that the document does not state.

use std::collections::BTreeSet;

use fastrand::Rng;
use rdfbulk::{Format, Strictness};

use crate::documents::{Generator, Piece, Role, Token, spell_plainly};
use crate::oracle::{by_oxttl, by_rdfbulk, spelt};
use crate::{FORMATS, load_in_every_way, options, seeds};

#[derive(Clone, Copy, Debug)]
enum Damage {
    /// The dot at the end, or a semicolon before a predicate.
    MissingMark,
    BrokenTerm,
    UnescapedName,
    BadEscape,
    MissingQuote,
    MissingAngleBracket,
    InnerQuotes,
    SpaceInName,
    StrayToken,
    /// A raw line break in a string, with a brace after it.
    BrokenLine,
    /// These two stand before the statement, which stays whole.
    StrayLine,
    ByteOrderMark,
}

use Damage::*;

const ALL: [Damage; 12] = [
    MissingMark,
    BrokenTerm,
    UnescapedName,
    BadEscape,
    MissingQuote,
    MissingAngleBracket,
    InnerQuotes,
    SpaceInName,
    StrayToken,
    BrokenLine,
    StrayLine,
    ByteOrderMark,
];

fn opens_long_string(tokens: &[Token]) -> bool {
    tokens.iter().take_while(|it| !it.starts_line).any(|token| token.text.contains('\n'))
}

/// The statement as it is written and as it is meant, unless it has no place for this damage.
fn damage(piece: &Piece, damage: Damage, rng: &mut Rng) -> Option<(String, Piece)> {
    let tokens = &piece.tokens;
    let is_term = |token: &Token| matches!(token.role, Role::Subject | Role::Verb | Role::Object);
    let is_name = |token: &Token| is_term(token) && token.text.starts_with("e:n");
    let is_string = |token: &Token| token.text.starts_with("\"text");
    let is_in_list = |at: usize| {
        let count = |mark| tokens[..at].iter().filter(|token| token.text == mark).count();
        count("(") > count(")")
    };
    let fits = |&at: &usize| match (damage, &tokens[at]) {
        // The next subject would be a valid reifier.
        (MissingMark, _) if at > 0 && tokens[at - 1].text == "~" => false,
        (MissingMark, token) => {
            token.text == "." || token.text == ";" && tokens.get(at + 1).is_some_and(is_term)
        }
        // In a list, these would be valid items.
        (BrokenTerm | SpaceInName | MissingQuote | BrokenLine, _) if is_in_list(at) => false,
        (BrokenTerm, token) => is_term(token),
        (UnescapedName | SpaceInName, token) => is_name(token),
        // Nothing could tell the lines of that string from statements.
        (MissingQuote | BrokenLine, _) if opens_long_string(&tokens[at..]) => false,
        (BadEscape | MissingQuote | InnerQuotes | BrokenLine, token) => is_string(token),
        (MissingAngleBracket, token) => token.text.starts_with("<http"),
        (StrayToken, token) => at > 0 && token.role != Role::Suffix,
        (StrayLine | ByteOrderMark, _) => at == 0,
    };
    let places: Vec<_> = (0..tokens.len()).filter(fits).collect();
    let at = rng.choice(places)?;
    let (mut written, mut meant) = (piece.clone(), piece.clone());
    let (text, intact) = (&mut written.tokens[at].text, &mut meant.tokens[at].text);
    let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
    match damage {
        MissingMark => text.clear(),
        BrokenTerm => {
            *text = pick(&["2020-01-05", "1.2.3", "zoo:cage", "word", "_:a/b", "?x"]).into()
        }
        UnescapedName => {
            let tail = pick(&["/DC", "_(bird)", ",_Texas", "'s", "!", "&x", "+"]);
            *text += tail;
            intact.extend(
                tail.chars()
                    .flat_map(|c| c.is_ascii_punctuation().then_some('\\').into_iter().chain([c])),
            );
        }
        BadEscape => {
            text.insert_str(1, "C:\\p");
            intact.insert_str(1, "C:\\\\p");
        }
        MissingQuote | MissingAngleBracket => drop(text.pop()),
        InnerQuotes => text.insert_str(5, " \"said\" "),
        BrokenLine => text.insert_str(5, pick(&["\n } and", "\n { and", " {\n and } so"])),
        SpaceInName => text.insert(3, ' '),
        StrayToken => text.insert_str(0, pick(&["=> ", "? ", "^ ", "* ", "= "])),
        StrayLine => text.insert_str(0, pick(&["// a comment\n", "<<<<<<< HEAD\n", "=======\n"])),
        ByteOrderMark => text.insert(0, '\u{FEFF}'),
    }
    Some((spell_plainly(&written), meant))
}

/// Blank nodes are not told apart, but every triple has a term that no other has.
fn lines(quads: &[oxrdf::Quad]) -> BTreeSet<String> {
    spelt(quads, &mut |_| "_".to_owned()).into_iter().collect()
}

fn check(format: Format, seed: u64) {
    let mut generator = Generator::new(format, seed);
    let pieces = generator.pieces(16);
    let rng = &mut generator.rng.clone();
    let [mut written, mut meant, mut untouched] = [(); 3].map(|()| generator.header().to_owned());
    let mut follows_damage = false;
    for (index, piece) in pieces.iter().enumerate() {
        let (kind, plain) = (ALL[rng.usize(..ALL.len())], spell_plainly(piece));
        // A statement that the end of the text cuts short is an error.
        // After a broken one, a bare `{` may have lost its name.
        let next = pieces.get(index + 1).filter(|next| next.tokens[0].text != "{");
        let can_damage = piece.is_statement && !follows_damage && next.is_some();
        let damaged = damage(piece, kind, rng).filter(|_| can_damage && rng.u8(..3) == 0);
        follows_damage = damaged.is_some();
        let (text, intact) = damaged.unwrap_or((plain.clone(), piece.clone()));
        if text == plain || matches!(kind, StrayLine | ByteOrderMark | BadEscape) {
            untouched += &spell_plainly(&intact);
        }
        written += &text;
        meant += &spell_plainly(&intact);
    }
    let context = format!("seed {seed}, {format}:\n{written}");
    let [meant, untouched] = [meant, untouched].map(|text| {
        lines(&by_oxttl(text.as_bytes(), format).unwrap_or_else(|it| panic!("{it}, {text}")))
    });
    let (quads, error) = by_rdfbulk(written.as_bytes(), format, Strictness::Lenient);
    let found = lines(&quads);
    let (made_up, lost) = (found.difference(&meant).next(), untouched.difference(&found).next());
    assert!(made_up.or(lost).is_none(), "made up {made_up:?}, lost {lost:?}, {context}");
    assert_eq!(error, None, "{context}");
    let loaded = load_in_every_way(written.as_bytes(), &options(format, Strictness::Lenient), seed);
    assert!(found == meant || !loaded.warnings.is_empty(), "a loss in silence, {context}");
}

#[test]
fn faults_cost_only_the_statements_that_they_touch() {
    seeds(200).for_each(|seed| FORMATS.into_iter().for_each(|format| check(format, seed)));
}
