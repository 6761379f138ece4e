//! Sorts, functions and expressions. `_native.pyi` describes each method.

use crate::error::{Failure, Outcome};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use solver::typed::{AnyDatatype, AnyExpr, AnyFunction, AnySort, FunctionKind, Head, Number};

macro_rules! wrappers {
    ($($name:ident $inner:ty),*) => {$(
        #[pyclass(frozen, eq, hash, from_py_object, module = "rdt_cdcl._native")]
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $name(pub $inner);

        impl $name {
            pub fn wrap(all: &[$inner]) -> Vec<Self> {
                all.iter().cloned().map(Self).collect()
            }

            pub fn unwrap(all: Vec<Self>) -> Vec<$inner> {
                all.into_iter().map(|one| one.0).collect()
            }
        }
    )*};
}
wrappers!(Sort AnySort, Function AnyFunction, Expr AnyExpr);

type Description = (String, Vec<(String, Vec<(String, Sort)>)>);

#[pymethods]
impl Sort {
    #[staticmethod]
    #[pyo3(signature = (name, indices = Vec::new(), arguments = Vec::new()))]
    fn builtin(name: &str, indices: Vec<u64>, arguments: Vec<Sort>) -> Outcome<Self> {
        Ok(Self(AnySort::builtin(name, &indices, &Sort::unwrap(arguments))?))
    }

    #[staticmethod]
    fn uninterpreted(name: &str) -> Outcome<Self> {
        Ok(Self(AnySort::uninterpreted(name)?))
    }

    #[staticmethod]
    fn reference(name: &str) -> Self {
        Self(AnySort::reference(name))
    }

    #[staticmethod]
    fn datatypes(group: Vec<Description>) -> Outcome<Vec<Self>> {
        let describe = |(name, constructors): &Description| {
            constructors.iter().fold(AnyDatatype::new(name), |datatype, (name, fields)| {
                datatype.constructor(name, &Vec::from_iter(fields.iter().map(|(name, sort)| (&**name, sort.0.clone()))))
            })
        };
        Ok(Self::wrap(&AnySort::datatypes(&Vec::from_iter(group.iter().map(describe)))?))
    }

    #[getter]
    fn id(&self) -> u64 {
        self.0.id()
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn kind(&self) -> &str {
        match () {
            () if self.0.as_builtin().is_some() => self.0.name(),
            () if self.0.as_datatype().is_some() => "datatype",
            () if self.0.is_uninterpreted() => "uninterpreted",
            () => "reference",
        }
    }

    #[getter]
    fn indices(&self) -> Vec<u64> {
        self.0.as_builtin().unwrap_or_default().0.into()
    }

    #[getter]
    fn arguments(&self) -> Vec<Sort> {
        Self::wrap(self.0.as_builtin().unwrap_or_default().1)
    }

    fn group(&self) -> (Vec<Description>, usize) {
        let fields =
            |fields: &[(String, AnySort)]| fields.iter().map(|it| (it.0.clone(), Self(it.1.clone()))).collect();
        let describe = |datatype: &AnyDatatype| {
            (datatype.name.clone(), datatype.constructors.iter().map(|it| (it.0.clone(), fields(&it.1))).collect())
        };
        let (group, position) = self.0.as_datatype().unwrap_or_default();
        (group.iter().map(describe).collect(), position)
    }

    fn member(&self, kind: &str, index: usize, field: usize) -> Outcome<Function> {
        Ok(Function(match kind {
            "constructor" => self.0.constructor(index)?,
            "tester" => self.0.tester(index)?,
            "selector" => self.0.selector(index, field)?,
            "updater" => self.0.updater(index, field)?,
            _ => return Err(Failure::new(format!("a datatype has no {kind}"))),
        }))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

impl Function {
    fn place(&self) -> (&'static str, usize, usize) {
        match self.0.kind() {
            FunctionKind::Declared => ("declared", 0, 0),
            FunctionKind::Fresh => ("fresh", 0, 0),
            FunctionKind::Recursive => ("recursive", 0, 0),
            FunctionKind::Bound => ("bound", 0, 0),
            FunctionKind::Constructor(index) => ("constructor", index, 0),
            FunctionKind::Tester(index) => ("tester", index, 0),
            FunctionKind::Selector(index, field) => ("selector", index, field),
            FunctionKind::Updater(index, field) => ("updater", index, field),
            _ => ("other", 0, 0),
        }
    }
}

#[pymethods]
impl Function {
    #[new]
    fn new(kind: &str, name: &str, domain: Vec<Sort>, range: &Sort) -> Outcome<Self> {
        let declare = match kind {
            "declared" => AnyFunction::new,
            "fresh" => AnyFunction::fresh,
            "recursive" => AnyFunction::recursive,
            _ => return Err(Failure::new(format!("a {kind} function cannot be declared"))),
        };
        Ok(Self(declare(name, &Sort::unwrap(domain), &range.0)?))
    }

    #[getter]
    fn id(&self) -> u64 {
        self.0.id()
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn kind(&self) -> &'static str {
        self.place().0
    }

    #[getter]
    fn position(&self) -> (usize, usize) {
        (self.place().1, self.place().2)
    }

    #[getter]
    fn domain(&self) -> Vec<Sort> {
        Sort::wrap(self.0.domain())
    }

    #[getter]
    fn range(&self) -> Sort {
        Sort(self.0.range().clone())
    }

    #[getter]
    fn definition(&self) -> Option<(Vec<Expr>, Expr)> {
        self.0.definition().map(|(parameters, body)| (Expr::wrap(parameters), Expr(body.clone())))
    }

    fn define(&self, parameters: Vec<Expr>, body: &Expr) -> Outcome<()> {
        Ok(self.0.define(&Expr::unwrap(parameters), &body.0)?)
    }

    fn apply(&self, arguments: Vec<Expr>) -> Outcome<Expr> {
        let refusal = |error| Failure::new(format!("{}: {error}", self.0.name()));
        self.0.apply(&Expr::unwrap(arguments)).map(Expr).map_err(refusal)
    }
}

#[pymethods]
impl Expr {
    #[staticmethod]
    fn boolean(value: bool) -> Self {
        Self(value.into())
    }

    #[staticmethod]
    fn number(text: &str, sort: &Sort) -> Outcome<Self> {
        Ok(Self(AnyExpr::number(text.parse::<Number>()?, &sort.0)?))
    }

    #[staticmethod]
    fn string(codes: Vec<u32>) -> Outcome<Self> {
        Ok(Self(AnyExpr::string(codes)?))
    }

    #[staticmethod]
    fn abstract_value(number: u32, sort: &Sort) -> Outcome<Self> {
        Ok(Self(AnyExpr::abstract_value(number, &sort.0)?))
    }

    #[staticmethod]
    #[pyo3(signature = (name, arguments, indices = Vec::new(), sort = None))]
    fn apply(name: &str, arguments: Vec<Expr>, indices: Vec<i64>, sort: Option<Sort>) -> Outcome<Self> {
        let applied = AnyExpr::apply_with(name, &indices, sort.as_ref().map(|sort| &sort.0), &Self::unwrap(arguments));
        applied.map(Self).map_err(|error| Failure::new(format!("{name}: {error}")))
    }

    #[staticmethod]
    fn map(function: &Bound<'_, PyAny>, arrays: Vec<Expr>) -> Outcome<Self> {
        Ok(Self(match function.cast::<Function>() {
            Ok(function) => function.get().0.map(&Self::unwrap(arrays))?,
            Err(_) => AnyExpr::map(&function.extract::<String>()?, &Self::unwrap(arrays))?,
        }))
    }

    #[staticmethod]
    fn quantifier(is_forall: bool, constants: Vec<Expr>, patterns: Vec<Vec<Expr>>, body: &Expr) -> Outcome<Self> {
        let quantify = if is_forall { AnyExpr::forall } else { AnyExpr::exists };
        Ok(Self(quantify(&Self::unwrap(constants), &Vec::from_iter(patterns.into_iter().map(Self::unwrap)), &body.0)?))
    }

    #[staticmethod]
    fn parts(roots: Vec<Expr>) -> Vec<Expr> {
        AnyExpr::parts(&Self::unwrap(roots)).into_iter().cloned().map(Self).collect()
    }

    #[getter]
    fn id(&self) -> u64 {
        self.0.id()
    }

    #[getter]
    fn sort(&self) -> Sort {
        Sort(self.0.sort().clone())
    }

    #[getter]
    fn sort_id(&self) -> u64 {
        self.0.sort().id()
    }

    #[getter]
    fn kind(&self) -> &'static str {
        match self.0.head() {
            Head::Bool(_) => "boolean",
            Head::Number(_) => "number",
            Head::String(_) => "string",
            Head::Abstract(_) => "abstract",
            Head::Function(_) => "function",
            Head::Map(_) => "map",
            Head::Forall(_) => "forall",
            Head::Exists(_) => "exists",
            Head::Operator(name, _) | Head::Attribute(name) => name,
            _ => "other",
        }
    }

    #[getter]
    fn detail(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        match self.0.head() {
            Head::Bool(value) => value.into_py_any(py),
            Head::Number(number) => number.to_string().into_py_any(py),
            Head::String(codes) => codes.into_py_any(py),
            Head::Abstract(number) => number.into_py_any(py),
            Head::Function(function) => Function(function.clone()).into_py_any(py),
            Head::Map(mapped) if let Head::Function(function) = &**mapped => Function(function.clone()).into_py_any(py),
            Head::Map(mapped) if let Head::Operator(name, _) = **mapped => name.into_py_any(py),
            Head::Operator(_, indices) => indices.into_py_any(py),
            Head::Forall(count) | Head::Exists(count) => count.into_py_any(py),
            _ => Ok(py.None()),
        }
    }

    #[getter]
    fn arguments(&self) -> Vec<Expr> {
        Self::wrap(self.0.arguments())
    }

    #[getter]
    fn arity(&self) -> usize {
        self.0.arguments().len()
    }

    fn argument(&self, position: usize) -> Outcome<Self> {
        self.0.arguments().get(position).cloned().map(Self).ok_or_else(|| Failure::new("there is no such argument"))
    }

    fn with_arguments(&self, arguments: Vec<Expr>) -> Outcome<Self> {
        Ok(Self(self.0.with_arguments(&Self::unwrap(arguments))?))
    }

    fn substitute(&self, pairs: Vec<(Expr, Expr)>) -> Outcome<Self> {
        Ok(Self(self.0.substitute(&Vec::from_iter(pairs.into_iter().map(|(old, new)| (old.0, new.0))))?))
    }

    fn simplify(&self, py: Python<'_>) -> Outcome<Self> {
        Ok(Self(py.detach(|| self.0.simplify())?))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
