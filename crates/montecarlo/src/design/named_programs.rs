//! Programs that a config calls by their names, as the R package's functions are called.

use serde::Deserialize;
use serde_json::{Value, json};

use super::custom_metrics;
use crate::external::command::COMMAND;
use crate::values::{Table, as_list};

/// The `command` of each name.
#[doc(hidden)]
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NamedPrograms {
    methods: Table,
    generators: Table,
    metrics: Table,
}

impl NamedPrograms {
    /// Gives each program to the tables that name it, or else to a table of its own.
    pub(super) fn apply(&self, root: &mut Table) {
        let parts = [
            ("methods", "kind", &self.methods),
            ("data", "kind", &self.generators),
            (custom_metrics::KEY, "name", &self.metrics),
        ];
        for (key, naming, programs) in parts.into_iter().filter(|part| !part.2.is_empty()) {
            let mut tables = root.get(key).map_or(&[][..], as_list).to_vec();
            for name in programs.keys() {
                if tables.iter().all(|table| table[naming] != *name) {
                    tables.push(json!({naming: name}));
                }
            }
            for table in tables.iter_mut().filter_map(Value::as_object_mut) {
                let name = table.get(naming).and_then(Value::as_str);
                if let Some((name, command)) = name.and_then(|name| programs.get_key_value(name)) {
                    table.entry("name").or_insert(json!(name));
                    table.insert(COMMAND.into(), command.clone());
                    if naming == "kind" {
                        table.insert("kind".into(), COMMAND.into());
                    }
                }
            }
            root.insert(key.into(), tables.into());
        }
    }
}
