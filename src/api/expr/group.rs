//! Gives datatypes one form, however they were grouped: the strongly connected components of their references, each
//! sorted by name. So a datatype from a script, from a Rust type and from a description can be the same sort.

use super::pool::Pool;
use super::sort::{AnyDatatype, AnySort, SortShape};
use crate::api::datatype::new_name;
use crate::error::Error;
use rustc_hash::{FxHashMap, FxHashSet};

/// The sort of each of `datatypes`. Whether they have values is not checked.
pub(super) fn close(datatypes: &[AnyDatatype]) -> Result<Vec<AnySort>, Error> {
    static POOL: Pool<Vec<AnyDatatype>> = Pool::new();
    let mut closed = FxHashMap::default();
    for component in components(&references(datatypes)?) {
        let mut members = Vec::from_iter(component.iter().map(|&position| datatypes[position].clone()));
        members.sort_by(|a, b| a.name.cmp(&b.name));
        let fields = members.iter_mut().flat_map(|member| &mut member.constructors).flat_map(|(_, fields)| fields);
        fields.for_each(|(_, sort)| *sort = resolve(sort, &closed));
        let group = POOL.intern(members);
        for (position, member) in group.iter().enumerate() {
            closed.insert(member.name.clone(), AnySort::of(SortShape::Datatype(group.clone(), position)));
        }
    }
    Ok(datatypes.iter().map(|datatype| closed[&datatype.name].clone()).collect())
}

/// `sort` with the sorts that are `closed` for the references to them.
pub(super) fn resolve(sort: &AnySort, closed: &FxHashMap<String, AnySort>) -> AnySort {
    match sort.shape() {
        SortShape::Reference(name) => closed.get(name).unwrap_or(sort).clone(),
        SortShape::Builtin { name, indices, arguments } if sort.has_reference() => {
            AnySort::written(name, indices, &Vec::from_iter(arguments.iter().map(|sort| resolve(sort, closed))))
        }
        SortShape::Builtin { .. } | SortShape::Uninterpreted(_) | SortShape::Datatype(..) => sort.clone(),
    }
}

/// Checks the names, and gives the positions that each datatype refers to.
fn references(datatypes: &[AnyDatatype]) -> Result<Vec<Vec<usize>>, Error> {
    let positions = FxHashMap::from_iter(datatypes.iter().map(|datatype| &*datatype.name).zip(0..));
    let (mut edges, mut sort_names) = (Vec::new(), FxHashSet::default());
    for datatype in datatypes {
        new_name(&mut sort_names, &datatype.name)?;
        let (mut constructor_names, mut field_names) = Default::default();
        for (name, fields) in &datatype.constructors {
            new_name(&mut constructor_names, name)?;
            fields.iter().try_for_each(|(name, _)| new_name(&mut field_names, name).map(drop))?;
        }
        let (mut targets, mut open) = (Vec::new(), Vec::from_iter(datatype.field_sorts()));
        while let Some(sort) = open.pop() {
            if let SortShape::Reference(name) = sort.shape() {
                let missing = || Error::Invalid(format!("no datatype in the group is named {name}"));
                targets.push(*positions.get(&**name).ok_or_else(missing)?);
            } else if sort.has_reference() {
                open.extend(sort.as_builtin().unwrap_or_default().1);
            }
        }
        edges.push(targets);
    }
    Ok(edges)
}

/// Kosaraju's algorithm. A component comes after those that it reaches.
fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    edges.iter().enumerate().for_each(|(from, targets)| targets.iter().for_each(|&to| reversed[to].push(from)));
    let finish = |edges: &[Vec<usize>], seen: &mut [bool], root: usize| {
        let (mut finished, mut stack) = (Vec::new(), vec![(root, false)]);
        while let Some((node, is_finished)) = stack.pop() {
            if is_finished {
                finished.push(node);
            } else if !std::mem::replace(&mut seen[node], true) {
                stack.push((node, true));
                stack.extend(edges[node].iter().map(|&next| (next, false)));
            }
        }
        finished
    };
    let mut seen = vec![false; edges.len()];
    let order = Vec::from_iter((0..edges.len()).flat_map(|root| finish(&reversed, &mut seen, root)));
    seen.fill(false);
    order.into_iter().rev().map(|root| finish(edges, &mut seen, root)).filter(|found| !found.is_empty()).collect()
}
