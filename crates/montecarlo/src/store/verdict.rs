//! What a recheck can find, as the journal records it.

use crate::design::manifest::Manifest;
use crate::notice::Notice;
use crate::streams::Key;

/// Whose rows were checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Method(Key),
    Scenario(Key),
    /// A custom one.
    Metric(Key),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// It gives other results now, so its rows up to here no longer count.
    Changed(Subject),
    /// It gives other results each time.
    Unrepeatable(Subject),
    /// It only ever failed, and succeeds now. Failed rows stay until they are retried.
    Mended(Subject),
}

impl Verdict {
    pub(super) fn parse(entry: &str) -> Option<Self> {
        let (verdict, rest) = entry.split_once('\t')?;
        let subject = match rest.split_once('\t')? {
            ("method", key) => Subject::Method(key.parse().ok()?),
            ("scenario", key) => Subject::Scenario(key.parse().ok()?),
            ("metric", key) => Subject::Metric(key.parse().ok()?),
            _ => return None,
        };
        match verdict {
            "changed" => Some(Self::Changed(subject)),
            "unrepeatable" => Some(Self::Unrepeatable(subject)),
            "mended" => Some(Self::Mended(subject)),
            _ => None,
        }
    }

    pub(super) fn entry(self) -> String {
        let (verdict, subject) = match self {
            Self::Changed(subject) => ("changed", subject),
            Self::Unrepeatable(subject) => ("unrepeatable", subject),
            Self::Mended(subject) => ("mended", subject),
        };
        match subject {
            Subject::Method(key) => format!("{verdict}\tmethod\t{key}"),
            Subject::Scenario(key) => format!("{verdict}\tscenario\t{key}"),
            Subject::Metric(key) => format!("{verdict}\tmetric\t{key}"),
        }
    }
}

impl Manifest {
    /// A notice for each method and each source of this study that some verdicts are about.
    pub(crate) fn notices_of(&self, verdicts: impl IntoIterator<Item = Verdict>) -> Vec<Notice> {
        let notice = |verdict| match verdict {
            Verdict::Changed(subject) => Some(Notice::Changed {
                subject: self.name_of(subject)?,
            }),
            Verdict::Unrepeatable(subject) => Some(Notice::Unrepeatable {
                subject: self.name_of(subject)?,
            }),
            Verdict::Mended(subject) => Some(Notice::Mended {
                subject: self.name_of(subject)?,
            }),
        };
        let mut notices = Vec::new();
        for notice in verdicts.into_iter().filter_map(notice) {
            if !notices.contains(&notice) {
                notices.push(notice);
            }
        }
        notices
    }

    fn name_of(&self, subject: Subject) -> Option<String> {
        match subject {
            Subject::Method(key) => {
                let method = self.methods.iter().find(|method| method.key == key)?;
                Some(format!("the method {}", method.name))
            }
            Subject::Metric(key) => {
                let metric = self
                    .custom_metrics()
                    .find(|custom| custom.key == Some(key))?;
                Some(format!("the metric {}", metric.name))
            }
            Subject::Scenario(key) => {
                let scenario = self.scenarios.iter().find(|entry| entry.key == key)?;
                Some(match self.sources[scenario.source].name.as_str() {
                    "" => "the generator of the data".to_owned(),
                    name => format!("the generator of the data `{name}`"),
                })
            }
        }
    }
}
