//! Files as people save and paste them.

use insta::assert_snapshot;

use crate::common::{Ran, Scratch};

const CLEAN: &str = "\
model grid2d # façade
states L', L'', q0, q1, first
init L', rest q0
(L',r), (q0,l), * -> (q1, L'', 1)
(L'',p), (q0,l), 0 -> (first, q1, 1) if p in {u, r} and not 1 - 1 >= 1
";

fn table(bytes: impl AsRef<[u8]>) -> Ran {
    let scratch = Scratch::new();
    scratch.write("p.fsol", bytes);
    scratch.fairsol(&["table", "p.fsol"])
}

#[test]
fn every_encoding_gives_the_same_table() {
    let marked = format!("\u{feff}{CLEAN}");
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encodings: [Vec<u8>; 6] = [
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&CLEAN.replace('\'', "’").replace('*', "·")).0.into(),
        encoding_rs::SHIFT_JIS.encode(&CLEAN.replace("façade", "表示")).0.into(),
    ];
    let clean = table(CLEAN).exits(0).stdout;
    for bytes in encodings {
        assert_eq!(table(bytes).exits(0).stdout, clean);
    }
}

#[test]
fn every_way_of_typing_gives_the_same_table() {
    let changes = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "\u{2028}"),
        ("\n", " \n\n\t"),
        (" ", "\t"),
        (" ", "\u{a0}"),
        (" ", "\u{2009}\u{200b}"),
        ("->", "→"),
        ("->", "–>"),
        ("'", "′"),
        ("''", "″"),
        ("'", "’"),
        ("q0", "q₀"),
        ("q", "𝑞"),
        ("*", "·"),
        ("fi", "ﬁ"),
        (">=", "≥"),
        (" in ", "∈"),
        (" and not ", "∧¬"),
    ];
    let clean = table(CLEAN).exits(0).stdout;
    for (plain, typed) in changes {
        assert_eq!(table(CLEAN.replace(plain, typed)).exits(0).stdout, clean, "{typed:?}");
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    let typed = [
        ("q1, L''", "q1, L”"),
        ("(L',", "(L ′,"),
        ("* ->", "* ⇒"),
        ("* ->", "* \\to"),
        ("(q1, L", "(q¹, L"),
        ("init", "\x1b[1minit"),
    ];
    let texts = typed.map(|(plain, typed)| CLEAN.replace(plain, typed).into_bytes());
    let foreign =
        [&b"%PDF-1.7"[..], b"{\\rtf1", b"PK\x03\x04", b"\xff\xfe\0\0m\0\0\0", b"\x7fELF\x02\0\x01"];
    let files = texts.iter().map(Vec::as_slice).chain(foreign);
    assert_snapshot!(files.map(|bytes| table(bytes).exits(2).stderr).collect::<String>());
}
