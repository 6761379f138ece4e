//! Prints every way to put six queens on a board so that none attacks another.

use rdt_cdcl::typed::*;

fn main() -> Result<(), Error> {
    let (columns, mut solver) = (["a", "b", "c", "d", "e", "f"].map(Int::constant), Solver::new());
    solver.assert(all(columns.iter().map(|column| column.between(1, 6))))?;
    for slope in [-1, 0, 1] {
        solver.assert(distinct(columns.iter().zip(0..).map(|(column, row)| column + slope * row)))?;
    }
    for solution in solver.solutions(&columns)? {
        println!("{:?}", solution?);
    }
    Ok(())
}
