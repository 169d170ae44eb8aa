//! Dividing a sample of appliances into clusters, each of which one device can stand for.

/// How many appliances stand for a group's laws while it is divided: 32 for each of the default's 64 clusters.
pub(super) const SAMPLE: usize = 2048;

/// What makes devices fall into one cluster.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Likeness {
    /// A like period and duty.
    #[default]
    Cycle,
    /// Like parameters.
    Parameters,
    /// A small distance between their transition matrices.
    Matrices,
}

/// At most `count` parts of a sample, in each of which the `traits` are alike. They are scaled so that equal
/// distances matter equally.
pub(super) fn divide<T: Copy>(
    sample: &[T],
    count: usize,
    traits: impl Fn(&T) -> Vec<f64>,
    weight: impl Fn(&T) -> f64,
) -> Vec<Vec<T>> {
    let (points, weights): (Vec<_>, Vec<_>) = sample.iter().map(|each| (traits(each), weight(each))).unzip();
    let members = |part: Vec<usize>| part.into_iter().map(|member| sample[member]).collect();
    partition(&points, &weights, count).into_iter().map(members).collect()
}

/// The squared coefficient of variation.
pub(super) fn variation(values: &[f64]) -> f64 {
    let mean = |value: &dyn Fn(f64) -> f64| {
        values.iter().map(|&each| value(each)).sum::<f64>() / values.len() as f64
    };
    let middle = mean(&|each| each);
    mean(&|each| (each / middle - 1.0) * (each / middle - 1.0))
}

/// The variances of points along each axis, summed.
pub(super) fn scatter(points: &[Vec<f64>]) -> f64 {
    let mean = |value: &dyn Fn(&[f64]) -> f64| {
        points.iter().map(|point| value(point)).sum::<f64>() / points.len() as f64
    };
    let variance = |axis: usize| {
        let middle = mean(&|point| point[axis]);
        mean(&|point| (point[axis] - middle) * (point[axis] - middle))
    };
    (0..points[0].len()).map(variance).sum()
}

/// Divides points around centres, each the point furthest from those before it, which keeps the widest
/// part within twice the least possible (Gonzalez).
pub(super) fn cover(points: &[Vec<f64>], count: usize) -> Vec<Vec<usize>> {
    let mut nearest = vec![(f64::INFINITY, 0); points.len()];
    let mut parts = Vec::new();
    while parts.len() < count {
        let furthest = (0..points.len()).max_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0));
        let Some(centre) = furthest.filter(|&point| nearest[point].0 > 0.0) else { break };
        for (nearest, point) in nearest.iter_mut().zip(points) {
            let distance = point.iter().zip(&points[centre]).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            if distance < nearest.0 {
                *nearest = (distance, parts.len());
            }
        }
        parts.push(Vec::new());
    }
    nearest.iter().enumerate().for_each(|(point, &(_, part))| parts[part].push(point));
    parts
}

/// Divides weighted points by cutting, again and again, the part and the axis that scatter most.
pub(super) fn partition(points: &[Vec<f64>], weights: &[f64], count: usize) -> Vec<Vec<usize>> {
    struct Part {
        members: Vec<usize>,
        scatter: f64,
        axis: usize,
        mean: f64,
    }
    let part = |members: Vec<usize>| {
        let sum =
            |value: &dyn Fn(usize) -> f64| members.iter().map(|&at| weights[at] * value(at)).sum::<f64>();
        let total = sum(&|_| 1.0);
        let along = |axis: usize| {
            let mean = sum(&|at| points[at][axis]) / total;
            (sum(&|at| (points[at][axis] - mean) * (points[at][axis] - mean)), axis, mean)
        };
        let widest = (0..points[0].len()).map(along).max_by(|a, b| a.0.total_cmp(&b.0));
        let (scatter, axis, mean) = widest.filter(|widest| widest.0 > 1e-16 * total).unwrap_or_default();
        Part { members, scatter, axis, mean }
    };
    let mut parts = vec![part((0..points.len()).collect())];
    while parts.len() < count {
        let widest = (0..parts.len()).max_by(|&a, &b| parts[a].scatter.total_cmp(&parts[b].scatter));
        let Some(widest) = widest.filter(|&index| parts[index].scatter > 0.0) else { break };
        let Part { members, axis, mean, .. } = parts.swap_remove(widest);
        let (low, high) = members.into_iter().partition(|&at| points[at][axis] < mean);
        parts.extend([part(low), part(high)]);
    }
    parts.into_iter().map(|part| part.members).collect()
}
