//! Random documents as lists of tokens. Nearly every term is new, so a triple that is put together
//! from the wrong terms is in no document.

use fastrand::Rng;
use rdfbulk::Format;

pub const HEADER: &str = "@prefix e: <http://e.org/> .\nPREFIX : <urn:x:>\n@prefix é.x: <rel/> .\n\
    prefix xsd: <http://www.w3.org/2001/XMLSchema#>\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Subject,
    Verb,
    Object,
    /// A tag, `^^` or a datatype.
    Suffix,
    Mark,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub text: String,
    pub role: Role,
    /// An editor would start a line with it.
    pub starts_line: bool,
}

/// A statement, a directive, or the start or end of a graph.
#[derive(Clone, Debug)]
pub struct Piece {
    pub tokens: Vec<Token>,
    pub is_statement: bool,
}

pub struct Generator {
    pub rng: Rng,
    is_line_based: bool,
    has_graphs: bool,
    count: u64,
    tokens: Vec<Token>,
}

impl Generator {
    pub fn new(format: Format, seed: u64) -> Self {
        let is_line_based = matches!(format, Format::NTriples | Format::NQuads);
        let (rng, has_graphs) = (Rng::with_seed(seed), format.has_graphs());
        Self { rng, is_line_based, has_graphs, count: 0, tokens: Vec::new() }
    }

    pub fn header(&self) -> &'static str {
        if self.is_line_based { "" } else { HEADER }
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    /// One of the patterns, with a new number for its `*`.
    fn fresh(&mut self, patterns: &[&str]) -> String {
        self.count += 1;
        let pattern = if self.rng.bool() { patterns[0] } else { self.pick(patterns) };
        pattern.replace('*', &self.count.to_string())
    }

    fn push(&mut self, text: impl Into<String>, role: Role) {
        let starts_line = self.tokens.last().is_some_and(|last| last.text == ";");
        self.tokens.push(Token { text: text.into(), role, starts_line });
    }

    fn mark(&mut self, text: &str) {
        self.push(text, Role::Mark);
    }

    fn iri(&mut self, role: Role) {
        let text = match self.rng.u8(..if self.is_line_based { 1 } else { 4 }) {
            0 => self.fresh(&[
                "<http://e.org/i*>",
                "<https://e.org/a%20b/é*?q=(1)#f>",
                "<urn:\\u00E9\\U0001F600*>",
                "<http://e.org/a/../*>",
                "<http://www.w3.org/1999/02/22-rdf-syntax-ns#_*>",
            ]),
            1 => {
                self.fresh(&["<r*>", "<#*>", "<../*>", "</*>", "<?*>", "<//h*>", "é.x:*", "late:*"])
            }
            _ => self.fresh(&[
                "e:n*",
                ":*",
                "e:a.b-*",
                "e:a:*",
                "e:%41*",
                "e:\\(*\\)\\.",
                "e:é·*",
                "e:_*-",
                "e:a_name_that_is_too_long_for_any_cache_of_spellings_*",
            ]),
        };
        self.push(text, role);
    }

    fn resource(&mut self, role: Role) {
        match self.rng.u8(..8) {
            0 => {
                let label = self.pick(&["_:a", "_:b.c", "_:0", "_:é-", "_:_", "_:a1"]);
                self.push(label, role);
            }
            1 if !self.is_line_based => {
                self.mark("[");
                self.mark("]");
            }
            _ => self.iri(role),
        }
    }

    fn verb(&mut self) {
        if !self.is_line_based && self.rng.u8(..6) == 0 {
            self.push("a", Role::Verb)
        } else {
            self.iri(Role::Verb)
        }
    }

    fn literal(&mut self, is_quoted: bool) {
        const SHORT: &[&str] = &[
            "\"text *\"",
            "\"\\t\\b\\n\\r\\f\\\"\\'\\\\*\"",
            "\"é\\u20AC\\U0001F600 * # <a> \"",
            "\"* it's; e:a, e:b\"",
        ];
        let text = match self.rng.u8(..if self.is_line_based { 1 } else { 5 }) {
            0 | 1 => self.fresh(SHORT),
            2 => self.fresh(&["'one *'", "'\\'\"*'"]),
            // oxttl refuses these in a triple term.
            3 if !is_quoted => self.fresh(&[
                "\"\"\"*\r\n\"a\" \"\"b\\u0041\"\"\"",
                "'''* .\ne:a e:b 'c' .\n@prefix e: <urn:no:> .\n}\n'''",
            ]),
            _ => {
                let patterns = ["*", "-*", "+*.5", ".*", "*e3", "*.E-2", "-.*e+1", "true", "false"];
                let number = self.fresh(&patterns);
                return self.push(number, Role::Object);
            }
        };
        self.push(text, Role::Object);
        match self.rng.u8(..6) {
            0 | 1 => {
                let tag = self.pick(&["@en", "@de-CH-1996", "@EN-us", "@ar--rtl", "@ast"]);
                self.push(tag, Role::Suffix);
            }
            2 => {
                self.push("^^", Role::Suffix);
                match self.rng.u8(..4) {
                    0 => self.push("<http://www.w3.org/2001/XMLSchema#string>", Role::Suffix),
                    1 if !self.is_line_based => {
                        let name = self.pick(&["xsd:string", "xsd:date"]);
                        self.push(name, Role::Suffix);
                    }
                    _ => self.iri(Role::Suffix),
                }
            }
            _ => {}
        }
    }

    /// `<<( )>>`, or `<< >>` if it is reified.
    fn quoted(&mut self, is_reified: bool, depth: u32) {
        self.mark(if is_reified { "<<" } else { "<<(" });
        match self.rng.u8(..5) {
            0 if is_reified && depth > 0 => self.quoted(true, depth - 1),
            _ => self.resource(Role::Subject),
        }
        self.verb();
        match self.rng.u8(..6) {
            0 if depth > 0 => self.quoted(false, depth - 1),
            1 if depth > 0 && is_reified => self.quoted(true, depth - 1),
            2 | 3 => self.literal(true),
            _ => self.resource(Role::Object),
        }
        if is_reified && self.rng.bool() {
            self.reifier();
        }
        self.mark(if is_reified { ">>" } else { ")>>" });
    }

    fn reifier(&mut self) {
        self.mark("~");
        if self.rng.bool() {
            self.iri(Role::Subject);
        }
    }

    fn list(&mut self, depth: u32) {
        self.mark("(");
        (0..self.rng.u8(..4)).for_each(|_| self.object(depth));
        self.mark(")");
    }

    fn bracket(&mut self, [open, close]: [&str; 2], depth: u32) {
        self.mark(open);
        self.properties(depth);
        self.mark(close);
    }

    fn object(&mut self, depth: u32) {
        match self.rng.u8(..if depth == 0 {
            16
        } else if self.is_line_based {
            17
        } else {
            23
        }) {
            ..8 => self.resource(Role::Object),
            8..16 => self.literal(false),
            16 => self.quoted(false, depth - 1),
            17 => self.quoted(true, depth - 1),
            18..20 => self.list(depth - 1),
            _ => self.bracket(["[", "]"], depth - 1),
        }
    }

    fn properties(&mut self, depth: u32) {
        loop {
            self.verb();
            loop {
                self.object(depth);
                if depth > 0 && self.rng.u8(..12) == 0 {
                    // After a reifier, oxttl wrongly gives a second block that reifier too.
                    let has_reifier = self.rng.bool();
                    (0..u8::from(has_reifier)).for_each(|_| self.reifier());
                    for _ in 0..self.rng.u8(..if has_reifier { 2 } else { 3 }) {
                        self.bracket(["{|", "|}"], depth - 1);
                    }
                }
                if self.rng.u8(..4) > 0 {
                    break;
                }
                self.mark(",");
            }
            let goes_on = self.rng.u8(..5) < 2;
            (0..u8::from(goes_on) + self.rng.u8(..9) / 8).for_each(|_| self.mark(";"));
            if !goes_on {
                return;
            }
        }
    }

    fn statement(&mut self) {
        if self.is_line_based {
            self.resource(Role::Subject);
            self.verb();
            self.object(2);
            if self.has_graphs && self.rng.u8(..4) > 0 {
                self.resource(Role::Object);
            }
        } else {
            let kind = self.rng.u8(..12);
            match kind {
                0 => self.bracket(["[", "]"], 2),
                1 => self.quoted(true, 1),
                2 => self.list(2),
                _ => self.resource(Role::Subject),
            }
            if kind > 1 || self.rng.bool() {
                self.properties(2);
            }
        }
        self.mark(".");
    }

    fn piece(&mut self, is_statement: bool, make: impl FnOnce(&mut Self)) -> Piece {
        make(self);
        Piece { tokens: std::mem::take(&mut self.tokens), is_statement }
    }

    fn directive(&mut self, may_be_base: bool) {
        let (keyword, iri) = match self.rng.u8(..if may_be_base { 6 } else { 1 }) {
            0..4 => ("prefix", self.fresh(&["<http://late.org/*#>"])),
            4 => ("base", self.fresh(&["<http://base.org/a/b*>"])),
            _ => ("version", "\"1.2\"".to_owned()),
        };
        let has_at = self.rng.bool();
        self.mark(&if has_at { format!("@{keyword}") } else { keyword.to_uppercase() });
        (keyword == "prefix").then(|| self.mark("late:"));
        self.mark(&iri);
        has_at.then(|| self.mark("."));
    }

    /// About `count` statements.
    pub fn pieces(&mut self, count: usize) -> Vec<Piece> {
        let mut pieces = Vec::new();
        if !self.is_line_based {
            pieces.push(self.piece(false, |it| it.directive(false)));
        }
        while pieces.len() <= count {
            match self.rng.u8(..if self.is_line_based { 1 } else { 8 }) {
                1 => pieces.push(self.piece(false, |it| it.directive(true))),
                2..6 if self.has_graphs => {
                    pieces.push(self.piece(false, |it| {
                        let keyword = it.pick(&["", "", "GRAPH", "graph"]);
                        (!keyword.is_empty()).then(|| it.mark(keyword));
                        if !keyword.is_empty() || it.rng.u8(..4) > 0 {
                            it.resource(Role::Subject);
                        }
                        it.mark("{");
                    }));
                    let length = self.rng.usize(..6);
                    pieces.extend((0..length).map(|_| self.piece(true, Self::statement)));
                    // Before the brace, oxttl refuses a reified triple that stands alone.
                    let tokens = &mut pieces.last_mut().unwrap().tokens;
                    if length > 0 && tokens[0].text != "<<" && self.rng.bool() {
                        tokens.pop();
                    }
                    pieces.push(self.piece(false, |it| it.mark("}")));
                }
                _ => pieces.push(self.piece(true, Self::statement)),
            }
        }
        pieces
    }

    /// The tokens with any white space and comments between them, and with none where that is allowed.
    pub fn spell_freely(&mut self, pieces: &[Piece]) -> String {
        let mut text = self.header().to_owned();
        let mut last = "\n";
        for piece in pieces {
            for token in &piece.tokens {
                let next = token.text.as_str();
                let can_touch = last.ends_with(['>', ';', ',', '[', ']', '(', '^', '}', '\n'])
                    && !last.contains('\\')
                    || next.starts_with([
                        '<', ',', ';', '[', ']', '(', ')', '^', '|', '{', '}', '~', '>',
                    ])
                    || next == "."
                    || token.role == Role::Suffix;
                let forms_a_mark = matches!((last, next), ("<<" | ")" | "{", _));
                text += match self.rng.u8(..if self.is_line_based { 7 } else { 10 }) {
                    ..3 if can_touch && !forms_a_mark => "",
                    ..6 => " ",
                    6 => " \t ",
                    _ => self.pick(&["\n", "\r\n  ", "\n\t", " # it's \"e:a e:b e:c .\n", "\r"]),
                };
                text += next;
                last = next;
            }
            if self.is_line_based || self.rng.u8(..4) > 0 {
                last = self.pick(&["\n", "\n", "\r\n", " # note.\n", "\n\n"]);
                text += last;
            }
        }
        text
    }
}

/// The tokens as an editor lays them out.
pub fn spell_plainly(piece: &Piece) -> String {
    let mut text = String::new();
    for (index, token) in piece.tokens.iter().enumerate() {
        text += match token {
            _ if index == 0 || token.role == Role::Suffix => "",
            Token { starts_line: true, .. } => "\n    ",
            _ => " ",
        };
        text += &token.text;
    }
    text + "\n"
}
