//! The Clifford gates on one or two qubits, by the names that Craig Gidney's Stim gives them.

use super::pauli::Pauli;

/// A gate's names, and the images of X and of Z on its first qubit and then on its second.
const GATES: [(&str, &str); 46] = [
    ("CX CNOT ZCX", "+XX +ZI +IX +ZZ"),
    ("CXSWAP", "+XX +IZ +XI +ZZ"),
    ("CY ZCY", "+XY +ZI +ZX +ZZ"),
    ("CZ ZCZ", "+XZ +ZI +ZX +IZ"),
    ("CZSWAP SWAPCZ", "+ZX +IZ +XZ +ZI"),
    ("C_NXYZ", "-Y -X"),
    ("C_NZYX", "-Z -Y"),
    ("C_XNYZ", "-Y +X"),
    ("C_XYNZ", "+Y -X"),
    ("C_XYZ", "+Y +X"),
    ("C_ZNYX", "+Z -Y"),
    ("C_ZYNX", "-Z +Y"),
    ("C_ZYX", "+Z +Y"),
    ("H H_XZ", "+Z +X"),
    ("H_NXY", "-Y -Z"),
    ("H_NXZ", "-Z -X"),
    ("H_NYZ", "-X -Y"),
    ("H_XY", "+Y -Z"),
    ("H_YZ", "-X +Y"),
    ("I", "+X +Z"),
    ("II", "+XI +ZI +IX +IZ"),
    ("ISWAP", "+ZY +IZ +YZ +ZI"),
    ("ISWAP_DAG", "-ZY +IZ -YZ +ZI"),
    ("S SQRT_Z", "+Y +Z"),
    ("SQRT_X", "+X -Y"),
    ("SQRT_XX", "+XI -YX +IX -XY"),
    ("SQRT_XX_DAG", "+XI +YX +IX +XY"),
    ("SQRT_X_DAG", "+X +Y"),
    ("SQRT_Y", "-Z +X"),
    ("SQRT_YY", "-ZY +XY -YZ +YX"),
    ("SQRT_YY_DAG", "+ZY -XY +YZ -YX"),
    ("SQRT_Y_DAG", "+Z -X"),
    ("SQRT_ZZ", "+YZ +ZI +ZY +IZ"),
    ("SQRT_ZZ_DAG", "-YZ +ZI -ZY +IZ"),
    ("SWAP", "+IX +IZ +XI +ZI"),
    ("SWAPCX", "+IX +ZZ +XX +ZI"),
    ("S_DAG SQRT_Z_DAG", "-Y +Z"),
    ("X", "+X -Z"),
    ("XCX", "+XI +ZX +IX +XZ"),
    ("XCY", "+XI +ZY +XX +XZ"),
    ("XCZ", "+XI +ZZ +XX +IZ"),
    ("Y", "-X -Z"),
    ("YCX", "+XX +ZX +IX +YZ"),
    ("YCY", "+XY +ZY +YX +YZ"),
    ("YCZ", "+XZ +ZZ +YX +IZ"),
    ("Z", "-X +Z"),
];

/// The images of a gate, as [`Pauli::conjugated`] takes them. Their number is twice its qubits.
pub(crate) fn images(name: &str) -> Option<Vec<Pauli>> {
    let (_, images) = GATES
        .iter()
        .find(|(names, _)| names.split(' ').any(|known| known.eq_ignore_ascii_case(name)))?;
    let string = |text: &str| {
        let set = |letters: &str| {
            text[1..].chars().rfold(0, |set, letter| set << 1 | u64::from(letters.contains(letter)))
        };
        Pauli::new(set("XY"), set("ZY"), text.starts_with('-'))
    };
    Some(images.split(' ').map(string).collect())
}
