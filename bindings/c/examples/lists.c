/* Finds a list of two numbers, and shows that no list is its own tail. */
#include <inttypes.h>
#include <stdio.h>

#include "rdt_cdcl.h"

#define TRY(call) \
    if ((call) != RDT_OK) return fprintf(stderr, "line %d: %s\n", __LINE__, rdt_last_error()), 1

int main(void) {
    RdtSort *integer, *itself, *list;
    TRY(rdt_sort_builtin("Int", 0, NULL, 0, NULL, &integer));
    TRY(rdt_sort_reference("List", &itself));
    RdtField fields[] = {{"head", integer}, {"tail", itself}};
    RdtConstructor constructors[] = {{"nil", 0, NULL}, {"cons", 2, fields}};
    TRY(rdt_sort_datatype(1, &(RdtDatatype){"List", 2, constructors}, 0, &list));

    /* xs = cons(n, ys) */
    RdtFunction *cons;
    RdtExpr *xs, *ys, *n, *longer, *shape, *cycle, *value, *first;
    TRY(rdt_sort_constructor(list, 1, &cons));
    TRY(rdt_constant("xs", list, &xs));
    TRY(rdt_constant("ys", list, &ys));
    TRY(rdt_constant("n", integer, &n));
    TRY(rdt_call(cons, 2, (RdtExpr *[]){n, ys}, &longer));
    TRY(rdt_apply("=", 2, (RdtExpr *[]){xs, longer}, &shape));

    RdtSolver *solver;
    RdtAnswer answer;
    RdtModel *model;
    TRY(rdt_solver_new(&solver));
    TRY(rdt_solver_assert(solver, shape));
    TRY(rdt_solver_load(solver, "(assert (and (< 3 n 5) (= ys (cons (* 2 n) nil))))"));
    TRY(rdt_solver_check(solver, 0, NULL, &answer));
    TRY(rdt_solver_model(solver, &model));

    char *text;
    int64_t number;
    TRY(rdt_model_value(model, xs, &value));
    TRY(rdt_expr_to_smtlib(value, &text));
    TRY(rdt_expr_argument(value, 0, &first));
    TRY(rdt_expr_to_int64(first, &number));
    printf("xs = %s, which starts with %" PRId64 "\n", text, number);

    TRY(rdt_apply("=", 2, (RdtExpr *[]){xs, ys}, &cycle));
    TRY(rdt_solver_check(solver, 1, &cycle, &answer));
    printf("xs = ys is %s\n", answer == RDT_UNSAT ? "impossible" : "not ruled out");

    RdtExpr *exprs[] = {xs, ys, n, longer, shape, cycle, value, first};
    for (size_t i = 0; i < sizeof exprs / sizeof *exprs; i++) rdt_expr_free(exprs[i]);
    rdt_text_free(text);
    rdt_model_free(model);
    rdt_solver_free(solver);
    rdt_function_free(cons);
    rdt_sort_free(list);
    rdt_sort_free(itself);
    rdt_sort_free(integer);
    return 0;
}
