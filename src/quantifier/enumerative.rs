//! The last resort for a formula that has no pattern, when the model-based check has given up: its instances at the
//! constants of the problem (Reynolds, Barbosa and Fontaine, "Revisiting Enumerative Instantiation", 2018).

use crate::budget::Unknown;
use crate::refiner::{Request, implication};
use crate::term::{Args, Inference, SortId, TermId, Terms, subterms};

/// The most instances of one formula.
const MAX_INSTANCES: usize = 16;

/// For each of `formulas` and its proxy: that the proxy is true if one of the instances is a witness.
pub(super) fn instances(
    request: &Request,
    terms: &mut Terms,
    problem: &[TermId],
    formulas: &[(TermId, TermId)],
) -> Result<Vec<TermId>, Unknown> {
    let mut facts = Vec::new();
    let mut constants = subterms(terms, problem, |_| true);
    constants.retain(|&term| terms.is_constant(term) && terms.sort(term) != SortId::BOOL);
    for &(quantified, proxy) in formulas {
        let domain = |&var: &TermId| {
            let alike = constants.iter().copied().filter(|&constant| terms.sort(constant) == terms.sort(var));
            Args::from_iter(alike.take(MAX_INSTANCES))
        };
        let domains = Vec::from_iter(terms.binder(quantified).vars.iter().map(domain));
        for mut number in 0..domains.iter().fold(1, |count, domain| MAX_INSTANCES.min(count * domain.len())) {
            request.budget.poll()?;
            let digit = |domain: &Args| {
                let value = domain[number % domain.len()];
                number /= domain.len();
                value
            };
            let values = Args::from_iter(domains.iter().map(digit));
            let conclusion = request.conclude(Inference::instance(terms, quantified, &values)?);
            let premise = terms.not(conclusion);
            facts.push(implication(terms, premise, proxy));
        }
    }
    Ok(facts)
}
