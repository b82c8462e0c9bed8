//! The paper's generator: a mean and two principal components, with levels along the first.

pub(crate) mod generator;
pub(crate) mod scenario;
pub(crate) mod template;

use std::sync::Arc;

use analysis::Preparation;
use clusterers::{OptionError, Settings};
use curve_io::Channel;

use self::generator::Components;
use self::scenario::Scenario;
use self::template::{BUILT_IN, Template};
use super::groups::check_size;
use super::kind::{Common, Context, Kind, Resolved, not_a_file, refuse_unknown, values_of};
use super::observation::{self, NEEDS_POINTS, Observation, USUAL_POINTS};
use crate::streams::{Key, file_digest};
use crate::values::{Table, text};

pub(crate) const KIND: Kind = Kind {
    name: "components",
    keys: &[
        "template",
        "q",
        "n",
        "k",
        "variance_ratio",
        "separation",
        "spacing",
        "imbalance",
        "nuisance",
        "noise",
        "basis_size",
    ],
    whole_lists: &[],
    account: "Each synthetic curve is μ + s·φ₁ + g·φ₂, plus any nuisance components and noise. The \
        score s is normal around the centre of the curve's level, with total variance q·λ₁, and g \
        is normal with variance λ₂. The template gives μ, φ₁, φ₂, λ₁ and λ₂. The built-in \
        biosensor template is itself synthetic, and one from a file is that file's mean and first \
        two principal components.",
    read,
};

fn read(mut table: Table, context: &mut Context<'_>) -> Result<Resolved, OptionError> {
    // A file is known by its contents, so its name stays out of the fingerprint.
    let mut naming = Settings::new(Table::from_iter(table.shift_remove_entry("template")));
    let name = naming.read("template", BUILT_IN.into(), "\"biosensor\" or a file", text)?;
    if ["visits", "dropout", "warp.sd"]
        .iter()
        .any(|key| table.contains_key(*key))
    {
        table.entry("points").or_insert(USUAL_POINTS.into());
    }
    let mut settings = Settings::new(table);
    let mut scenario = Scenario::read(&mut settings, name)?;
    let observation = Observation::read(&mut settings, None)?;
    refuse_unknown(&settings, &["template", "variance_ratio"])?;
    check(&scenario, &observation, &settings)?;

    if let Some(key) = context
        .treatment
        .given_key()
        .filter(|_| observation.points.is_none())
    {
        return Err(OptionError::new(
            key,
            format!("`{key}` is for observed curves; give `points` too"),
        ));
    }
    let template = template_for(&scenario, context)?;
    scenario.variance_ratio =
        settings.number("variance_ratio", template.variance_ratio, 1e-6..=1e12)?;
    let stream = Key::of(&[&template.origin, &settings.fingerprint()]);
    let mut values = scenario.values();
    if observation.points.is_some() {
        let is_of_observation =
            |key: &str| observation::KEYS.iter().any(|own| key.starts_with(own));
        values.extend(
            values_of(&settings)
                .into_iter()
                .filter(|(key, _)| is_of_observation(key)),
        );
    }
    let follows_template = !scenario.has_built_in_template() && !settings.has("variance_ratio");
    let source = Components::new(scenario, template).map_err(template_fault)?;
    let common = Common {
        observation,
        preparation: Preparation::default(),
        ordered: true,
    };
    Ok(Resolved {
        derived: if follows_template {
            &["variance_ratio"]
        } else {
            &[]
        },
        ..Resolved::new(Box::new(source), common, stream, values)
    })
}

fn check(
    scenario: &Scenario,
    observation: &Observation,
    settings: &Settings,
) -> Result<(), OptionError> {
    let Scenario {
        q,
        n,
        k,
        basis_size,
        ..
    } = *scenario;
    check_size(n, "basis_size", basis_size)?;
    check_size(n, "points", observation.points.unwrap_or(0))?;
    if q.is_nan() {
        return Err(OptionError::new(
            "q",
            "[data] needs `q`, such as q = 0.05".into(),
        ));
    }
    if k > n {
        let message = format!("`k` ({k}) is above `n` ({n}); every level needs a curve");
        return Err(OptionError::new(
            if settings.has("k") { "k" } else { "n" },
            message,
        ));
    }
    if observation.lacks_points() {
        let given = observation::KEYS.into_iter().find(|key| settings.has(key));
        return Err(OptionError::new(
            given.unwrap_or("process"),
            NEEDS_POINTS.to_owned(),
        ));
    }
    Ok(())
}

fn template_for(
    scenario: &Scenario,
    context: &mut Context<'_>,
) -> Result<Arc<Template>, OptionError> {
    let Scenario {
        template: name,
        basis_size,
        ..
    } = scenario;
    context.reads_files |= name != BUILT_IN;
    context.cached(Template::cache_name(name, *basis_size), |context| {
        if name == BUILT_IN {
            return Template::biosensor(*basis_size).map_err(template_fault);
        }
        let path = context.directory.join(name);
        if !path.is_file() {
            return Err(template_fault(not_a_file(
                &path,
                "give a file of curves, or \"biosensor\"",
            )));
        }
        let reading = context.read_subjects(name, &[]).map_err(template_fault)?;
        let Ok([Channel { curves, .. }]) = <[_; 1]>::try_from(reading.subjects.into_channels())
        else {
            return Err(template_fault(format!(
                "{name} has several channels, and a template takes one"
            )));
        };
        let (template, changes) = Template::from_curves(name, curves, *basis_size)
            .map_err(|cause| template_fault(format!("{}: {cause}", path.display())))?;
        context.account_for(name, &changes);
        context
            .inputs
            .insert(name.clone(), file_digest(&path).map_err(template_fault)?);
        Ok(template)
    })
}

fn template_fault(cause: impl std::fmt::Display) -> OptionError {
    OptionError::new("template", cause.to_string())
}
