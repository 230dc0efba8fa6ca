//! The table of commands, by name.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use ts_rs::TS;

use super::bindings::{Bindings, Signature};
use crate::context::Context;
use crate::failure::{Failure, Result};

/// Registers functions under their own names: `commands!(registry, rename_case(name), verdicts())`.
/// The names in brackets label the parameters after `&Context` in TypeScript.
macro_rules! commands {
    ($registry:expr, $($name:ident($($parameter:ident),*)),+ $(,)?) => {
        $($registry.add(stringify!($name), [$(stringify!($parameter)),*], $name);)+
    };
}
pub(crate) use commands;

#[derive(Default)]
pub struct Registry {
    commands: BTreeMap<&'static str, Entry>,
}

type Run = dyn Fn(&Context, Vec<Value>) -> Result<String> + Send + Sync;

struct Entry {
    run: Box<Run>,
    parameters: Vec<&'static str>,
    describe: fn(&mut Bindings) -> Signature,
}

impl Registry {
    pub fn add<Types, const N: usize, C: Command<Types, N>>(
        &mut self,
        name: &'static str,
        parameters: [&'static str; N],
        command: C,
    ) {
        let run = Box::new(move |cx: &Context, args| command.run(cx, args));
        let entry = Entry { run, parameters: parameters.to_vec(), describe: C::describe };
        assert!(self.commands.insert(name, entry).is_none(), "two commands are named {name}");
    }

    /// Returns the reply as JSON.
    pub(super) fn run(&self, name: &str, cx: &Context, args: Vec<Value>) -> Result<String> {
        let unknown = || Failure::internal(format!("there is no command named {name}"));
        (self.commands.get(name).ok_or_else(unknown)?.run)(cx, args)
    }

    /// The TypeScript types of every command, and of all that they take and return.
    pub fn typescript(&self) -> Result<String, String> {
        let mut bindings = Bindings::new();
        bindings.declare::<Failure>();
        for (name, entry) in &self.commands {
            let signature = (entry.describe)(&mut bindings);
            bindings.add_command(name, &entry.parameters, &signature);
        }
        bindings.finish()
    }
}

/// A function of a `&Context` and `N` arguments from the page.
pub trait Command<Types, const N: usize>: Send + Sync + 'static {
    fn run(&self, cx: &Context, args: Vec<Value>) -> Result<String>;
    fn describe(bindings: &mut Bindings) -> Signature;
}

macro_rules! command_with {
    ($count:literal: $($Type:ident $value:ident),*) => {
        impl<Function, Reply, $($Type),*> Command<(Reply, $($Type),*), $count> for Function
        where
            Function: Fn(&Context, $($Type),*) -> Result<Reply> + Send + Sync + 'static,
            Reply: Serialize + TS + 'static,
            $($Type: DeserializeOwned + TS + 'static,)*
        {
            fn run(&self, cx: &Context, args: Vec<Value>) -> Result<String> {
                let [$($value),*] = <[Value; $count]>::try_from(args)
                    .map_err(|_| Failure::internal("wrong number of arguments"))?;
                let reply = self(cx, $(serde_json::from_value($value)?),*)?;
                Ok(serde_json::to_string(&reply)?)
            }

            fn describe(bindings: &mut Bindings) -> Signature {
                Signature {
                    parameters: vec![$(bindings.declare::<$Type>()),*],
                    reply: bindings.declare::<Reply>(),
                }
            }
        }
    };
}

command_with!(0:);
command_with!(1: A a);
command_with!(2: A a, B b);
command_with!(3: A a, B b, C c);
command_with!(4: A a, B b, C c, D d);
command_with!(5: A a, B b, C c, D d, E e);
