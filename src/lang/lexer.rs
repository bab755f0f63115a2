//! Text to tokens. Signs as a PDF or a word processor writes them count as the plain ones.

use crate::ir::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    /// The text is what stands between the quotes.
    Quoted,
    Sign,
    /// A character that the language has no use for.
    Stray,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: String,
    pub span: Span,
    /// How far it is indented, if it is the first of its line.
    pub indent: Option<usize>,
}

impl Token {
    /// Whether this is that word or sign.
    pub fn is(&self, text: &str) -> bool {
        self.kind != Kind::Quoted && self.text == text
    }

    /// How it changes the number of open brackets.
    pub fn nesting(&self) -> isize {
        match (self.kind, &*self.text) {
            (Kind::Sign, "(" | "[" | "{") => 1,
            (Kind::Sign, ")" | "]" | "}") => -1,
            _ => 0,
        }
    }
}

const PAIRS: [&str; 6] = ["->", "..", "==", "!=", "<=", ">="];
const SINGLES: &str = "()[]{},:.=<>+-*/%^|@?";

/// What `character` stands for, where that is not itself.
pub fn plain(character: char) -> Option<&'static str> {
    const DIGITS: &str = "0123456789";
    const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    let among = |all: &'static str, first: char| {
        &all[(character as usize - first as usize) % all.len()..][..1]
    };
    Some(match character {
        '→' | '⟶' | '↦' | '➔' => "->",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "!=",
        '−' | '–' | '—' | '‐' | '‑' => "-",
        '∗' | '×' | '·' | '⋅' | '∙' | '•' => "*",
        '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ' => "'",
        '″' => "''",
        '‴' => "'''",
        '“' | '”' | '„' => "\"",
        'ˆ' => "^",
        '…' => "..",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        '₀'..='₉' => among(DIGITS, '₀'),
        // The italic, bold and other alphabets of a formula.
        '𝐀'..='𝚣' => among(LETTERS, '𝐀'),
        '𝟎'..='𝟿' => among(DIGITS, '𝟎'),
        'ℎ' => "h",
        '∈' => " in ",
        '∧' => " and ",
        '∨' => " or ",
        '¬' => "not ",
        '\u{feff}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => "",
        _ => return None,
    })
}

/// A text with the typography of a PDF or a word processor taken out.
pub fn plain_text(text: &str) -> String {
    text.chars().map(|c| plain(c).map_or(c.to_string(), str::to_owned)).collect()
}

/// The tokens of a text. The last is [`Kind::End`].
pub fn tokens(source: usize, text: &str) -> Vec<Token> {
    let (mut tokens, mut offset) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        // Each plain character, and the bytes that it came from.
        let (mut characters, mut places) = (Vec::new(), Vec::new());
        for (at, character) in line.char_indices() {
            match plain(character) {
                Some(plain) => characters.extend(plain.chars()),
                None => characters.push(character),
            }
            places.resize(characters.len(), (offset + at, offset + at + character.len_utf8()));
        }
        let (mut at, first) = (0, tokens.len());
        while at < characters.len() && characters[at] != '#' {
            if characters[at].is_whitespace() {
                at += 1;
                continue;
            }
            let (kind, length) = next(&characters[at..]);
            let span = Span { source, start: places[at].0, end: places[at + length - 1].1 };
            let text = match kind {
                // A path is taken as it stands.
                Kind::Quoted => text[places[at].1..places[at + length - 1].0].to_owned(),
                _ => characters[at..at + length].iter().collect(),
            };
            tokens.push(Token { kind, text, span, indent: (tokens.len() == first).then_some(at) });
            at += length;
        }
        offset += line.len();
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    let span = Span { source, start: end, end };
    tokens.push(Token { kind: Kind::End, text: String::new(), span, indent: Some(0) });
    tokens
}

/// The kind and length of the token at the start of `rest`.
fn next(rest: &[char]) -> (Kind, usize) {
    let run = |from: usize, fits: fn(char) -> bool| {
        from + rest[from..].iter().take_while(|&&character| fits(character)).count()
    };
    let digits = |from| run(from, |character| character.is_ascii_digit() || character == '_');
    match rest {
        ['0'..='9', ..] => {
            let mut end = digits(0);
            if let ['.', '0'..='9', ..] = rest[end..] {
                end = digits(end + 1);
            }
            if let ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '-' | '+', '0'..='9', ..] = rest[end..]
            {
                end = digits(end + 2);
            }
            (Kind::Number, end)
        }
        [first, ..] if first.is_alphabetic() || *first == '_' => {
            (Kind::Name, run(0, |c| c.is_alphanumeric() || c == '_' || c == '\''))
        }
        ['"', inside @ ..] if inside.contains(&'"') => (Kind::Quoted, run(1, |c| c != '"') + 1),
        [a, b, ..] if PAIRS.iter().any(|pair| pair.chars().eq([*a, *b])) => (Kind::Sign, 2),
        [single, ..] if SINGLES.contains(*single) => (Kind::Sign, 1),
        _ => (Kind::Stray, 1),
    }
}
