/* What the example leaves out: the other functions, and mistakes. Handles are left to the end of the process. */
#include <stdio.h>
#include <string.h>

#include "rdt_cdcl.h"

#define EXPECT(claim) \
    if (!(claim)) return fprintf(stderr, "line %d: %s\n", __LINE__, rdt_last_error()), 1
#define TRY(call) EXPECT((call) == RDT_OK)
#define ARGS(...) sizeof((RdtExpr *[]){__VA_ARGS__}) / sizeof(RdtExpr *), (RdtExpr *[]){__VA_ARGS__}

static RdtSort *integer;
static RdtExpr *x, *zero, *yes;
static RdtSolver *solver;
static RdtAnswer answer;
static RdtModel *model;

static int mistakes_change_nothing(void) {
    RdtExpr *untouched = NULL;
    RdtSort *sort;
    size_t count;
    EXPECT(rdt_apply("+", ARGS(x, yes), &untouched) == RDT_WRONG_SORT && strstr(rdt_last_error(), "Bool"));
    EXPECT(rdt_apply("plus", ARGS(x, x), &untouched) == RDT_INVALID);
    EXPECT(rdt_apply("+", ARGS(x, NULL), &untouched) == RDT_NULL_POINTER);
    EXPECT(rdt_apply("+", 2, NULL, &untouched) == RDT_NULL_POINTER);
    EXPECT(rdt_constant("\xff", integer, &untouched) == RDT_INVALID);
    EXPECT(rdt_number("1/2", integer, &untouched) == RDT_INVALID);
    EXPECT(rdt_expr_argument(x, 0, &untouched) == RDT_INVALID);
    EXPECT(rdt_solver_unsat_core(solver, &count, &untouched) == RDT_WRONG_STATE);
    EXPECT(untouched == NULL && rdt_bool(true, NULL) == RDT_NULL_POINTER);
    EXPECT(rdt_sort_datatype(1, &(RdtDatatype){"Empty", 0, NULL}, 0, &sort) == RDT_INVALID);
    EXPECT(rdt_solver_assert(solver, x) == RDT_WRONG_SORT && rdt_solver_assert(NULL, yes) == RDT_NULL_POINTER);
    EXPECT(rdt_solver_pop(solver) == RDT_WRONG_STATE && rdt_solver_model(solver, &model) == RDT_WRONG_STATE);
    EXPECT(rdt_solver_load(solver, "(assert false)\n(assert y)") == RDT_INVALID && strstr(rdt_last_error(), ":2:9:"));
    EXPECT(rdt_solver_set(solver, "speed", 1) == RDT_INVALID);
    rdt_expr_free(NULL);
    TRY(rdt_solver_check(solver, 0, NULL, &answer));
    EXPECT(answer == RDT_SAT);
    return 0;
}

static int quantifiers_and_cores(void) {
    RdtFunction *f;
    RdtExpr *call, *positive, *axiom, *at_zero, *goal, *core, *member;
    size_t count;
    bool is_same;
    TRY(rdt_function_declare("f", 1, &integer, integer, &f));
    TRY(rdt_call(f, ARGS(x), &call));
    TRY(rdt_apply(">", ARGS(call, zero), &positive));
    TRY(rdt_quantifier(true, ARGS(x), ARGS(call), positive, &axiom));
    TRY(rdt_call(f, ARGS(zero), &at_zero));
    TRY(rdt_apply("=", ARGS(at_zero, zero), &goal));
    TRY(rdt_solver_push(solver));
    TRY(rdt_solver_assert(solver, axiom));
    TRY(rdt_solver_check(solver, ARGS(yes, goal), &answer));
    TRY(rdt_solver_unsat_core(solver, &count, &core));
    TRY(rdt_expr_argument(core, 0, &member));
    TRY(rdt_expr_is_same(member, goal, &is_same));
    EXPECT(answer == RDT_UNSAT && count == 1 && is_same);
    TRY(rdt_solver_pop(solver));
    return 0;
}

static int definitions_objectives_and_interrupts(void) {
    RdtFunction *twice;
    RdtExpr *sum, *call, *limit, *bound, *value;
    char *text;
    TRY(rdt_function_recursive("twice", 1, &integer, integer, &twice));
    TRY(rdt_apply("+", ARGS(x, x), &sum));
    TRY(rdt_function_define(twice, ARGS(x), sum));
    TRY(rdt_call(twice, ARGS(x), &call));
    TRY(rdt_number("200000000000000000001", integer, &limit));
    TRY(rdt_apply("<", ARGS(sum, limit), &bound));
    TRY(rdt_solver_assert(solver, bound));
    TRY(rdt_solver_optimize(solver, x, true));
    TRY(rdt_solver_set(solver, "timeout", 60000));
    TRY(rdt_solver_interrupt(solver));
    TRY(rdt_solver_check(solver, 0, NULL, &answer));
    EXPECT(answer == RDT_UNKNOWN && !strcmp(rdt_last_error(), "interrupted"));
    TRY(rdt_solver_check(solver, 0, NULL, &answer));
    TRY(rdt_solver_model(solver, &model));
    TRY(rdt_solver_to_smtlib(solver, &text));
    EXPECT(strstr(text, "(declare-fun x () Int)"));
    rdt_solver_free(solver);
    TRY(rdt_model_value(model, call, &value));
    TRY(rdt_expr_to_number(value, &text));
    EXPECT(!strcmp(text, "200000000000000000000") && rdt_expr_to_int64(value, &(int64_t){0}) == RDT_INVALID);
    return 0;
}

int main(void) {
    TRY(rdt_sort_builtin("Int", 0, NULL, 0, NULL, &integer));
    TRY(rdt_constant("x", integer, &x));
    TRY(rdt_int64(0, integer, &zero));
    TRY(rdt_bool(true, &yes));
    TRY(rdt_solver_new(&solver));
    return mistakes_change_nothing() || quantifiers_and_cores() || definitions_objectives_and_interrupts();
}
