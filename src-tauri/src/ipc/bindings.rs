//! Writes `ui/src/lib/bindings.ts`.

use std::any::TypeId;
use std::collections::{BTreeMap, HashSet};

use ts_rs::{Config, TS, TypeVisitor};

pub struct Signature {
    pub parameters: Vec<String>,
    pub reply: String,
}

pub struct Bindings {
    config: Config,
    seen: HashSet<TypeId>,
    declarations: BTreeMap<String, String>,
    clashes: Vec<&'static str>,
    commands: String,
}

impl Bindings {
    pub(super) fn new() -> Self {
        Self {
            // Counts and microseconds stay below 2^53, and JSON has no big integers.
            config: Config::default().with_large_int("number"),
            seen: HashSet::new(),
            declarations: BTreeMap::new(),
            clashes: Vec::new(),
            commands: String::new(),
        }
    }

    /// Declares `T` and all that it mentions, and returns its name in TypeScript.
    pub(super) fn declare<T: TS + 'static>(&mut self) -> String {
        self.visit::<T>();
        T::name(&self.config)
    }

    pub(super) fn add_command(&mut self, name: &str, parameters: &[&str], signature: &Signature) {
        let typed = parameters.iter().zip(&signature.parameters);
        let typed: Vec<_> = typed.map(|(name, its_type)| format!("{name}: {its_type}")).collect();
        self.commands += &format!("  {name}({}): {};\n", typed.join(", "), signature.reply);
    }

    pub(super) fn finish(self) -> Result<String, String> {
        if !self.clashes.is_empty() {
            let names = self.clashes.join(", ");
            return Err(format!("another type has the same name; use #[ts(rename)] on {names}"));
        }
        let types: String = self.declarations.into_values().collect();
        let heading = "// Generated from Rust by `make types`. Do not edit.";
        Ok(format!("{heading}\n\nexport interface Commands {{\n{}}}\n{types}", self.commands))
    }
}

impl TypeVisitor for Bindings {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if !self.seen.insert(TypeId::of::<T>()) {
            return;
        }
        // Only derived types have a path; the rest are spelled out where they are used.
        if T::output_path().is_some() {
            let docs = T::docs().unwrap_or_default();
            let text = format!("\n{docs}export {}\n", T::decl(&self.config));
            let earlier = self.declarations.insert(T::ident(&self.config), text.clone());
            if earlier.is_some_and(|earlier| earlier != text) {
                self.clashes.push(std::any::type_name::<T>());
            }
        }
        T::visit_dependencies(self);
        T::visit_generics(self);
    }
}
