//! How a device parameter varies across a group.

use crate::{
    elementary::exp,
    error::Result,
    input::{Range, json::Node},
    random::{normal_cdf, normal_quantile},
};

/// A probability law, held as its quantile function.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Law {
    shape: Shape,
    /// The shares of the untruncated law that lie below the least and the greatest allowed value.
    kept: (f64, f64),
    bounds: (f64, f64),
    /// Takes the law's own unit to SI.
    scale: f64,
    offset: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Uniform,
    Normal { mean: f64, sd: f64 },
    LogNormal { log_mean: f64, log_sd: f64 },
}

impl Law {
    const NAMES: [&str; 3] = ["uniform", "normal", "lognormal"];

    pub fn uniform(low: f64, high: f64) -> Self {
        Self { shape: Shape::Uniform, kept: (0.0, 1.0), bounds: (low, high), scale: 1.0, offset: 0.0 }
    }

    pub fn fixed(value: f64) -> Self {
        Self::uniform(value, value)
    }

    /// The law of `scale`·x + `offset`.
    pub fn converted(self, scale: f64, offset: f64) -> Self {
        Self { scale, offset, ..self }
    }

    pub fn varies(&self) -> bool {
        self.bounds.0 < self.bounds.1
    }

    /// The value that `share` of the devices stay below.
    pub fn quantile(&self, share: f64) -> f64 {
        let mut value = [share];
        self.to_quantiles(&mut value);
        value[0]
    }

    /// Replaces each share by its [`Self::quantile`], in loops that compile to vector instructions.
    #[inline(always)]
    pub fn to_quantiles(&self, values: &mut [f64]) {
        let (low, high) = self.bounds;
        match self.shape {
            Shape::Uniform => values.iter_mut().for_each(|value| *value = low + *value * (high - low)),
            Shape::Normal { mean, sd } | Shape::LogNormal { log_mean: mean, log_sd: sd } => {
                for value in &mut *values {
                    *value = mean + sd * normal_quantile(self.kept.0 + *value * (self.kept.1 - self.kept.0));
                }
                if matches!(self.shape, Shape::LogNormal { .. }) {
                    for value in &mut *values {
                        *value = exp(*value);
                    }
                }
                values.iter_mut().for_each(|value| *value = value.clamp(low, high));
            }
        }
        values.iter_mut().for_each(|value| *value = *value * self.scale + self.offset);
    }

    /// Reads a number or a law whose values lie in `range`.
    pub fn read(node: &Node, range: Range) -> Result<Self> {
        if node.as_number().is_some() {
            return node.number(range).map(Self::fixed);
        }
        if !node.is_object() {
            return Err(node.expected("a number without quotes, or a law such as {\"uniform\": [1, 2]}"));
        }
        node.object(&Self::NAMES)?;
        match &node.members()?[..] {
            [("uniform", limits)] => match &limits.list()?[..] {
                [low, high] => {
                    let low = low.number(range)?;
                    Ok(Self::uniform(low, high.number(Range { min: low, ..range })?))
                }
                _ => Err(limits.expected("a list of two numbers, the least and the greatest")),
            },
            [(name, moments)] => Self::read_bell(moments, range, *name == "lognormal"),
            _ => Err(node.error(format_args!("must name exactly one law: {}", Self::NAMES.join(", ")))),
        }
    }

    fn read_bell(node: &Node, range: Range, logarithmic: bool) -> Result<Self> {
        let object = node.object(&["mean", "sd", "min", "max"])?;
        let min = object.number_or("min", range, range.min)?;
        let max = object.number_or("max", Range { min, ..range }, range.max)?;
        let least_mean = if logarithmic { min.max(1e-12) } else { min };
        let mean = object.require("mean")?.number(Range { min: least_mean, max, ..range })?;
        let sd = object.require("sd")?.number(Range { min: 0.0, max: range.max - range.min, ..range })?;
        if sd <= 1e-7 * mean.abs() || min == max {
            return Ok(Self::fixed(mean));
        }
        let (shape, kept) = if logarithmic {
            let log_sd = libm::log1p((sd / mean) * (sd / mean)).sqrt();
            let log_mean = libm::log(mean) - 0.5 * log_sd * log_sd;
            let below = |value: f64| normal_cdf((libm::log(value.max(0.0)) - log_mean) / log_sd);
            (Shape::LogNormal { log_mean, log_sd }, (below(min), below(max)))
        } else {
            (Shape::Normal { mean, sd }, (normal_cdf((min - mean) / sd), normal_cdf((max - mean) / sd)))
        };
        Ok(Self { shape, kept, ..Self::uniform(min, max) })
    }
}
