//! Taking runs to their end: rows stream to a file, and only scores and a digest stay in memory.

use std::io::Write;

use super::{Run, results::Results, scoring::Scoring};
use crate::{
    Instance, Result, beta,
    cli::{
        Console,
        output::cannot_write,
        report::{self, Digest, REQUESTED, Section},
    },
    control::score::Scores,
};

/// The columns that get a confidence band over the seeds.
const BANDED: [&str; 5] = ["power", "frequency", "setpointOffset", "onFraction", "meanTemperature"];

pub(in crate::cli) struct Record {
    /// By seed.
    pub scores: Vec<Scores>,
    pub warnings: Vec<String>,
    pub digest: Digest,
    groups: Vec<String>,
    remarks: Vec<String>,
}

/// A unit's words name no flag, as its FMU says them too.
fn with_flags(warning: String) -> String {
    match warning.contains("no device ever") {
        true => {
            warning
                + ". Choose the season with --start, the devices with --fleet, or the weather with --weather or --set ambientTemperature=VALUE"
        }
        false => warning,
    }
}

impl Record {
    /// Runs the seeds side by side, and writes a row of the first about `every` seconds.
    pub fn of(mut runs: Vec<Run>, every: Option<f64>, results: impl Write, console: Console) -> Result<Self> {
        let failed = |cause: std::io::Error| cannot_write("results.csv".as_ref(), cause);
        let (mut header, rows, count) = (runs[0].header(), runs[0].rows(), runs.len() as f64);
        let banded: Vec<usize> =
            BANDED.iter().filter_map(|name| runs[0].column(name)).filter(|_| count > 1.0).collect();
        for &at in &banded {
            header.extend(["mean", "low", "high"].map(|part| format!("{}.{part}", header[at])));
        }
        let prices = runs[0].study.prices.as_ref();
        header.extend(prices.map(|_| "price".into()));
        let students_t = if count > 1.0 { beta::students_t(count - 1.0, 0.95) } else { 0.0 };
        let stride = every.map_or(1.0, |every| (every / runs[0].step).round().max(1.0)) as u64;
        let mut scorings = runs.iter_mut().map(Scoring::new).collect::<Result<Vec<_>>>()?;
        let mut writer = Results::new(results, &header).map_err(failed)?;
        header.extend(scorings[0].has_request().then(|| REQUESTED.into()));
        let (mut digest, mut row) = (Digest::new(header, rows), Vec::new());
        let mut warnings = runs[0].system.doubts();
        warnings.extend(runs[0].missed_dips());
        warnings.extend(runs[0].study.undone_reserve());
        warnings.iter().for_each(|warning| console.warn(warning));
        let progress = console.progress(rows);
        for index in 0..rows {
            let (mut requested, is_written) = (None, index % stride == 0 || index + 1 == rows);
            for (run, scoring) in runs.iter_mut().zip(&mut scorings) {
                run.advance(is_written)?;
                let sample = scoring.sample(run);
                requested = requested.or(sample.request.map(|request| sample.baseline + request));
                if index + 1 < rows {
                    scoring.push(&sample);
                }
            }
            row.clone_from(&runs[0].row);
            for &at in &banded {
                let mean = runs.iter().map(|run| run.row[at]).sum::<f64>() / count;
                let variance =
                    runs.iter().map(|run| (run.row[at] - mean).powi(2)).sum::<f64>() / (count - 1.0);
                let half = students_t * (variance / count).sqrt();
                row.extend([mean, mean - half, mean + half]);
            }
            row.extend(prices.map(|prices| prices.at(row[0])));
            if is_written {
                writer.write(&row).map_err(failed)?;
            }
            row.extend(requested);
            digest.push(&row);
            if index + 1 == rows {
                runs[0].system.instances.iter_mut().for_each(Instance::conclude);
            }
            let advice = if index + 1 == rows { scorings[0].advice() } else { Vec::new() };
            for warning in runs[0].system.instances.iter_mut().flat_map(Instance::take_warnings).chain(advice)
            {
                let warning = with_flags(warning);
                console.warn(&warning);
                warnings.push(warning);
            }
            progress.advance(1)?;
        }
        writer.finish().map_err(failed)?;
        let groups = runs[0]
            .system
            .setup()?
            .iter()
            .flat_map(|setup| setup.fleet.group_names().map(String::from))
            .collect();
        let (scores, remarks) = (scorings.iter().map(Scoring::scores).collect(), runs[0].study.remarks());
        Ok(Self { groups, scores, warnings, digest, remarks })
    }

    pub fn section(&self) -> Section {
        let mut section = report::section(&self.digest, &self.scores, &self.groups);
        section.figures.extend(self.remarks.iter().map(|remark| ("Note".into(), remark.clone())));
        Section { warnings: self.warnings.clone(), ..section }
    }
}
