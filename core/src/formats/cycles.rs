//! Permutations in cycle notation.

/// A permutation of 0, 1, … as GAP writes it, with its points counted from 1: `(1,2)(3,5,4)`, or `()`.
///
/// ```
/// assert_eq!(orbitgen_core::cycles(&[1, 0, 4, 2, 3, 5]), "(1,2)(3,5,4)");
/// ```
pub fn cycles(permutation: &[usize]) -> String {
    let (mut text, mut unseen) = (String::new(), Vec::from_iter(permutation.iter().map(Some)));
    for start in 0..permutation.len() {
        let (mut points, mut point) = (Vec::new(), start);
        while let Some(&image) = unseen.get_mut(point).and_then(Option::take) {
            points.push((point + 1).to_string());
            point = image;
        }
        if points.len() > 1 {
            text += &format!("({})", points.join(","));
        }
    }
    if text.is_empty() { "()".into() } else { text }
}
