//! Notes what each chain leaves unproved, even where nothing is wrong with it.

use super::Weighing;
use crate::Profile;
use crate::fault::{self, Occurrence, Subject};
use crate::scan::{Flags, RowKind};

impl Weighing {
    pub(super) fn note_limits(&mut self) {
        for chain in self.chain_numbers() {
            let course = self.course(chain);
            let Some((first, last)) = course
                .ends
                .filter(|_| course.outer.is_none() && self.records(chain).next().is_some())
            else {
                continue;
            };
            let (start_proved, end_proved) = (course.start_proved, course.end_proved);
            let (mut anchored, mut unanchored, mut ambiguous) = (0, 0, 0);
            for row in self.records(chain) {
                *if self.has(row, Flags::ANCHORED) { &mut anchored } else { &mut unanchored } += 1;
                ambiguous += usize::from(self.has(row, Flags::AMBIGUOUS));
            }
            self.raise_for_chain(&fault::UNANCHORED, chain, unanchored);
            self.raise_for_chain(&fault::AMBIGUOUS_PREIMAGE, chain, ambiguous);
            self.raise_for_chain(
                &fault::END_UNPROVED,
                chain,
                usize::from(anchored > 0 && !end_proved),
            );

            if let Some(link) = self.ledger().link(first).filter(|_| !start_proved) {
                let detail = format!("It follows the hash {}", self.spelled(chain, link));
                self.found.push(
                    Occurrence::new(&fault::PARTIAL_START, Subject::Row(first)).detail(detail),
                );
            }
            if self.row(last).kind == RowKind::Implied
                && !self.has(last, Flags::ANCHORED | Flags::SIGNED)
            {
                self.flag(last, Flags::UNPROVED);
                self.raise(&fault::LAST_RECORD_UNPROTECTED, Subject::Row(last));
            }
            self.note_profile(chain);
        }
    }

    /// A case from a stranger can carry a profile, even one with a built-in's name.
    fn note_profile(&mut self, chain: u32) {
        let profile = self.scan.catalog.profile(self.ledger().chains[chain as usize].profile);
        let (fault, detail) = if profile.spec().is_inferred {
            (&fault::RECIPE_INFERRED, self.recipe_in_words(chain))
        } else {
            let is_custom = !Profile::built_in().contains(profile);
            (&fault::CUSTOM_PROFILE, is_custom.then(|| profile.name().to_owned()))
        };
        self.found.extend(
            detail.map(|detail| Occurrence::new(fault, Subject::Chain(chain)).detail(detail)),
        );
    }

    pub fn recipe_in_words(&self, chain: u32) -> Option<String> {
        let recipes = &self.spec(chain).chain.as_ref()?.recipes;
        let is_implied = self.row(self.course(chain).ends?.1).kind == RowKind::Implied;
        let mut candidates = recipes.iter().skip(self.course(chain).recipe.into());
        let recipe = candidates.find(|recipe| recipe.is_implied == is_implied)?;
        let description = Some(recipe.description.as_str()).filter(|text| !text.is_empty());
        Some(description.unwrap_or("The profile does not describe it").to_owned())
    }
}
