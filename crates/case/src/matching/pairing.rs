//! Pairs two lists of times one to one, within a tolerance.

use tickmark_verify::time::Micros;

/// A time, with the number of the entry or record that has it.
pub(super) type Timed = (Micros, usize);

/// As many pairs of numbers as can be made, preferring near times where that loses none, so that
/// what is left over is the event that really lacks a partner. Both lists must be sorted.
pub(super) fn pair(
    mut left: &[Timed],
    mut right: &[Timed],
    tolerance: Micros,
) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    while !left.is_empty() && !right.is_empty() {
        let (in_left, in_right) = cluster(left, right, tolerance);
        let (near_left, near_right);
        ((near_left, left), (near_right, right)) =
            (left.split_at(in_left), right.split_at(in_right));
        let most = in_passes(near_left, near_right, &[tolerance]);
        let nearest = in_passes(
            near_left,
            near_right,
            &[0, tolerance / 64, tolerance / 16, tolerance / 4, tolerance / 2, tolerance],
        );
        pairs.extend(if nearest.len() == most.len() { nearest } else { most });
    }
    pairs
}

/// How many of each list come before the first gap that no pair can span.
fn cluster(left: &[Timed], right: &[Timed], tolerance: Micros) -> (usize, usize) {
    let (mut in_left, mut in_right) = (0, 0);
    let mut last: Option<Micros> = None;
    loop {
        let (time, count) = match (left.get(in_left), right.get(in_right)) {
            (Some(one), Some(other)) if one.0 <= other.0 => (one.0, &mut in_left),
            (Some(one), None) => (one.0, &mut in_left),
            (_, Some(other)) => (other.0, &mut in_right),
            (None, None) => break,
        };
        if last.replace(time).is_some_and(|last| time - last > tolerance) {
            break;
        }
        *count += 1;
    }
    (in_left, in_right)
}

/// Each pass pairs in order what the passes before it left. One pass makes the most pairs.
fn in_passes(left: &[Timed], right: &[Timed], tolerances: &[Micros]) -> Vec<(usize, usize)> {
    let (mut left, mut right, mut pairs) = (left.to_vec(), right.to_vec(), Vec::new());
    for &tolerance in tolerances {
        let mut others = std::mem::take(&mut right).into_iter().peekable();
        left.retain(|&(time, number)| {
            right.extend(std::iter::from_fn(|| others.next_if(|other| time - other.0 > tolerance)));
            let partner = others.next_if(|other| other.0 - time <= tolerance);
            pairs.extend(partner.map(|other| (number, other.1)));
            partner.is_none()
        });
        right.extend(others);
    }
    pairs
}
