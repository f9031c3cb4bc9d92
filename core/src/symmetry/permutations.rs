//! Groups of permutations of up to 64 points, as far as a search needs them to skip branches.

use crate::gf2::bits::ones;

/// The image of each point.
pub(crate) type Permutation = [u8; 64];

pub(super) const IDENTITY: Permutation = {
    let (mut images, mut point) = ([0; 64], 0);
    while point < 64 {
        images[point] = point as u8;
        point += 1;
    }
    images
};

fn product(first: &Permutation, then: &Permutation) -> Permutation {
    first.map(|point| then[usize::from(point) % 64])
}

fn inverse(permutation: &Permutation) -> Permutation {
    let mut inverse = IDENTITY;
    (0..).zip(permutation).for_each(|(point, &image)| inverse[usize::from(image)] = point);
    inverse
}

/// These points, and all that the generators reach from them.
pub(super) fn orbits(generators: &[Permutation], points: u64) -> u64 {
    let (mut reached, mut done) = (points, 0);
    while let Some(point) = ones(reached & !done).next() {
        done |= 1 << point;
        reached = generators.iter().fold(reached, |set, images| set | 1 << images[point]);
    }
    reached
}

/// Elements of the group that fix a point. They are random Schreier generators, which nearly always
/// generate all such elements. Where they do not, a search only skips less.
pub(super) fn stabiliser(generators: &[Permutation], point: usize) -> Vec<Permutation> {
    /// Each element more than is needed halves the chance of missing a part of the group.
    const SPARE: usize = 8;
    let mut fixing = generators.to_vec();
    fixing.retain(|images| usize::from(images[point]) == point);
    if fixing.len() == generators.len() {
        return fixing;
    }
    // For each point of the orbit, an element that takes `point` there.
    let (mut ways, mut open) = ([None; 64], vec![IDENTITY]);
    while let Some(way) = open.pop() {
        if let slot @ None = &mut ways[usize::from(way[point])] {
            *slot = Some(way);
            open.extend(generators.iter().map(|next| product(&way, next)));
        }
    }
    let (mut random, mut element) = (fastrand::Rng::with_seed(point as u64), IDENTITY);
    for _ in fixing.len()..generators.len().min(64) + SPARE {
        let factors = generators.iter().filter(|_| random.bool());
        element = factors.fold(element, |element, next| product(&element, next));
        let returned =
            ways[usize::from(element[point])].map(|way| product(&element, &inverse(&way)));
        fixing.extend(returned.filter(|new| *new != IDENTITY && !fixing.contains(new)));
    }
    fixing
}
