//! Data sets from a user's program.

use clusterers::{OptionError, Settings};
use curve_io::{Channel, Curve};

use super::kind::{Common, Context, Kind, Resolved, dotted, refuse_unknown, values_of};
use super::source::{DataSource, Draw, Sample, subjects_of, synthetic_id};
use crate::external::command::{COMMAND, CommandLine, Launch, take_timeout};
use crate::external::generator::{self, GeneratedCurve};
use crate::fault::Fault;
use crate::streams::{Key, short_seed};
use crate::values::{Table, take_inner};

pub(crate) const KIND: Kind = Kind {
    name: COMMAND,
    keys: &[COMMAND, "options", "timeout", "ordered", "basis_size"],
    whole_lists: &[COMMAND],
    account: "A program draws the synthetic curves and their true groups, from its options and a seed.",
    read,
};

fn read(mut table: Table, context: &mut Context<'_>) -> Result<Resolved, OptionError> {
    let options = take_inner(&mut table, "options");
    let words = table.shift_remove(COMMAND);
    let timeout = take_timeout(&mut table)?;
    let mut settings = Settings::new(table);
    let common = Common::read(&mut settings, None)?;
    refuse_unknown(&settings, KIND.keys)?;

    let mut values: Table = dotted("options", &options).collect();
    values.extend(values_of(&settings));
    let line = CommandLine::new(words.as_ref(), options)?;
    let files = line.digest_files(context.directory)?;
    let launch = line.launch(context.directory, &files, timeout)?;
    context.notices.extend(line.notices(&files));
    context.inputs.extend(files.clone());

    let parts = [
        vec![KIND.name.to_owned(), settings.fingerprint()],
        line.stream_parts(),
    ]
    .concat();
    Ok(Resolved {
        version: files.into_values().chain(line.lookalikes()).collect(),
        is_generator: true,
        launch: Some(launch.clone()),
        ..Resolved::new(Box::new(Program(launch)), common, Key::of(&parts), values)
    })
}

struct Program(Launch);

impl DataSource for Program {
    fn draw(&self, draw: &mut Draw<'_>) -> Result<Sample, Fault> {
        let data = generator::ask(draw.generators, &self.0, short_seed(draw.seed))?;
        if !data.message.is_empty() {
            draw.remarks
                .push(format!("The generator said: {}", data.message));
        }
        let curve = |(position, GeneratedCurve { times, values })| Curve {
            id: synthetic_id(position),
            times,
            values,
        };
        let channel = |(name, curves): (String, Vec<_>)| {
            Channel::new(name, curves.into_iter().enumerate().map(curve).collect())
        };
        let subjects = subjects_of(data.channels.into_iter().map(channel).collect());
        let mut sample = Sample::of_subjects(subjects.map_err(Fault::of_row)?, data.groups);
        sample.covariates = data.covariates;
        Ok(sample.with_means(data.means))
    }
}
