//! How the parameters of a group's appliances vary, whatever kind of appliance they are.

mod lattice;
mod law;
mod parameter;
mod profile;

pub(crate) use lattice::Lattice;
pub(crate) use law::Law;
pub(crate) use parameter::{Parameter, Parameters, read_celsius};
pub(crate) use profile::Profile;

use crate::{error::Result, input::json::Object, random::Stream, vector::WORD};

/// A law for each parameter of a `T`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Laws<T> {
    /// With every parameter at its median.
    pub median: T,
    /// The laws of the parameters that vary, by rising position in [`Parameters::ALL`].
    varying: Vec<(usize, Law)>,
}

impl<T: Parameters> Laws<T> {
    /// No parameter varies.
    pub fn fixed(median: T) -> Self {
        Self { median, varying: Vec::new() }
    }

    pub fn set(&mut self, parameter: &Parameter<T>, law: Law) {
        *(parameter.field)(&mut self.median) = law.quantile(0.5);
        self.varying.retain(|(index, _)| *index != parameter.position());
        if law.varies() {
            self.varying.push((parameter.position(), law));
            crate::sorting::sort_by_key(&mut self.varying, |(index, _)| *index);
        }
    }

    /// Reads the laws that `object` must have under these parameters' keys.
    pub fn read(&mut self, object: &Object, parameters: &[Parameter<T>]) -> Result<()> {
        for parameter in parameters {
            let law = Law::read(object.require(parameter.key)?, parameter.file_range())?;
            self.set(parameter, law.converted(parameter.scale, parameter.offset));
        }
        Ok(())
    }

    /// Likewise those that it may have.
    pub fn read_given(&mut self, object: &Object, parameters: &[Parameter<T>]) -> Result<()> {
        let mut given = parameters.iter().filter(|parameter| object.get(parameter.key).is_some());
        given.try_for_each(|parameter| self.read(object, &[*parameter]))
    }

    pub fn varies(&self, parameter: &Parameter<T>) -> bool {
        self.varying.iter().any(|&(index, _)| index == parameter.position())
    }

    /// The numbers of the draws that its varying parameters take.
    pub fn draws(&self) -> impl Iterator<Item = usize> {
        self.varying.iter().map(|(index, _)| T::FIRST_DRAW + index)
    }

    /// With the parameter of each draw at the quantile that `share` gives for its number.
    pub fn at(&self, share: impl Fn(usize) -> f64) -> T {
        let mut drawn = self.median;
        for (index, law) in &self.varying {
            *(T::ALL[*index].field)(&mut drawn) = law.quantile(share(T::FIRST_DRAW + index));
        }
        drawn
    }

    /// With every parameter at the same quantile.
    pub fn at_quantile(&self, share: f64) -> T {
        self.at(|_| share)
    }

    /// The random ones from number `first` on. A parameter's draw does not depend on which others vary.
    #[inline(always)]
    pub fn draw<const N: usize>(&self, stream: Stream, first: u64, drawn: &mut [T; N]) {
        let mut values = [0.0; N];
        drawn.fill(self.median);
        for (index, law) in &self.varying {
            let stream = stream.fork((T::FIRST_DRAW + index) as u64);
            for (value, number) in values.iter_mut().zip(first..) {
                *value = stream.fork(number).uniform();
            }
            law.to_quantiles(&mut values);
            T::set_each(*index, drawn, &values);
        }
    }

    /// Those of `words` whole words from number `first` on.
    pub fn draw_words(&self, stream: Stream, first: u32, words: usize) -> Vec<T> {
        let mut drawn = vec![self.median; words * WORD];
        for (word, first) in
            drawn.as_chunks_mut::<WORD>().0.iter_mut().zip((u64::from(first)..).step_by(WORD))
        {
            self.draw(stream, first, word);
        }
        drawn
    }

    /// Up to `count` that cover the laws evenly, for taking means.
    pub fn sample(&self, count: usize) -> Vec<T> {
        Lattice::new(self.draws(), count).points().map(|point| self.at(point)).collect()
    }
}
