//! The syntax tree of one command. It lives in an arena, so nothing recurses to drop it.

use super::names::{Name, Names, Word};
use crate::term::write_symbol;
use bumpalo::Bump;
use theory::ids::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    List,
    Symbol,
    /// A symbol between bars, which is never a reserved word.
    Quoted,
    /// Its text includes the colon.
    Keyword,
    Numeral,
    Decimal,
    /// Its text is what stands between the quotes, with inner quotes still doubled.
    String,
    /// `#x` or `#b`.
    Bits,
}

const KINDS: [Kind; 8] =
    [Kind::List, Kind::Symbol, Kind::Quoted, Kind::Keyword, Kind::Numeral, Kind::Decimal, Kind::String, Kind::Bits];

/// How many names an atom can tell apart.
pub(crate) const MAX_NAMES: usize = 1 << 29;

#[derive(Clone, Copy)]
pub(crate) struct Sexp<'a> {
    items: &'a [Sexp<'a>],
    at: u32,
    /// The name above three bits of kind, which keeps a node at three words.
    tag: u32,
}

impl<'a> Sexp<'a> {
    #[inline]
    pub fn new_atom(at: usize, kind: Kind, name: Name) -> Self {
        Self { items: &[], at: at as u32, tag: (name.index() as u32) << 3 | kind as u32 }
    }

    #[inline]
    pub fn new_list(at: usize, items: &'a [Sexp<'a>]) -> Self {
        Self { items, at: at as u32, tag: Kind::List as u32 }
    }

    /// Its offset in the source.
    pub fn at(&self) -> usize {
        self.at as usize
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        KINDS[self.tag as usize & 7]
    }

    /// Empty for an atom.
    #[inline]
    pub fn items(&self) -> &'a [Sexp<'a>] {
        self.items
    }

    #[inline]
    pub fn list(&self) -> Option<&'a [Sexp<'a>]> {
        (self.kind() == Kind::List).then_some(self.items)
    }

    #[inline]
    fn name(&self) -> Name {
        Name::at(self.tag as usize >> 3)
    }

    #[inline]
    pub fn symbol(&self) -> Option<Name> {
        matches!(self.kind(), Kind::Symbol | Kind::Quoted).then(|| self.name())
    }

    /// The word that this is, unless it is quoted.
    #[inline]
    pub fn word(&self) -> Option<Word> {
        if self.kind() == Kind::Symbol { self.name().word() } else { None }
    }

    /// The items after the first, if that is `word`.
    #[inline]
    pub fn after(&self, word: Word) -> Option<&'a [Sexp<'a>]> {
        self.items.split_first().and_then(|(first, rest)| (first.word() == Some(word)).then_some(rest))
    }

    /// The text of an atom of this kind.
    pub fn text_of<'n>(&self, kind: Kind, names: &'n Names) -> Option<&'n str> {
        (self.kind() == kind).then(|| names.text(self.name()))
    }

    /// Writes the expression with single spaces.
    pub fn write(&self, out: &mut String, names: &Names) {
        let mut open = vec![std::slice::from_ref(self).iter()];
        let mut first = true;
        while let Some(siblings) = open.last_mut() {
            let Some(item) = siblings.next() else {
                open.pop();
                out.push_str(if open.is_empty() { "" } else { ")" });
                first = false;
                continue;
            };
            out.push_str(if first { "" } else { " " });
            first = item.kind() == Kind::List;
            match item.kind() {
                Kind::List => {
                    out.push('(');
                    open.push(item.items.iter());
                }
                Kind::Quoted => write_symbol(out, names.text(item.name())),
                Kind::String => out.extend(["\"", names.text(item.name()), "\""]),
                _ => out.push_str(names.text(item.name())),
            }
        }
    }

    pub fn to_text(self, names: &Names) -> String {
        let mut text = String::new();
        self.write(&mut text, names);
        text
    }
}

/// An expression that outlives its command: the offset, tag and item count of each node, before those of its items.
#[derive(Debug)]
pub(crate) struct Stored(Vec<(u32, u32, usize)>);

impl Stored {
    pub fn new(root: &Sexp) -> Self {
        let (mut nodes, mut stack) = (Vec::new(), vec![root]);
        while let Some(node) = stack.pop() {
            nodes.push((node.at, node.tag, node.items.len()));
            stack.extend(node.items);
        }
        Self(nodes)
    }

    pub fn load<'a>(&self, arena: &'a Bump) -> Sexp<'a> {
        let mut done: Vec<Sexp> = Vec::new();
        for &(at, tag, count) in self.0.iter().rev() {
            let items = arena.alloc_slice_fill_iter(done.drain(done.len() - count..));
            done.push(Sexp { items, at, tag });
        }
        done[0]
    }
}
