/* The C API of rdt-cdcl. Generated from its source by `cargo run -p rdt-cdcl-header --example header`: do not edit.
 *
 * A function that can fail returns an RdtStatus, and writes its result to its last argument only if that is RDT_OK.
 * Arguments are borrowed for the call. A result belongs to the caller, who frees it with the function for its type, in any
 * order. A pointer must be null, or come from this library and not have been freed. Texts are UTF-8 and end in a zero. An
 * array of length 0 may be null.
 *
 * Sorts, functions, expressions and models belong to no solver, and any threads may share them. A solver refuses a call
 * while it is in another, except for rdt_solver_interrupt. */

#ifndef RDT_CDCL_H
#define RDT_CDCL_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/**
 * How a call ended. After any but `RDT_OK`, `rdt_last_error` says more. Only `RDT_INTERNAL` can have changed anything.
 */
typedef enum {
    /**
     * It did what was asked.
     */
    RDT_OK = 0,
    /**
     * A pointer was null.
     */
    RDT_NULL_POINTER = 1,
    /**
     * The sorts or the number of the arguments are wrong.
     */
    RDT_WRONG_SORT = 2,
    /**
     * A name, a text or another argument makes no sense.
     */
    RDT_INVALID = 3,
    /**
     * There is no model, core or scope, or the solver is in another call.
     */
    RDT_WRONG_STATE = 4,
    /**
     * A limit was reached.
     */
    RDT_LIMIT = 5,
    /**
     * The library is at fault. A solver that the call used can now only be freed.
     */
    RDT_INTERNAL = 6,
} RdtStatus;

/**
 * The result of a check.
 */
typedef enum {
    /**
     * `rdt_last_error` has the reason.
     */
    RDT_UNKNOWN = 0,
    /**
     * The assertions have a model.
     */
    RDT_SAT = 10,
    /**
     * They have none.
     */
    RDT_UNSAT = 20,
} RdtAnswer;

/**
 * A term or a formula.
 */
typedef struct RdtExpr RdtExpr;

/**
 * A declared or recursive function, or a constructor, tester or selector.
 */
typedef struct RdtFunction RdtFunction;

/**
 * Values for all constants and functions. It outlives later checks, and its solver.
 */
typedef struct RdtModel RdtModel;

/**
 * An incremental solver.
 */
typedef struct RdtSolver RdtSolver;

/**
 * A sort. Two that are described alike are the same sort.
 */
typedef struct RdtSort RdtSort;

/**
 * A field of a constructor.
 */
typedef struct {
    /**
     * The name of its selector.
     */
    const char *name;
    /**
     * It may be, or hold, a sort from `rdt_sort_reference`.
     */
    const RdtSort *sort;
} RdtField;

/**
 * A constructor of a datatype.
 */
typedef struct {
    /**
     * Its name.
     */
    const char *name;
    /**
     * How many fields it has.
     */
    size_t field_count;
    /**
     * Its fields.
     */
    const RdtField *fields;
} RdtConstructor;

/**
 * A description of a datatype.
 */
typedef struct {
    /**
     * The name of the sort.
     */
    const char *name;
    /**
     * How many constructors it has.
     */
    size_t constructor_count;
    /**
     * Its constructors.
     */
    const RdtConstructor *constructors;
} RdtDatatype;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The message of this thread's last failure, or the reason for its last `RDT_UNKNOWN`. It lasts until the next one.
 */
const char *rdt_last_error(void);

/**
 * The library's version, such as `0.1.0`. It is not freed.
 */
const char *rdt_version(void);

/**
 * Frees a text that was a result, or does nothing for null.
 */
void rdt_text_free(char *text);

/**
 * The constant of this name and sort, which is also the one that a loaded text declares so.
 */
RdtStatus rdt_constant(const char *name, const RdtSort *sort, RdtExpr **out);

/**
 * `true` or `false`.
 */
RdtStatus rdt_bool(bool value, RdtExpr **out);

/**
 * An integer, a real or a bit-vector.
 */
RdtStatus rdt_int64(int64_t value, const RdtSort *sort, RdtExpr **out);

/**
 * The same of any size, from a text such as `-12`, `3/4` or `0.75`.
 */
RdtStatus rdt_number(const char *value, const RdtSort *sort, RdtExpr **out);

/**
 * A string.
 */
RdtStatus rdt_string(const char *value, RdtExpr **out);

/**
 * A theory's operator by its name in SMT-LIB, such as `and`, `+` or `select`.
 */
RdtStatus rdt_apply(const char *name, size_t count, RdtExpr *const *arguments, RdtExpr **out);

/**
 * An operator with indices, as in `(_ extract 7 0)`, or with the `sort` of its result, as in `(as const ...)`. That may
 * be null.
 */
RdtStatus rdt_apply_with(const char *name,
                         size_t index_count,
                         const int64_t *indices,
                         const RdtSort *sort,
                         size_t count,
                         RdtExpr *const *arguments,
                         RdtExpr **out);

/**
 * A function on arguments, of which there may be none.
 */
RdtStatus rdt_call(const RdtFunction *function, size_t count, RdtExpr *const *arguments, RdtExpr **out);

/**
 * The formula that `body` holds for all values of `constants`, or for some. The terms of `pattern`, if it has any,
 * trigger an instance together.
 */
RdtStatus rdt_quantifier(bool is_forall,
                         size_t count,
                         RdtExpr *const *constants,
                         size_t pattern_length,
                         RdtExpr *const *pattern,
                         const RdtExpr *body,
                         RdtExpr **out);

/**
 * Makes a function from `rdt_function_recursive` equal `body` for all values of the constants `parameters`.
 */
RdtStatus rdt_function_define(const RdtFunction *function,
                              size_t count,
                              RdtExpr *const *parameters,
                              const RdtExpr *body);

/**
 * Whether two expressions are written alike. Two values of one model are equal exactly then.
 */
RdtStatus rdt_expr_is_same(const RdtExpr *a, const RdtExpr *b, bool *out);

/**
 * What the literal `true` or `false` is.
 */
RdtStatus rdt_expr_to_bool(const RdtExpr *value, bool *out);

/**
 * What a literal number is, if it fits. A bit-vector has no sign.
 */
RdtStatus rdt_expr_to_int64(const RdtExpr *value, int64_t *out);

/**
 * What a literal number is, as a text such as `-12` or `3/4`.
 */
RdtStatus rdt_expr_to_number(const RdtExpr *value, char **out);

/**
 * The index of the constructor at the top of a value of a datatype.
 */
RdtStatus rdt_expr_constructor(const RdtExpr *value, size_t *out);

/**
 * The argument at `position`, from 0. Those of a constructor are its fields.
 */
RdtStatus rdt_expr_argument(const RdtExpr *expr, size_t position, RdtExpr **out);

/**
 * An expression in SMT-LIB syntax.
 */
RdtStatus rdt_expr_to_smtlib(const RdtExpr *expr, char **out);

/**
 * Frees an expression, or does nothing for null.
 */
void rdt_expr_free(RdtExpr *expr);

/**
 * A solver with no assertions and no limits.
 */
RdtStatus rdt_solver_new(RdtSolver **out);

/**
 * Sets `timeout` (milliseconds), `memory` (bytes of this solver) or `conflicts`, for each check and with 0 for no limit;
 * or `threads`, or `seed`.
 */
RdtStatus rdt_solver_set(const RdtSolver *solver,
                         const char *name,
                         uint64_t value);

/**
 * Requires a formula to hold, until the current scope is popped.
 */
RdtStatus rdt_solver_assert(const RdtSolver *solver, const RdtExpr *formula);

/**
 * Asserts what an SMT-LIB text does. It may use the sorts and functions that the solver has met.
 */
RdtStatus rdt_solver_load(const RdtSolver *solver, const char *smtlib);

/**
 * Makes a number as large as possible, or as small, until the current scope is popped. Earlier objectives come first.
 */
RdtStatus rdt_solver_optimize(const RdtSolver *solver, const RdtExpr *number, bool is_maximum);

/**
 * Opens a scope.
 */
RdtStatus rdt_solver_push(const RdtSolver *solver);

/**
 * Closes the innermost scope. All handles stay usable.
 */
RdtStatus rdt_solver_pop(const RdtSolver *solver);

/**
 * Decides whether the assertions have a model in which `assumptions` hold too, of which there may be none.
 */
RdtStatus rdt_solver_check(const RdtSolver *solver, size_t count, RdtExpr *const *assumptions, RdtAnswer *out);

/**
 * From any thread: ends the running check with `RDT_UNKNOWN`, or the next check if none is running.
 */
RdtStatus rdt_solver_interrupt(const RdtSolver *solver);

/**
 * After `RDT_UNSAT`: a conjunction, whose `count` arguments are assumptions that contradict the assertions.
 */
RdtStatus rdt_solver_unsat_core(const RdtSolver *solver, size_t *count, RdtExpr **out);

/**
 * After `RDT_SAT`: the model.
 */
RdtStatus rdt_solver_model(const RdtSolver *solver, RdtModel **out);

/**
 * The assertions as an SMT-LIB script that stands alone.
 */
RdtStatus rdt_solver_to_smtlib(const RdtSolver *solver, char **out);

/**
 * Frees a solver that is in no call, or does nothing for null.
 */
void rdt_solver_free(RdtSolver *solver);

/**
 * The value of any expression, made of constructors and literals.
 */
RdtStatus rdt_model_value(const RdtModel *model, const RdtExpr *expr, RdtExpr **out);

/**
 * Frees a model, or does nothing for null.
 */
void rdt_model_free(RdtModel *model);

/**
 * A theory's sort by its name in SMT-LIB: `Int`, `BitVec` with one index, `Array` with two arguments, and so on.
 */
RdtStatus rdt_sort_builtin(const char *name,
                           size_t index_count,
                           const uint64_t *indices,
                           size_t argument_count,
                           RdtSort *const *arguments,
                           RdtSort **out);

/**
 * The uninterpreted sort of this name.
 */
RdtStatus rdt_sort_uninterpreted(const char *name, RdtSort **out);

/**
 * For a field: the datatype of this name among those that are described together.
 */
RdtStatus rdt_sort_reference(const char *name, RdtSort **out);

/**
 * The sort of the one at `position` among datatypes that may refer to each other.
 */
RdtStatus rdt_sort_datatype(size_t count, const RdtDatatype *datatypes, size_t position, RdtSort **out);

/**
 * The constructor at `index`, from 0, of a datatype.
 */
RdtStatus rdt_sort_constructor(const RdtSort *sort, size_t index, RdtFunction **out);

/**
 * The predicate that holds for the values that this constructor makes.
 */
RdtStatus rdt_sort_tester(const RdtSort *sort, size_t index, RdtFunction **out);

/**
 * The function that reads a `field` of this constructor.
 */
RdtStatus rdt_sort_selector(const RdtSort *sort, size_t index, size_t field, RdtFunction **out);

/**
 * Frees a sort, or does nothing for null.
 */
void rdt_sort_free(RdtSort *sort);

/**
 * The uninterpreted function of this name and these sorts.
 */
RdtStatus rdt_function_declare(const char *name,
                               size_t arity,
                               RdtSort *const *domain,
                               const RdtSort *range,
                               RdtFunction **out);

/**
 * A new function, to which `rdt_function_define` can give a body that calls it.
 */
RdtStatus rdt_function_recursive(const char *name,
                                 size_t arity,
                                 RdtSort *const *domain,
                                 const RdtSort *range,
                                 RdtFunction **out);

/**
 * Frees a function, or does nothing for null.
 */
void rdt_function_free(RdtFunction *function);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* RDT_CDCL_H */
