//! The number of invariant Lagrangians in one primary component, from the sizes of its Jordan blocks.
//!
//! The names follow `docs/formula.md`. A random r×r matrix is eliminated in *steps*, one for each power
//! of the uniformiser, and F(r) is its mean Gauss sum.

use super::burnside::{Action, Block};
use super::dyadic::Dyadic;
use super::quotient;
use crate::Error;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The form that the component carries. The field is that of q = 2^`degree` elements.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Split { degree: usize },
    Hermitian { degree: usize },
    Unipotent,
}

/// The leading coefficients that one step meets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Matrices {
    /// All of them, or all Hermitian ones, as the form has it.
    Any,
    Symmetric,
    /// They are symmetric, but the Gauss sum vanishes unless they are alternating.
    SymmetricVanishing,
    Alternating,
    /// They are alternating, and the Gauss sum has the sign of an Arf invariant.
    AlternatingSigned,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Step {
    /// D: the total length of the blocks beyond this step.
    depth: usize,
    matrices: Matrices,
}

/// Interpolation, with the first step folded in. Applied to F after that step, `leading` gives the count
/// times `divisor`, and `spare` must give zero.
struct Interpolation {
    leading: Vec<Dyadic>,
    spare: Vec<Dyadic>,
    divisor: BigInt,
}

/// The components of all the irreducible factors of one cyclotomic polynomial, which are alike.
pub(super) struct Components {
    action: Action,
    form: Form,
    copies: u32,
    /// F is computed for r below this.
    points: usize,
    weights: FxHashMap<Step, Rc<[Vec<Dyadic>]>>,
    interpolations: FxHashMap<Step, Rc<Interpolation>>,
    /// F, by the steps that remain.
    means: FxHashMap<Vec<Step>, Rc<[Dyadic]>>,
    counts: FxHashMap<Vec<Block>, BigInt>,
}

fn power_of_two(exponent: usize) -> BigInt {
    BigInt::one() << exponent
}

impl Components {
    /// For the roots of unity of this odd order, and group elements on at most n vertices.
    pub fn new(action: Action, order: usize, n: usize) -> Self {
        let is_coprime = |a: usize| {
            (2..=a).all(|prime| !a.is_multiple_of(prime) || !order.is_multiple_of(prime))
        };
        let roots = (1..=order).filter(|&a| is_coprime(a)).count();
        let powers: Vec<usize> = std::iter::successors(Some(1), |power| {
            Some(2 * power % order).filter(|&next| next > 1)
        })
        .collect();
        let (degree, factors) = (powers.len(), roots / powers.len());
        let (form, copies) = match action {
            Action::Codes => (Form::Split { degree }, factors),
            _ if order == 1 => (Form::Unipotent, 1),
            _ if powers.contains(&(order - 1)) => (Form::Hermitian { degree: degree / 2 }, factors),
            _ => (Form::Split { degree }, factors / 2),
        };
        let depth = action.dimension(n) / roots;
        let longest = if matches!(form, Form::Split { .. }) { depth } else { depth / 2 };
        let (weights, interpolations, means, counts) = Default::default();
        Self {
            action,
            form,
            copies: copies as u32,
            points: longest + 2,
            weights,
            interpolations,
            means,
            counts,
        }
    }

    /// The factor that these components put into Fix(g), when each has these blocks.
    pub fn fixed(&mut self, blocks: &[Block]) -> Result<BigInt, Error> {
        if let Some(count) = self.counts.get(blocks) {
            return Ok(count.clone());
        }
        let count = self.lagrangians(&self.steps(blocks))?.pow(self.copies);
        self.counts.insert(blocks.into(), count.clone());
        Ok(count)
    }

    /// The last step is that of the largest block's size. Its depth is 0, but a twisted block acts there.
    fn steps(&self, blocks: &[Block]) -> Vec<Step> {
        let largest = blocks.iter().map(|block| block.size).max().unwrap_or(0);
        let twisted = || blocks.iter().filter(|block| block.twisted).map(|block| block.size);
        let step = |l: u8| {
            let is_signed = twisted().filter(|&size| size > l).count() % 2 == 1;
            let is_symmetric = l.is_multiple_of(2) != (self.action == Action::Isodual);
            let matrices = match (is_symmetric, is_signed) {
                _ if self.form != Form::Unipotent => Matrices::Any,
                _ if l == 0 && self.action == Action::Lc => Matrices::Alternating,
                (true, _) if is_signed || twisted().any(|size| size == l) => {
                    Matrices::SymmetricVanishing
                }
                (true, _) => Matrices::Symmetric,
                (false, true) => Matrices::AlternatingSigned,
                (false, false) => Matrices::Alternating,
            };
            Step {
                depth: blocks.iter().map(|block| usize::from(block.size.saturating_sub(l))).sum(),
                matrices,
            }
        };
        (0..=largest).map(step).collect()
    }

    fn lagrangians(&mut self, steps: &[Step]) -> Result<BigInt, Error> {
        let length = match (self.form, steps[0].depth) {
            (Form::Split { .. }, depth) => depth,
            (_, depth) if depth % 2 == 1 => return Ok(BigInt::zero()),
            (_, depth) => depth / 2,
        };
        let (interpolation, means) =
            (self.interpolation(steps[0], length)?, self.means(&steps[1..])?);
        let apply = |factors: &[Dyadic]| Dyadic::dot(factors.iter().zip(means.iter()));
        let multiple = apply(&interpolation.leading)
            .integer()
            .filter(|_| apply(&interpolation.spare).is_zero());
        quotient(
            multiple.ok_or(Error::SelfCheck(
                "the formula's counts of tuples do not lie on a polynomial",
            ))?,
            &interpolation.divisor,
        )
    }

    fn means(&mut self, steps: &[Step]) -> Result<Rc<[Dyadic]>, Error> {
        if let Some(means) = self.means.get(steps) {
            return Ok(means.clone());
        }
        let means: Rc<[Dyadic]> = match steps {
            [] => vec![Dyadic::new(BigInt::one(), 0); self.points].into(),
            [first, rest @ ..] => {
                let (weights, later) = (self.weights(*first)?, self.means(rest)?);
                weights
                    .iter()
                    .map(|by_nullity| Dyadic::dot(by_nullity.iter().zip(later.iter())))
                    .collect()
            }
        };
        self.means.insert(steps.into(), means.clone());
        Ok(means)
    }

    /// If E raises r by one, then E − Q^j removes the term Q^jr from a polynomial in Q^r. So the product
    /// of those for j < h leaves the leading term, and one more factor leaves nothing.
    fn interpolation(&mut self, first: Step, h: usize) -> Result<Rc<Interpolation>, Error> {
        if let Some(interpolation) = self.interpolations.get(&first) {
            return Ok(interpolation.clone());
        }
        let (weights, bits) = (self.weights(first)?, self.residue_bits());
        let operator = |factors: usize| {
            let mut coefficients = vec![BigInt::one()];
            for j in 0..factors {
                coefficients.insert(0, BigInt::zero());
                for r in 0..=j {
                    let removed = &coefficients[r + 1] << (bits * j);
                    coefficients[r] -= removed;
                }
            }
            // The number of r-tuples is Q^2hr times the probability F(r).
            let scaled: Vec<Dyadic> = (0..)
                .zip(coefficients)
                .map(|(r, coefficient)| Dyadic::new(coefficient, (2 * h * bits * r) as i64))
                .collect();
            let folded = |nullity: usize| {
                Dyadic::dot((nullity..=factors).map(|r| (&scaled[r], &weights[r][nullity])))
            };
            (0..=factors).map(folded).collect()
        };
        let divisor = (0..h).map(|j| power_of_two(bits * h) - power_of_two(bits * j)).product();
        let interpolation =
            Rc::new(Interpolation { leading: operator(h), spare: operator(h + 1), divisor });
        self.interpolations.insert(first, interpolation.clone());
        Ok(interpolation)
    }

    /// Q, the size of the residue field, as a power of two.
    fn residue_bits(&self) -> usize {
        match self.form {
            Form::Split { degree } => degree,
            Form::Hermitian { degree } => 2 * degree,
            Form::Unipotent => 1,
        }
    }

    /// The weights of a step, by r and then by the nullity r − k.
    fn weights(&mut self, step: Step) -> Result<Rc<[Vec<Dyadic>]>, Error> {
        if let Some(weights) = self.weights.get(&step) {
            return Ok(weights.clone());
        }
        let (mut weights, mut subspaces) = (Vec::new(), Vec::<BigInt>::new());
        for r in 0..self.points {
            // The Gaussian binomials [r,k] over the residue field, by Pascal's rule.
            subspaces.push(BigInt::one());
            for k in (1..r).rev() {
                subspaces[k] = (&subspaces[k] << (self.residue_bits() * k)) + &subspaces[k - 1];
            }
            let row = (0..=r).rev().map(|k| self.weight(step, r, k, &subspaces[k]));
            weights.push(row.collect::<Result<_, _>>()?);
        }
        Ok(self.weights.entry(step).or_insert(weights.into()).clone())
    }

    /// The chance of the rank k, times the mean Gauss sum of the part that then splits off.
    fn weight(
        &self,
        Step { depth, matrices }: Step,
        r: usize,
        k: usize,
        subspaces: &BigInt,
    ) -> Result<Dyadic, Error> {
        let (factor, bits): (BigInt, usize) = match self.form {
            Form::Split { degree } => {
                let choices = (0..k).map(|i| power_of_two(degree * r) - power_of_two(degree * i));
                (choices.product(), degree * (r * r + k * depth))
            }
            Form::Hermitian { degree } => {
                let sign = |exponent: usize| if exponent.is_multiple_of(2) { 1 } else { -1 };
                let choices =
                    (0..k).map(|i| (power_of_two(degree * (i + 1)) - sign(i)) << (degree * i));
                (choices.product::<BigInt>() * sign(k * depth), degree * (r * r + k * depth))
            }
            Form::Unipotent if k % 2 == 1 && matrices != Matrices::Symmetric => (BigInt::zero(), 0),
            Form::Unipotent if k * depth % 2 == 1 => {
                return Err(Error::SelfCheck("a Gauss sum in the formula is irrational"));
            }
            Form::Unipotent => {
                let (j, above_diagonal) = (k / 2, r * r.saturating_sub(1) / 2);
                let odd: BigInt = (1..=k).step_by(2).map(|i| power_of_two(i) - 1).product();
                // Of the nonsingular symmetric matrices of even rank k, one in 2^k is alternating.
                let more = match matrices {
                    Matrices::Any | Matrices::Symmetric => r,
                    Matrices::SymmetricVanishing => r + k,
                    Matrices::Alternating => k,
                    Matrices::AlternatingSigned => k + j,
                };
                (odd << (j * (j + 1)), above_diagonal + more + k * depth / 2)
            }
        };
        Ok(Dyadic::new(factor * subspaces, -(bits as i64)))
    }
}
