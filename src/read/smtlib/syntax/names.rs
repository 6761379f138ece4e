//! Interned text. Every atom of the input becomes a [`Name`], and the words of the language come first.
//!
//! The table only grows at its end, so a popped scope gives its names back by truncation.

use super::token::{TokenKey, is_token_byte};
use crate::theories::build::Operator;
use hashbrown::HashTable;
use theory::id_type;
use theory::ids::{Id, IdVec};

id_type!(pub(crate) struct Name);

macro_rules! words {
    (words { $($word:ident $text:literal)* } operators { $($operator:ident $symbol:literal)* }) => {
        /// A symbol that the reader recognises without a declaration.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Word {
            $($word,)*
            Operator(Operator),
        }

        const WORDS: &[Word] = &[$(Word::$word,)* $(Word::Operator(Operator::$operator),)*];
        const SPELLINGS: &[&str] = &[$($text,)* $($symbol,)*];
    };
}

words! {
    words {
        Annotate "!" Underscore "_" As "as" Let "let" Forall "forall" Exists "exists" Lambda "lambda" Match "match"
        Par "par" True "true" False "false" Is "is" Update "update" UpdateField "update-field"
        PartialOrder "partial-order" LinearOrder "linear-order" TreeOrder "tree-order"
        PiecewiseLinearOrder "piecewise-linear-order" RoundingMode "RoundingMode" Eval "eval" Labels "labels"
        AtMost "at-most" AtLeast "at-least" PbLe "pble" PbGe "pbge" PbEq "pbeq"
        TupleSort "Tuple" UnitTupleSort "UnitTuple" Tuple "tuple" UnitTuple "tuple.unit" TupleProject "tuple.project"
        Minimize "minimize" Maximize "maximize" AssertSoft "assert-soft" GetObjectives "get-objectives"
        BlockModel "block-model" BlockModelValues "block-model-values" CheckAllSat "check-allsat"
        Simplify "simplify" Display "display" GetConsequences "get-consequences" CheckSatUsing "check-sat-using"
        DeclareSortParameter "declare-sort-parameter" AssertNot "assert-not"
        DeclareRel "declare-rel" DeclareVar "declare-var" Rule "rule" Query "query"
        Bool "Bool" Int "Int" Real "Real" List "List" Nil "nil" Insert "insert" Head "head" Tail "tail"
        Assert "assert" CheckSat "check-sat" CheckSatAssuming "check-sat-assuming" CheckDefined "check-defined"
        Push "push" Pop "pop" Reset "reset" ResetAssertions "reset-assertions" Exit "exit" Echo "echo"
        DeclareConst "declare-const" DeclareFun "declare-fun" DeclareSort "declare-sort"
        DeclareDatatype "declare-datatype" DeclareDatatypes "declare-datatypes"
        DefineConst "define-const" DefineFun "define-fun" DefineSort "define-sort"
        DefineFunRec "define-fun-rec" DefineFunsRec "define-funs-rec" DefineSelectorDefault "define-selector-default"
        SetLogic "set-logic" SetInfo "set-info" SetOption "set-option" GetInfo "get-info" GetOption "get-option"
        GetModel "get-model" GetValue "get-value" GetAssignment "get-assignment" GetAssertions "get-assertions"
        GetUnsatCore "get-unsat-core" GetUnsatAssumptions "get-unsat-assumptions"
        GetImpliedEqualities "get-implied-equalities" GetQe "get-qe" GetUsedAxioms "get-used-axioms" Prove "prove"
    }
    operators {
        Not "not" And "and" Or "or" Xor "xor" Implies "=>" Implies "implies" Eq "=" Eq "iff" Distinct "distinct"
        Ite "ite" Ite "if" Add "+" Sub "-" Mul "*" Div "/" IntDiv "div" Mod "mod" Abs "abs" Le "<=" Lt "<" Ge ">="
        Gt ">" ToReal "to_real" ToInt "to_int" IsInt "is_int" Size "_size" Length "dt.length"
    }
}

impl Word {
    /// What follows the name, if this is a command that the solver has.
    pub fn arguments(self) -> Option<&'static str> {
        Some(match self {
            Word::Reset
            | Word::ResetAssertions
            | Word::Exit
            | Word::CheckSat
            | Word::GetModel
            | Word::GetAssignment => "",
            Word::Eval | Word::Minimize | Word::Maximize | Word::Simplify | Word::Display => "TERM",
            Word::AssertSoft => "FORMULA :weight NUMBER :id NAME",
            Word::AssertNot => "FORMULA",
            Word::GetObjectives => "",
            Word::BlockModel => ":values",
            Word::BlockModelValues | Word::CheckAllSat => "(TERM ...)",
            Word::GetConsequences => "(FORMULA ...) (TERM ...)",
            Word::CheckSatUsing => "TACTIC",
            Word::DeclareSortParameter => "NAME",
            Word::GetUsedAxioms
            | Word::Labels
            | Word::GetAssertions
            | Word::GetUnsatCore
            | Word::GetUnsatAssumptions => "",
            Word::Assert | Word::CheckDefined | Word::GetQe => "FORMULA",
            Word::CheckSatAssuming => "(FORMULA ...)",
            Word::GetValue | Word::GetImpliedEqualities => "(TERM ...)",
            Word::Push | Word::Pop => "NUMERAL",
            Word::Echo => "STRING",
            Word::SetLogic => "NAME",
            Word::SetInfo | Word::SetOption => "KEYWORD VALUE",
            Word::GetInfo | Word::GetOption => "KEYWORD",
            Word::DeclareConst => "NAME SORT",
            Word::DeclareFun => "NAME (SORT ...) SORT",
            Word::DeclareSort => "NAME ARITY",
            Word::DeclareDatatype => "NAME (CONSTRUCTOR ...)",
            Word::DeclareDatatypes => "((NAME ARITY) ...) ((CONSTRUCTOR ...) ...)",
            Word::DefineConst => "NAME SORT TERM",
            Word::DefineFunsRec => "((NAME ((NAME SORT) ...) SORT) ...) (TERM ...)",
            Word::Prove => "FORMULA",
            Word::DefineFun | Word::DefineFunRec => "NAME ((NAME SORT) ...) SORT TERM",
            Word::DefineSort => "NAME (PARAMETER ...) SORT",
            Word::DefineSelectorDefault => "SELECTOR TERM",
            _ => return None,
        })
    }
}

impl Name {
    #[inline]
    pub fn word(self) -> Option<Word> {
        WORDS.get(self.index()).copied()
    }
}

#[derive(Debug)]
struct NameEntry {
    key: TokenKey,
    name: Name,
    /// Whether the text is one ASCII token, as opposed to what stood between bars or quotes.
    is_token: bool,
}

#[derive(Debug)]
pub(crate) struct Names {
    text: String,
    spans: IdVec<Name, std::ops::Range<usize>>,
    table: HashTable<NameEntry>,
    /// How many messages have searched the names for a hint.
    pub hints: std::cell::Cell<usize>,
}

impl Default for Names {
    fn default() -> Self {
        let table = HashTable::with_capacity(SPELLINGS.len());
        let mut names = Self { text: String::new(), spans: IdVec::default(), table, hints: 0.into() };
        SPELLINGS.iter().for_each(|spelling| _ = names.intern(spelling.as_bytes()));
        names
    }
}

/// `bytes` as UTF-8 if they are that, else as Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), Into::into)
}

impl Names {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn text(&self, name: Name) -> &str {
        &self.text[self.spans[name].clone()]
    }

    pub fn words(&self) -> impl Iterator<Item = Name> {
        self.spans.ids().take(WORDS.len())
    }

    #[inline(always)]
    fn entry(&self, key: TokenKey, bytes: &[u8]) -> Option<&NameEntry> {
        let has_text =
            |entry: &NameEntry| key.is_exact() || &self.text.as_bytes()[self.spans[entry.name].clone()] == bytes;
        self.table.find(key.hash(), |entry| entry.key == key && has_text(entry))
    }

    pub fn find(&self, bytes: &[u8]) -> Option<Name> {
        self.entry(TokenKey::of(bytes), bytes).map(|entry| entry.name)
    }

    /// The token at the start of `input`, if it has been seen before and a space or a parenthesis ends it.
    #[inline(always)]
    pub fn known_token<'a>(&self, input: &'a [u8]) -> Option<(Name, &'a [u8])> {
        let (key, token) = TokenKey::of_token(input)?;
        self.entry(key, token).filter(|entry| entry.is_token).map(|entry| (entry.name, token))
    }

    pub fn intern(&mut self, bytes: &[u8]) -> Name {
        let key = TokenKey::of(bytes);
        match self.entry(key, bytes) {
            Some(entry) => entry.name,
            None => self.add(key, bytes),
        }
    }

    fn add(&mut self, key: TokenKey, bytes: &[u8]) -> Name {
        let text = decode(bytes);
        if text.len() != bytes.len() {
            return self.intern(text.as_bytes());
        }
        let start = self.text.len();
        self.text.push_str(&text);
        let name = self.spans.push(start..self.text.len());
        let is_token = !bytes.is_empty() && bytes.iter().copied().all(is_token_byte);
        self.table.insert_unique(key.hash(), NameEntry { key, name, is_token }, |entry| entry.key.hash());
        name
    }

    /// Keeps the oldest `len` names.
    pub fn truncate(&mut self, len: usize) {
        for name in (len..self.len()).map(Name::at) {
            let hash = TokenKey::of(self.text(name).as_bytes()).hash();
            if let Ok(entry) = self.table.find_entry(hash, |entry| entry.name == name) {
                entry.remove();
            }
        }
        self.spans.truncate(len);
        self.text.truncate(self.spans.last().map_or(0, |span| span.end));
    }
}
