//! Decoded fields.

use std::fmt;

use serde::ser::{Serialize, Serializer};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Int(i64),
    Float(f64),
    Text(String),
    List(Vec<Value>),
    Group(Fields),
}

impl Value {
    pub fn text(text: impl fmt::Display) -> Self {
        Self::Text(text.to_string())
    }

    pub fn or_null<T>(value: Option<T>, wrap: impl FnOnce(T) -> Self) -> Self {
        value.map_or(Self::Null, wrap)
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Int(int) => Some(*int as f64),
            Self::Float(float) => Some(*float),
            _ => None,
        }
    }

    /// The groups of a list of them.
    pub fn groups(&self) -> impl Iterator<Item = &Fields> + Clone {
        self.items().iter().filter_map(|item| if let Self::Group(group) = item { Some(group) } else { None })
    }

    pub fn items(&self) -> &[Value] {
        if let Self::List(items) = self { items } else { &[] }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: &'static str,
    pub value: Value,
    pub unit: &'static str,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields(pub Vec<Entry>);

impl Fields {
    pub fn with(mut self, name: &'static str, value: Value, unit: &'static str) -> Self {
        self.0.push(Entry { name, value, unit });
        self
    }

    pub fn get(&self, name: &str) -> &Value {
        self.0.iter().find(|entry| entry.name == name).map_or(&Value::Null, |entry| &entry.value)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.get(name).number()
    }

    pub fn int(&self, name: &str) -> Option<i64> {
        self.number(name).map(|number| number as i64)
    }

    pub fn text(&self, name: &str) -> &str {
        if let Value::Text(text) = self.get(name) { text } else { "" }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => out.write_str("-"),
            Self::Int(int) => write!(out, "{int}"),
            Self::Float(float) if *float != 0.0 && !(1e-4..1e15).contains(&float.abs()) => write!(out, "{float:e}"),
            // A fraction that does not end is a division's doing, and no precision.
            Self::Float(float) if float.abs() < 1.0 && float.to_string().len() > 16 => write!(out, "{float:.8}"),
            Self::Float(float) => write!(out, "{float}"),
            Self::Text(text) => out.write_str(text),
            Self::List(items) if items.is_empty() => out.write_str("none"),
            Self::List(items) => {
                let gap = if matches!(items[0], Self::Group(_)) { "; " } else { " " };
                out.write_str(&items.iter().map(Self::to_string).collect::<Vec<_>>().join(gap))
            }
            Self::Group(fields) => write!(out, "{fields}"),
        }
    }
}

impl Entry {
    pub fn label(&self) -> String {
        self.name.replace('_', " ")
    }

    /// The value with its unit.
    pub fn reading(&self) -> String {
        match (&self.value, self.unit) {
            (Value::Null | Value::Text(_), _) | (_, "") => self.value.to_string(),
            (value, "°") => format!("{value}°"),
            (value, unit) => format!("{value} {unit}"),
        }
    }
}

/// The fields that have a value, on one line.
impl fmt::Display for Fields {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let known = self.0.iter().filter(|entry| entry.value != Value::Null);
        out.write_str(
            &known.map(|entry| format!("{} {}", entry.label(), entry.reading())).collect::<Vec<_>>().join(", "),
        )
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => out.serialize_none(),
            Self::Int(int) => out.serialize_i64(*int),
            Self::Float(float) => out.serialize_f64(*float),
            Self::Text(text) => out.serialize_str(text),
            Self::List(items) => items.serialize(out),
            Self::Group(fields) => fields.serialize(out),
        }
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|entry| (entry.name, &entry.value)))
    }
}
