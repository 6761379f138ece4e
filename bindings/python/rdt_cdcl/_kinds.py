"""z3's names for the kinds of operators and sorts. The numbers are this package's own."""

from itertools import count

# fmt: off
__all__ = [
    "Z3_OP_TRUE", "Z3_OP_FALSE", "Z3_OP_EQ", "Z3_OP_DISTINCT", "Z3_OP_ITE", "Z3_OP_AND", "Z3_OP_OR", "Z3_OP_XOR",
    "Z3_OP_NOT", "Z3_OP_IMPLIES", "Z3_OP_ANUM", "Z3_OP_LE", "Z3_OP_GE", "Z3_OP_LT", "Z3_OP_GT", "Z3_OP_ADD",
    "Z3_OP_SUB", "Z3_OP_UMINUS", "Z3_OP_MUL", "Z3_OP_DIV", "Z3_OP_IDIV", "Z3_OP_MOD", "Z3_OP_ABS", "Z3_OP_TO_REAL",
    "Z3_OP_TO_INT", "Z3_OP_IS_INT", "Z3_OP_STORE", "Z3_OP_SELECT", "Z3_OP_CONST_ARRAY", "Z3_OP_ARRAY_MAP",
    "Z3_OP_ARRAY_DEFAULT", "Z3_OP_SET_UNION", "Z3_OP_SET_INTERSECT", "Z3_OP_SET_DIFFERENCE", "Z3_OP_SET_COMPLEMENT",
    "Z3_OP_SET_SUBSET", "Z3_OP_BNUM", "Z3_OP_BNEG", "Z3_OP_BADD", "Z3_OP_BSUB", "Z3_OP_BMUL", "Z3_OP_BSDIV",
    "Z3_OP_BUDIV", "Z3_OP_BSREM", "Z3_OP_BUREM", "Z3_OP_BSMOD", "Z3_OP_ULEQ", "Z3_OP_SLEQ", "Z3_OP_UGEQ", "Z3_OP_SGEQ",
    "Z3_OP_ULT", "Z3_OP_SLT", "Z3_OP_UGT", "Z3_OP_SGT", "Z3_OP_BAND", "Z3_OP_BOR", "Z3_OP_BNOT", "Z3_OP_BXOR",
    "Z3_OP_CONCAT", "Z3_OP_SIGN_EXT", "Z3_OP_ZERO_EXT", "Z3_OP_EXTRACT", "Z3_OP_REPEAT", "Z3_OP_BSHL", "Z3_OP_BLSHR",
    "Z3_OP_BASHR", "Z3_OP_EXT_ROTATE_LEFT", "Z3_OP_EXT_ROTATE_RIGHT", "Z3_OP_ROTATE_LEFT", "Z3_OP_ROTATE_RIGHT",
    "Z3_OP_INT2BV", "Z3_OP_BV2INT", "Z3_OP_PB_AT_MOST", "Z3_OP_PB_AT_LEAST", "Z3_OP_PB_LE", "Z3_OP_PB_GE",
    "Z3_OP_PB_EQ", "Z3_OP_DT_CONSTRUCTOR", "Z3_OP_DT_IS", "Z3_OP_DT_ACCESSOR", "Z3_OP_DT_UPDATE_FIELD",
    "Z3_OP_RECURSIVE", "Z3_OP_UNINTERPRETED", "Z3_OP_INTERNAL", "Z3_UNINTERPRETED_SORT", "Z3_BOOL_SORT", "Z3_INT_SORT",
    "Z3_REAL_SORT", "Z3_BV_SORT", "Z3_ARRAY_SORT", "Z3_DATATYPE_SORT", "Z3_SEQ_SORT", "Z3_UNKNOWN_SORT",
]
# fmt: on

KINDS: dict[str, int] = {}
"""By the solver's name for the operator, or for the kind of function or sort."""

_numbers = count(1)


def _kind(*names: str) -> int:
    number = next(_numbers)
    KINDS.update(dict.fromkeys(names, number))
    return number


Z3_OP_TRUE = _kind()
Z3_OP_FALSE = _kind()
Z3_OP_EQ = _kind("=")
Z3_OP_DISTINCT = _kind("distinct")
Z3_OP_ITE = _kind("ite")
Z3_OP_AND = _kind("and")
Z3_OP_OR = _kind("or")
Z3_OP_XOR = _kind("xor")
Z3_OP_NOT = _kind("not")
Z3_OP_IMPLIES = _kind("=>")
Z3_OP_ANUM = _kind()
Z3_OP_LE = _kind("<=")
Z3_OP_GE = _kind(">=")
Z3_OP_LT = _kind("<")
Z3_OP_GT = _kind(">")
Z3_OP_ADD = _kind("+")
Z3_OP_SUB = _kind("-")
Z3_OP_UMINUS = _kind()
Z3_OP_MUL = _kind("*")
Z3_OP_DIV = _kind("/")
Z3_OP_IDIV = _kind("div")
Z3_OP_MOD = _kind("mod")
Z3_OP_ABS = _kind("abs")
Z3_OP_TO_REAL = _kind("to_real")
Z3_OP_TO_INT = _kind("to_int")
Z3_OP_IS_INT = _kind("is_int")
Z3_OP_STORE = _kind("store")
Z3_OP_SELECT = _kind("select")
Z3_OP_CONST_ARRAY = _kind("const")
Z3_OP_ARRAY_MAP = _kind("map")
Z3_OP_ARRAY_DEFAULT = _kind("default")
Z3_OP_SET_UNION = _kind("union")
Z3_OP_SET_INTERSECT = _kind("intersection")
Z3_OP_SET_DIFFERENCE = _kind("setminus")
Z3_OP_SET_COMPLEMENT = _kind("complement")
Z3_OP_SET_SUBSET = _kind("subset")
Z3_OP_BNUM = _kind()
Z3_OP_BNEG = _kind("bvneg")
Z3_OP_BADD = _kind("bvadd")
Z3_OP_BSUB = _kind("bvsub")
Z3_OP_BMUL = _kind("bvmul")
Z3_OP_BSDIV = _kind("bvsdiv")
Z3_OP_BUDIV = _kind("bvudiv")
Z3_OP_BSREM = _kind("bvsrem")
Z3_OP_BUREM = _kind("bvurem")
Z3_OP_BSMOD = _kind("bvsmod")
Z3_OP_ULEQ = _kind("bvule")
Z3_OP_SLEQ = _kind("bvsle")
Z3_OP_UGEQ = _kind("bvuge")
Z3_OP_SGEQ = _kind("bvsge")
Z3_OP_ULT = _kind("bvult")
Z3_OP_SLT = _kind("bvslt")
Z3_OP_UGT = _kind("bvugt")
Z3_OP_SGT = _kind("bvsgt")
Z3_OP_BAND = _kind("bvand")
Z3_OP_BOR = _kind("bvor")
Z3_OP_BNOT = _kind("bvnot")
Z3_OP_BXOR = _kind("bvxor")
Z3_OP_CONCAT = _kind("concat")
Z3_OP_SIGN_EXT = _kind("sign_extend")
Z3_OP_ZERO_EXT = _kind("zero_extend")
Z3_OP_EXTRACT = _kind("extract")
Z3_OP_REPEAT = _kind("repeat")
Z3_OP_BSHL = _kind("bvshl")
Z3_OP_BLSHR = _kind("bvlshr")
Z3_OP_BASHR = _kind("bvashr")
Z3_OP_EXT_ROTATE_LEFT = _kind("ext_rotate_left")
Z3_OP_EXT_ROTATE_RIGHT = _kind("ext_rotate_right")
Z3_OP_ROTATE_LEFT = _kind("rotate_left")
Z3_OP_ROTATE_RIGHT = _kind("rotate_right")
Z3_OP_INT2BV = _kind("int_to_bv", "int2bv")
Z3_OP_BV2INT = _kind("ubv_to_int", "bv2nat")
Z3_OP_PB_AT_MOST = _kind("at-most")
Z3_OP_PB_AT_LEAST = _kind("at-least")
Z3_OP_PB_LE = _kind("pble")
Z3_OP_PB_GE = _kind("pbge")
Z3_OP_PB_EQ = _kind("pbeq")
Z3_OP_DT_CONSTRUCTOR = _kind("constructor")
Z3_OP_DT_IS = _kind("tester")
Z3_OP_DT_ACCESSOR = _kind("selector")
Z3_OP_DT_UPDATE_FIELD = _kind("updater")
Z3_OP_RECURSIVE = _kind("recursive")
Z3_OP_UNINTERPRETED = _kind("declared", "fresh", "bound", "abstract")
Z3_OP_INTERNAL = _kind()

Z3_UNINTERPRETED_SORT = _kind("uninterpreted")
Z3_BOOL_SORT = _kind("Bool")
Z3_INT_SORT = _kind("Int")
Z3_REAL_SORT = _kind("Real")
Z3_BV_SORT = _kind("BitVec")
Z3_ARRAY_SORT = _kind("Array")
Z3_DATATYPE_SORT = _kind("datatype", "reference")
Z3_SEQ_SORT = _kind("String", "Seq")
Z3_UNKNOWN_SORT = _kind()
