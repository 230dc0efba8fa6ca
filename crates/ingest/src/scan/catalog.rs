//! The profiles in play during one check.

use std::sync::OnceLock;

use crate::fact_store::FactKey;
use crate::profile::spec::Spec;
use crate::{Options, Profile};

pub type ProfileId = u32;

pub struct Catalog {
    profiles: Vec<Profile>,
    /// Of each profile, and of the general ones with and without those that were inferred.
    keys: Vec<OnceLock<FactKey>>,
    general_keys: [OnceLock<FactKey>; 2],
    /// The first so many are recognised by themselves. The rest are used only where named.
    general: usize,
    /// What discovery gave, used or not. A case keeps them all, so as not to search again.
    pub discovered: Vec<ProfileId>,
}

impl Catalog {
    pub fn new(options: &Options) -> Self {
        let mut profiles: Vec<Profile> = Vec::new();
        let built_in = if options.profile.is_some() { &[] } else { Profile::built_in() };
        for profile in options.profile.iter().chain(&options.extra_profiles).chain(built_in) {
            if !profiles.iter().any(|known| known.name() == profile.name()) {
                profiles.push(profile.clone());
            }
        }
        let (keys, general_keys) = (vec![OnceLock::new(); profiles.len()], Default::default());
        let mut catalog =
            Self { general: profiles.len(), profiles, keys, general_keys, discovered: Vec::new() };
        // Any profile may hold records of a built-in one.
        for profile in Profile::built_in() {
            catalog.add(profile);
        }
        catalog
    }

    pub fn add(&mut self, profile: &Profile) -> ProfileId {
        self.id_of(profile).unwrap_or_else(|| {
            self.profiles.push(profile.clone());
            self.keys.push(OnceLock::new());
            self.profiles.len() as ProfileId - 1
        })
    }

    pub fn add_discovered(&mut self, profile: &Profile) -> ProfileId {
        let id = self.add(profile);
        self.discovered.push(id);
        id
    }

    pub fn id_of(&self, profile: &Profile) -> Option<ProfileId> {
        self.profiles.iter().position(|known| known == profile).map(|id| id as ProfileId)
    }

    pub fn named(&self, name: &str) -> Option<ProfileId> {
        self.profiles.iter().position(|known| known.name() == name).map(|id| id as ProfileId)
    }

    /// Stands for a profile in the keys of kept facts.
    pub fn key(&self, id: ProfileId) -> FactKey {
        *self.keys[id as usize].get_or_init(|| FactKey::of([self.profile(id).toml()]))
    }

    pub fn with_key(&self, key: FactKey) -> Option<ProfileId> {
        (0..self.profiles.len() as ProfileId).find(|id| self.key(*id) == key)
    }

    /// Stands for the general profiles in their order.
    pub fn general_key(&self, with_inferred: bool) -> FactKey {
        *self.general_keys[usize::from(with_inferred)].get_or_init(|| {
            let counted =
                self.general().iter().filter(|it| with_inferred || !it.spec().is_inferred);
            FactKey::of(counted.map(Profile::toml))
        })
    }

    pub fn all(&self) -> &[Profile] {
        &self.profiles
    }

    pub fn general(&self) -> &[Profile] {
        &self.profiles[..self.general]
    }

    #[inline]
    pub fn profile(&self, id: ProfileId) -> &Profile {
        &self.profiles[id as usize]
    }

    #[inline]
    pub fn spec(&self, id: ProfileId) -> &Spec {
        self.profile(id).spec()
    }
}
