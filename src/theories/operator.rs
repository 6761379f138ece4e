//! The built-in operators that the library names.

use super::names::builtin_operator;
use super::syntax::Builtin;
use super::{arith, array, boolean, datatype};

/// A built-in operator, with the meaning and the number of arguments that SMT-LIB gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `not`
    Not,
    /// `and`, of any number of formulas.
    And,
    /// `or`, of any number of formulas.
    Or,
    /// `xor`
    Xor,
    /// `=>`, which associates to the right.
    Implies,
    /// `=`: all arguments are equal.
    Eq,
    /// `distinct`: no two arguments are equal.
    Distinct,
    /// `ite`: if, then, else.
    Ite,
    /// `+`
    Add,
    /// `-`: subtraction, or the negation of a single argument.
    Sub,
    /// `*`
    Mul,
    /// `/`: division of reals.
    Div,
    /// `div`: Euclidean division of integers.
    IntDiv,
    /// `mod`: the remainder of `div`, which is never negative.
    Mod,
    /// `abs`
    Abs,
    /// `<=`
    Le,
    /// `<`
    Lt,
    /// `>=`
    Ge,
    /// `>`
    Gt,
    /// `to_real`
    ToReal,
    /// `to_int`, which rounds down.
    ToInt,
    /// `is_int`
    IsInt,
    /// `_size`: the number of constructors in a value of a datatype. A field of another sort adds nothing.
    Size,
    /// `dt.length`: the number of those constructors that have no field of a datatype.
    Length,
    /// `select`: an array and an index.
    Select,
    /// `store`: an array, an index and an element.
    Store,
    /// `set.singleton`
    Singleton,
    /// `set.insert`: members, and then a set.
    Insert,
    /// `set.member`: a value and a set.
    Member,
    /// `set.union`
    Union,
    /// `set.inter`
    Intersection,
    /// `set.minus`
    Difference,
    /// `set.subset`
    Subset,
    /// z3's `complement`: all values of the sort that are no members.
    Complement,
    /// `set.card`: the number of members of a finite set.
    Card,
    /// `bag`: a member and its count. A negative count is zero.
    Bag,
    /// `bag.count`: a value and a bag.
    BagCount,
    /// `bag.subbag`
    Subbag,
    /// `bag.union_disjoint`, which adds counts.
    BagSum,
    /// `bag.union_max`
    BagMax,
    /// `bag.inter_min`
    BagMin,
    /// `bag.difference_subtract`
    BagSubtract,
    /// `bag.difference_remove`
    BagRemove,
    /// `bag.setof`: each member once.
    BagSetOf,
    /// `bag.card`: the sum of the counts.
    BagCard,
    /// `bvnot`
    BvNot,
    /// `bvand`
    BvAnd,
    /// `bvor`
    BvOr,
    /// `bvxor`
    BvXor,
    /// `bvneg`
    BvNeg,
    /// `bvadd`, which wraps round.
    BvAdd,
    /// `bvsub`
    BvSub,
    /// `bvmul`
    BvMul,
    /// `bvudiv`, which gives all ones for a divisor of zero.
    BvUdiv,
    /// `bvurem`, which gives the dividend for a divisor of zero.
    BvUrem,
    /// `bvsdiv`, which rounds towards zero.
    BvSdiv,
    /// `bvsrem`, with the sign of the dividend.
    BvSrem,
    /// `bvsmod`, with the sign of the divisor.
    BvSmod,
    /// `bvshl`
    BvShl,
    /// `bvlshr`
    BvLshr,
    /// `bvashr`
    BvAshr,
    /// `bvult`
    BvUlt,
    /// `bvule`
    BvUle,
    /// `bvugt`
    BvUgt,
    /// `bvuge`
    BvUge,
    /// `bvslt`
    BvSlt,
    /// `bvsle`
    BvSle,
    /// `bvsgt`
    BvSgt,
    /// `bvsge`
    BvSge,
    /// `bvnego`
    BvNego,
    /// `bvuaddo`
    BvUaddo,
    /// `bvsaddo`
    BvSaddo,
    /// `bvusubo`
    BvUsubo,
    /// `bvssubo`
    BvSsubo,
    /// `bvumulo`
    BvUmulo,
    /// `bvsmulo`
    BvSmulo,
    /// `bvsdivo`
    BvSdivo,
    /// `concat`: bit-vectors, the highest first.
    Concat,
    /// `ubv_to_int`
    UbvToInt,
    /// `sbv_to_int`
    SbvToInt,
}

impl Operator {
    pub(crate) fn builtin(self) -> &'static Builtin {
        let named = |name| builtin_operator(name).expect("a theory has this name");
        match self {
            Operator::Not => &boolean::syntax::NOT,
            Operator::And => &boolean::syntax::AND,
            Operator::Or => &boolean::syntax::OR,
            Operator::Xor => &boolean::syntax::XOR,
            Operator::Implies => &boolean::syntax::IMPLIES,
            Operator::Eq => &boolean::syntax::EQ,
            Operator::Distinct => &boolean::syntax::DISTINCT,
            Operator::Ite => &boolean::syntax::ITE,
            Operator::Add => &arith::syntax::ADD,
            Operator::Sub => &arith::syntax::SUB,
            Operator::Mul => &arith::syntax::MUL,
            Operator::Div => &arith::syntax::DIV,
            Operator::IntDiv => &arith::syntax::INT_DIV,
            Operator::Mod => &arith::syntax::MOD,
            Operator::Abs => &arith::syntax::ABS,
            Operator::Le => &arith::syntax::LE,
            Operator::Lt => &arith::syntax::LT,
            Operator::Ge => &arith::syntax::GE,
            Operator::Gt => &arith::syntax::GT,
            Operator::ToReal => &arith::syntax::TO_REAL,
            Operator::ToInt => &arith::syntax::TO_INT,
            Operator::IsInt => &arith::syntax::IS_INT,
            Operator::BvNot => named("bvnot"),
            Operator::BvAnd => named("bvand"),
            Operator::BvOr => named("bvor"),
            Operator::BvXor => named("bvxor"),
            Operator::BvNeg => named("bvneg"),
            Operator::BvAdd => named("bvadd"),
            Operator::BvSub => named("bvsub"),
            Operator::BvMul => named("bvmul"),
            Operator::BvUdiv => named("bvudiv"),
            Operator::BvUrem => named("bvurem"),
            Operator::BvSdiv => named("bvsdiv"),
            Operator::BvSrem => named("bvsrem"),
            Operator::BvSmod => named("bvsmod"),
            Operator::BvShl => named("bvshl"),
            Operator::BvLshr => named("bvlshr"),
            Operator::BvAshr => named("bvashr"),
            Operator::BvUlt => named("bvult"),
            Operator::BvUle => named("bvule"),
            Operator::BvUgt => named("bvugt"),
            Operator::BvUge => named("bvuge"),
            Operator::BvSlt => named("bvslt"),
            Operator::BvSle => named("bvsle"),
            Operator::BvSgt => named("bvsgt"),
            Operator::BvSge => named("bvsge"),
            Operator::BvNego => named("bvnego"),
            Operator::BvUaddo => named("bvuaddo"),
            Operator::BvSaddo => named("bvsaddo"),
            Operator::BvUsubo => named("bvusubo"),
            Operator::BvSsubo => named("bvssubo"),
            Operator::BvUmulo => named("bvumulo"),
            Operator::BvSmulo => named("bvsmulo"),
            Operator::BvSdivo => named("bvsdivo"),
            Operator::Concat => named("concat"),
            Operator::UbvToInt => named("ubv_to_int"),
            Operator::SbvToInt => named("sbv_to_int"),
            Operator::Size => &datatype::syntax::SIZE,
            Operator::Length => &datatype::syntax::LENGTH,
            Operator::Select => &array::syntax::SELECT,
            Operator::Store => &array::syntax::STORE,
            Operator::Singleton => &array::sets::SINGLETON,
            Operator::Insert => &array::sets::INSERT,
            Operator::Member => &array::sets::MEMBER,
            Operator::Union => &array::sets::UNION,
            Operator::Intersection => &array::sets::INTER,
            Operator::Difference => &array::sets::MINUS,
            Operator::Subset => &array::sets::SUBSET,
            Operator::Complement => &array::sets::ABSOLUTE_COMPLEMENT,
            Operator::Card => &array::sets::CARD,
            Operator::Bag => &array::bags::BAG,
            Operator::BagCount => &array::bags::COUNT,
            Operator::Subbag => &array::bags::SUBBAG,
            Operator::BagSum => &array::bags::SUM,
            Operator::BagMax => &array::bags::MAX,
            Operator::BagMin => &array::bags::MIN,
            Operator::BagSubtract => &array::bags::SUBTRACT,
            Operator::BagRemove => &array::bags::REMOVE,
            Operator::BagSetOf => &array::bags::SETOF,
            Operator::BagCard => &array::bags::CARD,
        }
    }
}
