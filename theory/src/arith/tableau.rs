//! A sparse matrix that gives each basic variable as a linear form of the non-basic ones.
//!
//! A variable is basic exactly if its row is not empty. Each entry of a row knows its place in its column, and the
//! other way round, so that an entry comes and goes in constant time.

use super::rational::Rational;
use super::sum::{self, Form, Variable};
use crate::ids::IdVec;

#[derive(Clone, Debug)]
pub(super) struct RowEntry {
    pub variable: Variable,
    in_column: u32,
    pub coefficient: Rational,
}

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    basic: Variable,
    in_row: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tableau {
    rows: IdVec<Variable, Vec<RowEntry>>,
    columns: IdVec<Variable, Vec<Occurrence>>,
    /// During a pivot, where each variable stands in the pivot row. Otherwise `None`.
    places: IdVec<Variable, Option<u32>>,
    /// During a pivot, the places of the pivot row that the row being rewritten has too.
    met: Vec<bool>,
}

impl Tableau {
    /// Adds a variable: basic and equal to `row`, a form of non-basic variables, or non-basic if that is empty.
    pub fn push(&mut self, row: Form) -> Variable {
        let basic = self.rows.push(Vec::with_capacity(row.len()));
        self.columns.push(Vec::new());
        self.places.push(None);
        row.into_iter().for_each(|(variable, coefficient)| self.insert(basic, variable, coefficient));
        basic
    }

    /// Removes the newest variable, whose column is empty.
    pub fn pop(&mut self) {
        let newest = Variable::at(self.rows.len() - 1);
        debug_assert!(self.columns[newest].is_empty());
        self.take_row(newest);
        self.rows.pop();
        self.columns.pop();
        self.places.pop();
    }

    #[inline]
    pub fn is_basic(&self, variable: Variable) -> bool {
        !self.rows[variable].is_empty()
    }

    #[inline]
    pub fn row(&self, basic: Variable) -> &[RowEntry] {
        &self.rows[basic]
    }

    /// The basic variables that depend on `variable`, with its coefficient in their rows.
    #[inline]
    pub fn column(&self, variable: Variable) -> impl ExactSizeIterator<Item = (Variable, &Rational)> {
        self.columns[variable].iter().map(|at| (at.basic, &self.rows[at.basic][at.in_row as usize].coefficient))
    }

    /// The basic variables that depend on `variable`.
    #[inline]
    pub fn dependants(&self, variable: Variable) -> impl ExactSizeIterator<Item = Variable> {
        self.columns[variable].iter().map(|at| at.basic)
    }

    /// Solves the row of `leaving` for `entering`, and substitutes the result in all other rows.
    pub fn pivot(&mut self, leaving: Variable, entering: Variable) {
        let mut solved = self.take_row(leaving);
        let place = solved.iter().position(|term| term.0 == entering).expect("the pivot is in the row");
        let divisor = -&solved.swap_remove(place).1;
        let own = &Rational::MINUS_ONE / &divisor;
        for (place, (variable, coefficient)) in solved.iter_mut().enumerate() {
            *coefficient = &*coefficient / &divisor;
            self.places[*variable] = Some(place as u32);
        }
        self.met.resize(solved.len(), false);
        // Every row that has `entering` gets `leaving`, which is in none yet. So it takes over the entries as they stand.
        self.columns[leaving] = std::mem::take(&mut self.columns[entering]);
        for in_column in 0..self.columns[leaving].len() {
            let Occurrence { basic, in_row } = self.columns[leaving][in_column];
            let entry = &mut self.rows[basic][in_row as usize];
            let coefficient = &entry.coefficient * &own;
            entry.variable = leaving;
            let factor = std::mem::replace(&mut entry.coefficient, coefficient);
            self.add_multiple(basic, &factor, &solved);
        }
        self.insert(entering, leaving, own);
        for (variable, coefficient) in solved {
            self.places[variable] = None;
            self.insert(entering, variable, coefficient);
        }
    }

    /// [`pivot`](Self::pivot), unless it is told to stop, which leaves the tableau as it was. With big numbers the new
    /// rows are therefore worked out on the side.
    pub fn try_pivot(&mut self, leaving: Variable, entering: Variable, stop: &mut impl FnMut() -> bool) -> bool {
        let own = self.rows[leaving].iter().map(|entry| &entry.coefficient);
        if !own.chain(self.column(entering).map(|(_, factor)| factor)).any(Rational::is_big) {
            self.pivot(leaving, entering);
            return true;
        }
        let Some(rows) = self.pivoted_rows(leaving, entering, stop) else { return false };
        self.take_row(leaving);
        for (basic, row) in rows {
            self.take_row(basic);
            row.into_iter().for_each(|(variable, coefficient)| self.insert(basic, variable, coefficient));
        }
        true
    }

    fn pivoted_rows(
        &self,
        leaving: Variable,
        entering: Variable,
        stop: &mut impl FnMut() -> bool,
    ) -> Option<Vec<(Variable, Form)>> {
        let others = |basic: Variable| {
            let entries = self.rows[basic].iter().filter(move |entry| entry.variable != entering);
            entries.map(|entry| (entry.variable, entry.coefficient.clone()))
        };
        let divisor = -self.column(entering).find(|&(basic, _)| basic == leaving)?.1;
        let solved = others(leaving).chain([(leaving, Rational::MINUS_ONE)]);
        let solved: Form =
            solved.map(|(variable, a)| (!stop()).then(|| (variable, &a / &divisor))).collect::<Option<_>>()?;
        let mut rows = Vec::new();
        for (basic, factor) in self.column(entering).filter(|&(basic, _)| basic != leaving) {
            let mut row = sum::collect(others(basic));
            let known = row.len();
            for (variable, coefficient) in &solved {
                if stop() {
                    return None;
                }
                match row[..known].binary_search_by_key(variable, |term| term.0) {
                    Ok(place) => row[place].1.add_product(factor, coefficient),
                    Err(_) => row.push((*variable, factor * coefficient)),
                }
            }
            row.retain(|term| !term.1.is_zero());
            rows.push((basic, row));
        }
        rows.push((entering, solved));
        Some(rows)
    }

    fn add_multiple(&mut self, basic: Variable, factor: &Rational, solved: &Form) {
        for index in (0..self.rows[basic].len()).rev() {
            let entry = &mut self.rows[basic][index];
            if let Some(place) = self.places[entry.variable] {
                self.met[place as usize] = true;
                entry.coefficient.add_product(factor, &solved[place as usize].1);
                if entry.coefficient.is_zero() {
                    self.remove(basic, index);
                }
            }
        }
        for (place, (variable, coefficient)) in solved.iter().enumerate() {
            if !std::mem::take(&mut self.met[place]) {
                self.insert(basic, *variable, factor * coefficient);
            }
        }
    }

    fn take_row(&mut self, basic: Variable) -> Form {
        (0..self.rows[basic].len()).rev().map(|at| (self.rows[basic][at].variable, self.remove(basic, at))).collect()
    }

    #[inline]
    fn insert(&mut self, basic: Variable, variable: Variable, coefficient: Rational) {
        let (row, column) = (&mut self.rows[basic], &mut self.columns[variable]);
        let entry = RowEntry { variable, in_column: column.len() as u32, coefficient };
        column.push(Occurrence { basic, in_row: row.len() as u32 });
        row.push(entry);
    }

    #[inline]
    fn remove(&mut self, basic: Variable, index: usize) -> Rational {
        let entry = self.rows[basic].swap_remove(index);
        if let Some(moved) = self.rows[basic].get(index) {
            self.columns[moved.variable][moved.in_column as usize].in_row = index as u32;
        }
        let column = &mut self.columns[entry.variable];
        column.swap_remove(entry.in_column as usize);
        if let Some(moved) = column.get(entry.in_column as usize) {
            self.rows[moved.basic][moved.in_row as usize].in_column = entry.in_column;
        }
        entry.coefficient
    }
}
