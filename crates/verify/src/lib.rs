//! Reads audit logs and checks them without trusting their producer.
