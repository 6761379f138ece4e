//! A change of variables that maps integer points onto integer points, and brings chosen rows to Hermite normal form.
//!
//! Each pinned row takes at most one more column out of the free ones, and then mentions no free column. The integer
//! columns that are not free generate all integer forms in the span of the pinned rows. So if their values are
//! integers, the free columns can be rounded without moving a pinned row; and if one is not, its form is a branch that
//! cuts off every point at which the pinned rows have their present values. With real columns this is the
//! mixed-echelon-Hermite form of Bromberger, "A Reduction from Unbounded Linear Mixed Arithmetic Problems into
//! Bounded Problems".

use super::delta::DeltaRational;
use super::rational::Rational;
use super::sum::{self, Form, Variable};
use crate::ids::IdVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ColumnRole {
    Free,
    /// Determined by equations.
    Constant,
    Pinned,
}

#[derive(Debug)]
struct LatticeColumn {
    value: DeltaRational,
    integer: bool,
    role: ColumnRole,
    /// Includes every row that mentions the column.
    rows: Vec<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Lattice {
    columns: IdVec<Variable, LatticeColumn>,
    rows: Vec<Form>,
    /// Each step has added a form of other columns to one column.
    steps: Vec<(Variable, Form)>,
}

impl Lattice {
    pub fn push_column(&mut self, value: DeltaRational, integer: bool) -> Variable {
        self.columns.push(LatticeColumn { value, integer, role: ColumnRole::Free, rows: Vec::new() })
    }

    pub fn push_row(&mut self, row: Form) {
        row.iter().for_each(|term| self.columns[term.0].rows.push(self.rows.len()));
        self.rows.push(row);
    }

    pub fn columns(&self) -> impl Iterator<Item = Variable> + use<> {
        self.columns.ids()
    }

    /// A row in terms of the present columns.
    pub fn row(&self, row: usize) -> &Form {
        &self.rows[row]
    }

    pub fn value(&self, column: Variable) -> &DeltaRational {
        &self.columns[column].value
    }

    pub fn is_integer(&self, column: Variable) -> bool {
        self.columns[column].integer
    }

    pub fn is_free(&self, column: Variable) -> bool {
        self.columns[column].role == ColumnRole::Free
    }

    /// Pins a row, and returns the column that this takes, if any. Equations are pinned before other rows.
    /// If it is told to stop, the row is not pinned.
    pub fn pin(&mut self, row: usize, equation: bool, stop: &mut impl FnMut() -> bool) -> Option<Variable> {
        while !stop() {
            let free = self.rows[row].iter().filter(|term| self.is_free(term.0));
            let cost = |(column, a): &&(Variable, Rational)| {
                (self.is_integer(*column), a.abs(), self.columns[*column].rows.len())
            };
            let (pivot, divisor) = free.clone().min_by_key(cost)?.clone();
            let (last, integer) = (free.count() == 1, self.is_integer(pivot));
            // Euclid's algorithm on the free columns. Reducing the pinned ones too keeps the new column's form close
            // to a multiple of the row, so that it ranges over few values if the rows do.
            let reducible = |column: Variable| match self.columns[column].role {
                ColumnRole::Free => column != pivot,
                ColumnRole::Pinned => last && integer && self.is_integer(column),
                ColumnRole::Constant => false,
            };
            let quotients = self.rows[row].iter().filter(|term| reducible(term.0)).map(|(column, a)| {
                let quotient = a / &divisor;
                (*column, if integer { quotient.round() } else { quotient })
            });
            self.add_to_column(pivot, sum::collect(quotients));
            if last {
                self.columns[pivot].role = if equation { ColumnRole::Constant } else { ColumnRole::Pinned };
                return Some(pivot);
            }
        }
        None
    }

    fn add_to_column(&mut self, target: Variable, addend: Form) {
        if addend.is_empty() {
            return;
        }
        let mut rows = std::mem::take(&mut self.columns[target].rows);
        rows.sort_unstable();
        rows.dedup();
        for &index in &rows {
            let row = &mut self.rows[index];
            let Ok(place) = row.binary_search_by_key(&target, |term| term.0) else { continue };
            let factor = -&row[place].1;
            for (column, _) in &addend {
                if row.binary_search_by_key(column, |term| term.0).is_err() {
                    self.columns[*column].rows.push(index);
                }
            }
            *row = sum::collect(row.drain(..).chain(addend.iter().map(|(column, q)| (*column, &factor * q))));
        }
        self.columns[target].rows = rows;
        let mut value = self.columns[target].value.clone();
        addend.iter().for_each(|(column, q)| value.add_product(q, self.value(*column)));
        self.columns[target].value = value;
        self.steps.push((target, addend));
    }

    /// A present column in terms of the original ones.
    pub fn original_form(&self, column: Variable) -> Form {
        let mut form = IdVec::filled(self.columns.len(), Rational::ZERO);
        form[column] = Rational::ONE;
        for (target, addend) in self.steps.iter().rev() {
            let factor = form[*target].clone();
            if !factor.is_zero() {
                addend.iter().for_each(|(column, q)| form[*column].add_product(&factor, q));
            }
        }
        sum::collect(form.ids().zip(form.iter().cloned()))
    }

    /// Turns values of the present columns into values of the original ones.
    pub fn original_point(&self, mut point: IdVec<Variable, DeltaRational>) -> IdVec<Variable, DeltaRational> {
        for (target, addend) in self.steps.iter().rev() {
            let mut value = std::mem::take(&mut point[*target]);
            addend.iter().for_each(|(column, q)| value.add_product(&-q, &point[*column]));
            point[*target] = value;
        }
        point
    }
}
