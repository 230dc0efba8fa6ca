//! Every feature that keeps tables in a case. A case is given this list when it is opened.

use crate::feature::Features;

#[rustfmt::skip]
pub(crate) static FEATURES: Features = &[
    &crate::schema::Core,
    &crate::facts::Facts,
    &crate::evidence::SourceList,
    &crate::evidence::Exclusions,
    &crate::evidence::Declarations,
    &crate::evidence::ReadingChoices,
    &crate::evidence::Secrets,
    &crate::trust::Trusted,
    &crate::review::Review,
    &crate::review::ViewLayouts,
    &crate::sampling::Sampling,
    &crate::decisions::Policies,
    &crate::controls::Controls,
    &crate::controls::TestInputs,
    &crate::forwarding::Forwarding,
    &crate::retention::Retention,
    &crate::watching::Watching,
];
